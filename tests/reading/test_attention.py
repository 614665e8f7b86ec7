import math

import numpy as np
import pytest

from readlight.protocol import events
from readlight.sensors.camera.concentration import RESTING_CONCENTRATION
from tests.support.scripted_visit import SCREEN, Script

FIRST, SECOND = (0.25, 0.15), (0.25, 0.55)


def two_passages():
    return Script(50, 50).show((0, 0, 100), (1, 0, 500))


def test_the_paper_method_is_equations_1_to_3():
    """Ten samples 10 px right of and 5 px below the first of two words, whose mean box is 40 by 20."""
    interest = Script(2).show((0, 0, 0)).look(1, 0.030, 0.015, neutral=0.25).estimate(method="paper").interest
    assert interest == pytest.approx([7.5 * math.exp(-1 / 32 - 1 / 32), 7.5 * math.exp(-1 / 2 - 1 / 32)])


def test_the_time_method_weighs_seconds_and_ignores_face_and_wrist():
    script = Script(2).show((0, 0, 0)).look(2, 0.020, 0.010, neutral=1)
    assert script.estimate(method="time", arousal=1.1).interest == pytest.approx([2, 2 * math.exp(-2500 / 3200)])


@pytest.mark.parametrize("method", ["paper", "time"])
def test_the_published_methods_fall_back_on_viewport_time_without_a_camera(method):
    script = two_passages().add(events.Selected, [(0, 0, 50)]).wait(10)
    assert script.passage_sums("interest", method=method) == pytest.approx([5, 5])


@pytest.mark.parametrize("method", ["default", "paper", "time"])
def test_words_never_on_screen_are_unspecified_and_not_zero(method):
    estimate = Script(20).show((0, 0, 980)).look(1, 0.1, 0.99).estimate(method=method)
    assert np.isnan(estimate.interest).tolist() == [False] * 10 + [True] * 10


@pytest.mark.parametrize(("error", "trust"), [(0.05, 100 / 101), (0.1, 25 / 26)])
def test_gaze_on_one_passage_leaves_the_other_only_its_part_of_the_distrusted_time(error, trust):
    sums = two_passages().look(10, *FIRST, error=error).passage_sums()
    assert sums == pytest.approx([5 + 5 * trust, 5 - 5 * trust], abs=0.08)


def test_gaze_that_errs_by_more_than_the_window_is_as_good_as_no_camera():
    script = two_passages().add(events.Selected, [(1, 0, 250)]).look(10, *FIRST, error=3)
    assert script.passage_sums() == pytest.approx([2, 8], abs=0.1)


def test_where_the_browser_hides_its_window_gaze_is_not_used_and_expression_is():
    script = Script(50, 50, window=(1000, 1000, 0, 0, 1, SCREEN, True)).show((0, 0, 100), (1, 0, 500))
    script.look(10, *FIRST, concentration=2 * RESTING_CONCENTRATION)
    assert script.passage_sums() == pytest.approx([5, 5])
    assert script.passage_sums("interest") == pytest.approx([10, 10])
    assert script.estimate().gaze_share == 0


def test_a_sample_with_more_error_spreads_further():
    sharp, blurred = (two_passages().look(5, *FIRST, error=e).estimate().attention_s for e in (0.01, 0.15))
    assert sharp.max() > 4 * blurred.max()
    assert sharp.sum() == pytest.approx(blurred.sum(), rel=0.03)


def test_gaze_lands_on_the_words_shown_at_that_moment():
    script = Script(50, 50).show((0, 0, 100)).look(2, *FIRST).show((1, 0, 100), scroll_y_px=2000).look(6, *FIRST)
    first, second = script.passage_sums()
    assert first + second == pytest.approx(8, rel=0.03)
    assert 0.7 < first < 2


def test_zoom_and_the_place_of_window_and_monitor_are_undone():
    """Word 13 is at client (170, 30): on the desktop (2100 + 2.5 * 170, 200 + 2.5 * 30) = (2525, 275)."""
    script = Script(50, window=(600, 300, 2100, 200, 2.5, events.Screen(1920, 100, 2000, 1000)))
    script.show((0, 0, 0), scroll_y_px=900).look(1, 605 / 2000, 175 / 1000, error=0.005)
    assert script.estimate().attention_s.argmax() == 13


@pytest.mark.parametrize(
    ("origin_x_px", "x", "method"),
    [(-30, -0.01, "default"), (-30, -0.01, "paper"), (500, 0.45, "default")],
    ids=["screen", "screen-paper", "window"],
)
def test_gaze_off_the_screen_or_well_outside_the_window_goes_to_no_word(origin_x_px, x, method):
    script = Script(10, window=(500, 500, origin_x_px, 0, 1, events.Screen(0, 0, 1000, 1000)))
    assert script.show((0, 0, 0)).look(3, x, 0.01).passage_sums(method=method) == [0]


def test_gaze_within_two_expected_errors_of_the_window_is_reading():
    script = Script(10, window=(500, 500, 500, 0, 1, SCREEN)).show((0, 0, 0)).look(3, 0.465, 0.01)
    assert script.passage_sums() == pytest.approx([3], rel=0.1)


def test_gaze_far_from_any_text_goes_to_no_word():
    assert sum(two_passages().look(10, 0.9, 0.9).passage_sums()) < 0.02


def test_gaze_while_the_reader_is_away_from_the_tab_is_ignored():
    script = two_passages().look(2, *FIRST).look(2, *SECOND)
    script.events[-2:] = [events.Presence(98, 2_000, False), events.Presence(99, 4_000, True)]
    assert script.passage_sums() == pytest.approx([2, 0], abs=0.05)


def test_an_expressive_face_raises_interest_and_not_attention():
    script = two_passages().look(5, *FIRST).look(5, *SECOND, concentration=1.5 * RESTING_CONCENTRATION)
    first, second = two_passages().look(5, *FIRST).look(5, *SECOND).passage_sums()
    assert script.passage_sums() == pytest.approx([first, second])
    assert script.passage_sums("interest", arousal=1.1) == pytest.approx([1.1 * first, 1.65 * second], rel=1e-3)


def test_the_first_moments_of_a_visit_weigh_less_the_last_more_and_the_total_is_kept():
    """Settling takes 2 s from the first half, and stopping adds 3 s to the second."""
    first, second = two_passages().look(15, *FIRST).look(15, *SECOND).passage_sums()
    assert first / second == pytest.approx(13 / 18, rel=0.01)
    assert first + second == pytest.approx(30, rel=0.03)


def test_jitter_across_a_line_is_averaged_onto_it():
    script = Script(10, 10, 10).show((0, 0, 100), (1, 0, 160), (2, 0, 220)).look(10, 0.25, 0.17, error=0.06)
    script.samples = [sample._replace(y=0.17 + 0.05 * (-1) ** i) for i, sample in enumerate(script.samples)]
    above, line, below = script.passage_sums()
    assert line > above + below


def test_a_wider_word_takes_more_of_a_look_between_two():
    boxes = [events.WordBox(0, 4, 90, 0, 20, 20), events.WordBox(5, 9, 140, 0, 320, 20)]
    script = Script(2).add(events.WordsLaidOut, 0, boxes).show((0, 0, 0)).look(1, 0.2, 0.01)
    narrow, wide = script.estimate().attention_s
    assert wide / narrow == pytest.approx(8, rel=0.01)


def test_calm_reading_counts_the_same_with_and_without_a_camera():
    watched = two_passages().look(15, *FIRST).look(15, *SECOND).passage_sums("interest")
    assert sum(watched) == pytest.approx(sum(two_passages().wait(30).passage_sums("interest")), rel=0.03)


def test_viewport_time_stands_in_while_the_face_is_lost():
    script = two_passages().look(4, *FIRST).look(6, None, None, None, None, None)
    assert script.passage_sums() == pytest.approx([4.4 + 2.8, 2.8], rel=0.02)
    assert script.estimate().gaze_share == pytest.approx(0.44)


def test_a_blink_belongs_to_the_look_before_it():
    script = two_passages().look(4, *FIRST)
    script.samples[10:13] = [sample._replace(x=None, y=None) for sample in script.samples[10:13]]
    assert script.passage_sums() == pytest.approx(two_passages().look(4, *FIRST).passage_sums())


def test_without_a_camera_passages_share_the_time_by_their_words():
    assert Script(60, 30).show((0, 0, 0), (1, 0, 500)).wait(30).passage_sums() == pytest.approx([20, 10])


def test_a_long_stay_credits_at_most_two_seconds_a_word():
    assert Script(50).show((0, 0, 0)).wait(3_600).passage_sums() == pytest.approx([100])


def test_the_pointer_draws_attention_only_while_it_is_in_use():
    first, second = two_passages().add(events.PointerMoved, 250, 550).wait(20).passage_sums()
    assert (first, second) == pytest.approx((9.6, 10.4), abs=0.01)


def test_selected_words_weigh_more_for_the_whole_visit():
    script = two_passages().wait(9).add(events.Selected, [(1, 0, 250)]).wait(1).add(events.Selected, [])
    assert script.passage_sums() == pytest.approx([2, 8])
