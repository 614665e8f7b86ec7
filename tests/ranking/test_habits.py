import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.clock import DAY_MS, now_ms
from readlight.keeping.forgetting import forget_page, forget_site
from readlight.memory.history_import import import_history
from readlight.ranking.features import Features, causes_of, order_by
from readlight.ranking.learned.model import Model
from readlight.store.browser_history import ListedVisit
from tests.ranking.senses import CAT, JAGUAR

UNMOVED = list(range(10))
SEARCH_URL = "https://www.google.com/search?q=Jaguar"


def test_a_result_chosen_for_this_query_and_stayed_on_goes_first(reader):
    reader.read(CAT, 120)
    reader.click(" Jaguar", JAGUAR, 5, stay_s=60)
    ranking = reader.search("jaguar", JAGUAR)
    assert (ranking.order[0], reader.reasons(ranking, 5)) == (5, ["chosen"])
    assert reader.explain(ranking, 5).last_read_ms == pytest.approx(now_ms() - DAY_MS, abs=600_000)
    assert reader.order("jaguar cars", JAGUAR)[0] != 5


def test_a_result_that_was_opened_and_left_at_once_does_not_rise(reader):
    reader.read(CAT, 120)
    assert reader.order("jaguar", JAGUAR).index(7) < 3
    reader.click("jaguar", JAGUAR, 7, stay_s=2)
    ranking = reader.search("jaguar", JAGUAR)
    assert ranking.order.index(7) >= 7
    assert reader.reasons(ranking, 7) == ["left"]


def test_the_latest_click_on_a_result_has_the_last_word(reader):
    reader.click("jaguar", JAGUAR, 5, stay_s=60, days_ago=2)
    reader.click("jaguar", JAGUAR, 5, stay_s=2)
    assert reader.order("jaguar", JAGUAR) == UNMOVED


def test_a_page_that_the_reader_keeps_returning_to_rises(reader):
    for days in 3, 2, 1:
        assert reader.order("jaguar", JAGUAR) == UNMOVED
        reader.visit(JAGUAR[6].url.replace("https://", "http://www.") + "/", 30, days_ago=days)
    ranking = reader.search("jaguar", JAGUAR)
    assert 0 < ranking.order.index(6) < 4
    assert reader.reasons(ranking, 6) == ["returning"]


def test_reloads_and_glances_are_not_returns(reader):
    for number in range(5):
        reader.visit(JAGUAR[6].url, 30, days_ago=1 + number / 1000)
        reader.visit(JAGUAR[5].url, 2, days_ago=1 + number)
    assert reader.order("jaguar", JAGUAR) == UNMOVED


def test_a_page_that_the_reader_keeps_returning_to_never_falls(reader):
    reader.read(CAT, 120)
    for days in 3, 2, 1:
        reader.visit(JAGUAR[1].url, 30, days_ago=days)
    assert reader.order("jaguar", JAGUAR).index(1) <= 1


@pytest.mark.parametrize(("seconds", "place"), [(40, 5), (2, 9)])
def test_a_site_that_is_read_often_and_with_attention_rises_a_little(reader, seconds, place):
    for number in range(6):
        reader.visit(f"https://site10.example/{number}", seconds, days_ago=1 + number)
    ranking = reader.search("jaguar", JAGUAR)
    assert ranking.order.index(9) == pytest.approx(place, abs=1)
    assert reader.reasons(ranking, 9) == ["site"] * (place < 9)
    assert reader.order("jaguar", [JAGUAR[0], JAGUAR[9]]) == [0, 1]


def imported(workspace, *visits):
    """Each is an address, and how many seconds before now it was opened."""
    listed = [ListedVisit(url, "A page", now_ms() - 1000 * seconds) for url, seconds in visits]
    import_history(workspace, listed, lambda _: None)


def test_a_browsers_history_tells_what_was_chosen_left_and_returned_to(reader, workspace):
    returns = [
        (url, days * 86_400 - at) for days in (5, 4, 3) for at, url in ((0, JAGUAR[8].url), (60, "https://a.example/"))
    ]
    imported(workspace, *returns, (SEARCH_URL, 9_000), (JAGUAR[3].url, 8_990), (JAGUAR[5].url, 8_987))
    ranking = reader.search("jaguar", JAGUAR)
    assert ranking.order[0] == 5
    assert [reader.reasons(ranking, index) for index in (5, 3, 8)] == [["chosen"], ["left"], ["returning"]]


@pytest.mark.parametrize("forget", [lambda w: forget_page(w, SEARCH_URL), lambda w: forget_site(w, "google.com")])
def test_a_search_from_a_browsers_history_can_be_forgotten(reader, workspace, home, forget):
    imported(workspace, (SEARCH_URL, 9_000), (JAGUAR[5].url, 8_990))
    assert b"jaguar" in home.database.read_bytes() + home.database.with_name(f"{home.database.name}-wal").read_bytes()
    forget(workspace)
    assert b"jaguar" not in home.database.read_bytes().lower()
    assert reader.order("jaguar", JAGUAR) == UNMOVED


def test_a_forgotten_page_is_no_habit(reader, workspace):
    reader.click("jaguar", JAGUAR, 5, stay_s=60)
    forget_page(workspace, JAGUAR[5].url)
    assert reader.order("jaguar", JAGUAR) == UNMOVED


lifts = st.just(0.0) | st.floats(0.01, 5)
features = st.builds(Features, reading=lifts, site=lifts) | st.builds(Features, reading=lifts, returning=lifts)


@given(st.lists(features | st.builds(Features, reading=lifts, left=st.just(True)), min_size=1, max_size=12))
def test_in_any_list_a_returned_to_page_never_falls_and_a_left_one_never_rises(listed):
    order = order_by(listed, Model().parts(listed))
    assert sorted(order) == list(range(len(listed)))
    assert all(order.index(index) <= index for index, each in enumerate(listed) if each.returning)
    assert all(order.index(index) >= index for index, each in enumerate(listed) if each.left)


@given(st.lists(features, min_size=1, max_size=12))
def test_every_result_that_rises_has_a_cause_that_is_true_of_it(listed):
    parts = Model().parts(listed)
    order = order_by(listed, parts)
    for index, causes in enumerate(causes_of(listed, parts, order)):
        assert causes or order.index(index) >= index
        assert all(getattr(listed[index], cause) for cause in causes)


def test_the_lift_needed_grows_with_the_size_of_the_move():
    def place_of_last(lift):
        listed = [*[Features()] * 9, Features(lift)]
        return order_by(listed, Model().parts(listed)).index(9)

    # From rank 10, passing rank r takes ln(9.5 / (r - 0.5)): 0.11 for the ninth, 1.85 the second and 2.94 the first.
    assert list(map(place_of_last, [0.1, 0.12, 1.8, 1.9, 2.9, 3.0])) == [9, 8, 2, 1, 1, 0]
