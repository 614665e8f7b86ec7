import pytest

from readlight.ranking.batch import BatchHistories, BatchPage
from tests.ranking.ambiguous import CASES
from tests.ranking.senses import FETCH, FETCH_ARTICLE, results

BY_QUERY = {case.query: case for case in CASES}
BROWNING = (
    "Cut a banana and within minutes it darkens. An enzyme meets oxygen and turns the flesh brown.\n\n"
    "Bruising and the cold of a fridge do the same to the peel, so bananas turn brown and then black."
)
BANANAS = results(
    "Why are bananas yellow? | The peel loses its chlorophyll as the fruit ripens.",
    "How bananas ripen | From green to yellow to spotted, in about a week.",
    "What makes a banana yellow? | Carotenoids in the peel reflect yellow light.",
    "The colour of supermarket bananas | They are picked green and ripened with ethylene.",
    "Are all bananas yellow? | Some kinds are red or blue when ripe.",
    "Banana pigments | The chemistry of a ripening peel.",
    "Why ripe bananas glow | Yellow bananas look blue under ultraviolet light.",
    "Why do bananas turn brown? | An enzyme darkens the fruit when it is cut or bruised.",
)


@pytest.fixture(scope="module")
def histories(gister):
    return BatchHistories(gister)


def keeps_order(order):
    return order == sorted(order)


@pytest.mark.parametrize("other_pages", [0, 4])
def test_an_everyday_article_nearly_always_brings_its_sense_into_the_top_three(histories, other_pages):
    missed, partly_missed = [], []
    for number, case in enumerate(CASES):
        history = [CASES[number - back].page for back in range(other_pages + 1)]
        top = set(histories.order("default", history, case.query, case.results)[:3])
        if not case.in_sense <= top:
            (partly_missed if case.in_sense & top else missed).append(case.query)
    assert len(CASES) == 35
    assert len(missed) <= 1
    assert len(missed + partly_missed) <= 4


def test_an_everyday_article_at_most_nudges_a_search_for_a_word_that_it_lacks(histories):
    orders = [
        histories.order("default", [read.page], searched.query, searched.results)
        for read in CASES
        for searched in CASES
        if searched.query not in read.page.text.lower()
    ]
    assert all(order[0] == 0 for order in orders)
    assert sum(map(keeps_order, orders)) > 0.97 * len(orders)


@pytest.mark.parametrize("is_latest", [True, False])
def test_a_passing_mention_reaches_the_top_only_if_few_pages_were_read_since(reader, is_latest):
    case = BY_QUERY["apple"]
    reader.read(case.page.text, title=case.page.title, days_ago=0.02)
    for other in CASES[2:17]:
        reader.read(other.page.text, title=other.page.title, days_ago=0.03 if is_latest else 0.01)
    order = reader.order(case.query, case.results)
    assert set(order[:2]) == case.in_sense if is_latest else order[:3] == [0, 1, 2]


def test_results_that_share_one_sense_shift_only_a_little(histories):
    history = [BatchPage(30, title="Why fruit goes brown", text=BROWNING)]
    order = histories.order("default", history, "why are bananas yellow", BANANAS)
    assert order[0] == 0
    assert order.index(7) < 7


def test_an_article_on_the_subject_of_the_whole_list_leaves_its_first_result_alone(histories):
    history = [BatchPage(120, title="A new way to make requests", text=FETCH_ARTICLE)]
    assert histories.order("default", history, "how to fetch in javascript", FETCH)[0] == 0
