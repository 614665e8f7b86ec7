import pytest

from readlight.protocol.events import Result
from readlight.studies.report.plots import box_plot
from readlight.studies.report.scores import scores_of
from readlight.studies.report.searches import StudySearch
from readlight.studies.report.statistics import Box, box_of, paired_difference


def search_with(ideal):
    results = [Result(f"https://site.example/{index}") for index in ideal]
    return StudySearch("P1-1", "P1", None, 0, "engine", "query", results, range(len(ideal)), [], ideal)


def test_the_search_error_is_given_with_and_without_its_division():
    # The engine has it backwards: the bands of five are out by 75, 25, 25 and 75 places, and the weights sum to 35.
    search = search_with(list(range(19, -1, -1)))
    of_engine = scores_of(search, range(20), "ideal")
    assert (of_engine["ses_undivided"], of_engine["ses"], of_engine["ses_reduction_percent"]) == (350, 10, 0)
    # Only the first and the last are wrong: 19 * 2.5 + 19 * 1.
    swapped = scores_of(search, [0, *range(18, 0, -1), 19], "ideal")
    assert (swapped["ses_undivided"], swapped["ses"]) == (66.5, 1.9)
    assert swapped["ses_reduction_percent"] == pytest.approx(81)
    assert (swapped["p_5"], swapped["rr"]) == (0.8, 0.5)
    assert swapped["ap"] == pytest.approx((1 / 2 + 2 / 3 + 3 / 4 + 4 / 5 + 5 / 20) / 5)


def test_nothing_can_be_reduced_where_the_engine_was_right():
    scores = scores_of(search_with([0, 1]), [1, 0], "ideal")
    assert scores["ses"] == 1
    assert "ses_reduction_percent" not in scores
    assert scores_of(search_with([0, 1]), [1, 0], "clicks") == {}


def test_the_interval_is_that_of_students_sleep_data():
    first = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0]
    second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]
    found = paired_difference(enumerate(second), enumerate(first))
    assert (found.mean, *found.interval) == pytest.approx((1.58, 0.7001, 2.4599), abs=1e-4)


def test_many_searches_by_one_person_count_as_one():
    assert paired_difference([("a", 1), ("a", 3), ("a", 5), ("b", 9)], [("a", 1)]) == (2, None)
    assert paired_difference([("a", 1)], [("b", 1)]) is None


def test_a_box_has_whiskers_within_its_fences_and_the_rest_as_outliers():
    assert box_of([1, 2, 3, 4, 5, 6, 7, 8, 30]) == Box(1, 3, 5, 7, 8, [30])


@pytest.mark.parametrize("values", [[0.0], [0.2, 0.9], [-340, 81], [7, 7], [349.5]])
def test_a_plot_has_room_for_every_value(values):
    plot = box_plot([("a", values)])
    assert 3 <= len(plot.ticks) <= 7
    assert plot.ticks[0] <= min(values) <= max(values) <= plot.ticks[-1]
