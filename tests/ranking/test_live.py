import pytest

from readlight.protocol.events import Result
from readlight.ranking.indexing import index_some
from readlight.ranking.interests import strongest_interests
from readlight.settings import change_settings
from readlight.settings.ranking import RankingSettings
from readlight.store.database import Store
from tests.ranking import senses
from tests.ranking.ambiguous import CASES as AMBIGUOUS
from tests.ranking.senses import BREAD, CAR, CAR_RESULTS, CAT, CAT_RESULTS, JAGUAR, MORTGAGE

UNMOVED = list(range(10))
FULL_TEXT = "We set out early, and had a long way to go. " * 8 + " ".join(f"{r.title}. {r.snippet}" for r in JAGUAR[7:])
ONE_CAT, ONE_CAR = CAT.replace("\n\n", " "), CAR.replace("\n\n", " ")


def first_of_both_low(reader):
    """Which of JAGUAR goes first, when the engine prefers neither the cat nor the car."""
    listed = [2, 4, 5, 6, 0, 7, 8, 1, 3, 9]
    return listed[reader.order("jaguar", [JAGUAR[index] for index in listed])[0]]


def test_an_empty_history_keeps_the_order(reader):
    assert reader.order("jaguar", JAGUAR) == UNMOVED


@pytest.mark.parametrize("index", [True, False], ids=["indexed", "just read"])
@pytest.mark.parametrize(
    ("article", "query", "results", "in_sense"),
    [
        (CAT, "jaguar", JAGUAR, CAT_RESULTS),
        (CAR, "jaguar", JAGUAR, CAR_RESULTS),
        (senses.SNAKE, "python", senses.PYTHON, senses.SNAKE_RESULTS),
        (senses.PLANET, "mercury", senses.MERCURY, senses.PLANET_RESULTS),
    ],
    ids=["cat", "car", "snake", "planet"],
)
def test_one_short_article_brings_its_sense_to_the_top(reader, article, query, results, in_sense, index):
    reader.read(article, 25, index=index)
    assert set(reader.order(query, results)[:3]) == in_sense


def test_a_search_about_something_else_keeps_its_order(reader):
    for article in CAT, CAR, BREAD:
        reader.read(article, 120)
    assert reader.order("mortgage rates", MORTGAGE) == [0, 1, 2, 3, 4]
    assert reader.order("mercury", senses.MERCURY) == UNMOVED


def test_a_page_that_was_only_glanced_at_moves_nothing(reader):
    reader.read(CAT, 3)
    assert reader.order("jaguar", JAGUAR) == UNMOVED


@pytest.mark.parametrize(
    ("seconds", "winners"),
    [([20, 3], CAT_RESULTS), ([3, 20], CAR_RESULTS), ([17.25, 15], CAT_RESULTS), ([15, 17.25], CAR_RESULTS)],
)
def test_of_two_topics_on_a_page_the_one_with_more_interest_wins(reader, seconds, winners):
    reader.read(f"{ONE_CAT}\n\n{ONE_CAR}", seconds)
    assert first_of_both_low(reader) in winners


@pytest.mark.parametrize(("arousals", "winners"), [((1.15, 1.0), CAT_RESULTS), ((1.0, 1.15), CAR_RESULTS)])
def test_of_two_pages_read_equally_long_the_more_arousing_wins(reader, arousals, winners):
    reader.read(CAT, 30, arousal=arousals[0])
    reader.read(CAR, 30, arousal=arousals[1])
    assert first_of_both_low(reader) in winners


def test_one_page_today_outweighs_a_year_on_the_other_sense(reader):
    for week in range(1, 53):
        reader.read(CAR, 60, days_ago=7 * week)
    assert reader.order("jaguar", JAGUAR)[0] in CAR_RESULTS
    reader.read(CAT, 60)
    assert reader.order("jaguar", JAGUAR)[0] in CAT_RESULTS


def test_reading_from_a_year_ago_still_counts(reader):
    reader.read(CAT, 60, days_ago=365)
    assert set(reader.order("jaguar", JAGUAR)[:3]) == CAT_RESULTS


def test_a_glance_does_not_make_an_old_page_count_as_read_today(reader):
    reader.read(CAR, 60, days_ago=7)
    reader.read(CAT, 60, url="https://read.example/cat", days_ago=365)
    before = reader.order("jaguar", JAGUAR)
    reader.read(CAT, 1, url="https://read.example/cat")
    assert before[0] in CAR_RESULTS
    assert reader.order("jaguar", JAGUAR) == before
    reader.read(CAT, 30, url="https://read.example/cat")
    assert reader.order("jaguar", JAGUAR)[0] in CAT_RESULTS


def test_a_lasting_interest_still_counts_after_hundreds_of_other_pages(reader):
    for week, text in enumerate(senses.WILDLIFE):
        reader.read(text, 60, days_ago=30 + 7 * week)
    for number in range(300):
        reader.read(AMBIGUOUS[number % len(AMBIGUOUS)].page.text[:300], 40, days_ago=number / 20)
    ranking = reader.search("jaguar", JAGUAR)
    (risen, *_) = CAT_RESULTS.intersection(ranking.order[:2])
    assert reader.reasons(ranking, risen) == ["lasting"]


def test_a_page_deleted_by_another_process_stops_counting_and_leaves_no_vector(reader, home, store):
    page_id = reader.read(CAT)
    assert reader.order("jaguar", JAGUAR) != UNMOVED
    with Store(home.database) as other, other.transaction():
        other.execute("DELETE FROM pages WHERE id = ?", [page_id])
    assert reader.order("jaguar", JAGUAR) == UNMOVED
    assert strongest_interests(reader.workspace, 5) == []
    for table in "passage_gists", "page_gists", "page_words", "unindexed_pages":
        assert store.value(f"SELECT count(*) FROM {table}") == 0


def test_the_page_read_longest_is_indexed_first(reader, store):
    reader.read(BREAD, 10, index=False)
    longest = reader.read(CAT, 90, index=False)
    reader.read(CAR, 20, index=False)
    assert index_some(reader.workspace)
    assert store.rows("SELECT page_id FROM page_gists") == [(longest,)]


def test_a_result_with_a_blank_snippet_is_judged_by_the_text_that_the_caller_gives(reader):
    reader.read(CAT)
    blank = Result("https://blank.example/", "Untitled", text=FULL_TEXT)
    assert reader.order("jaguar", [*JAGUAR[:7], blank, *JAGUAR[8:]]).index(7) < 3


def test_a_result_with_a_blank_snippet_is_judged_by_the_text_that_the_history_has(reader):
    reader.read(CAT)
    reader.read(FULL_TEXT, 20, days_ago=300, url="https://blank.example/")
    blank = Result("https://blank.example/", "Untitled")
    assert reader.order("jaguar", [*JAGUAR[:7], blank, *JAGUAR[8:]]).index(7) < 3


def test_the_engine_ranker_changes_nothing(reader, store):
    reader.read(CAT)
    change_settings(store, RankingSettings, ranker="engine")
    assert reader.order("jaguar", JAGUAR) == UNMOVED


@pytest.mark.parametrize("results", [[], [Result("")], [Result("x", "…", "?")] * 3])
@pytest.mark.parametrize("query", ["", "the", "jaguar"])
def test_searches_with_next_to_no_text_keep_their_order(reader, query, results):
    reader.read(CAT)
    assert reader.order(query, results) == list(range(len(results)))


def test_results_that_the_history_says_nothing_about_keep_their_relative_order(reader):
    reader.read(CAT)
    assert reader.order("jaguar", JAGUAR)[3:] == [0, 1, 2, 3, 4, 5, 6]


def test_a_page_with_no_interest_at_all_is_indexed_and_moves_nothing(reader, store):
    reader.read(CAT, [0, 0, 1e-6])
    reader.read(CAR, 0)
    assert store.value("SELECT count(*) FROM unindexed_pages") == 0
    assert reader.order("jaguar", JAGUAR) == UNMOVED
