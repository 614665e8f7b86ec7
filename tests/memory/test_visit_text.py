"""The heat of saved text. Reading and gaze are simulated."""

import numpy as np
import pytest

from readlight.memory.visit_text import shown_passages
from readlight.reading.derive import derive_visit
from readlight.reading.heat import smoothed_interest
from readlight.reading.recording import record_events
from readlight.reading.simulated import Stay, simulate_visit
from readlight.store.gaze import add_gaze
from readlight.store.visits import visit_by_key

SPANS = np.array([(start, start + 4) for start in range(0, 4_000, 5)], float)


def heats(workspace, texts, stays, camera):
    visit, store = simulate_visit("https://a.example/", "", texts, 10**12, stays, camera=camera), workspace.store
    record_events(store, "visit", visit.events)
    add_gaze(store, visit.gaze)
    derive_visit(store, visit_by_key(store, "visit").id)
    return [passage.heat for passage in shown_passages(workspace, visit_by_key(store, "visit"))]


@pytest.mark.parametrize(("gaze_share", "width_chars"), [(1, 283), (0, 706)])
def test_one_hot_word_is_spread_over_four_lines_with_a_camera_and_ten_without(gaze_share, width_chars):
    """A Gaussian is 2.355 standard deviations wide at half its height."""
    heat = smoothed_interest(SPANS, np.arange(len(SPANS)) == 400, gaze_share, np.arange(4_000.0))
    assert (heat > heat.max() / 2).sum() == pytest.approx(width_chars, abs=3)
    assert heat.argmax() == pytest.approx(2_002, abs=10)


@pytest.mark.parametrize("gaze_share", [0, 1])
def test_a_stretch_of_long_words_is_no_hotter_than_one_of_stop_words(gaze_share):
    lengths = np.array([2] * 300 + [14] * 100)
    ends = np.cumsum(lengths + 1.0)
    interest = lengths**0.75 if gaze_share else np.ones(len(lengths))
    heat = smoothed_interest(np.column_stack([ends - lengths, ends]), interest, gaze_share, ends)
    assert heat.min() == pytest.approx(heat.max())


@pytest.mark.parametrize("camera", [True, False])
def test_heat_runs_on_from_passage_to_passage_and_leaves_out_what_was_never_on_screen(workspace, camera):
    texts = ["An otter is at it in the extraordinarily cold water. " * 8, "So it goes on and on. " * 170, "Unseen."]
    read, long, unseen = heats(workspace, texts, [Stay(0, 40)], camera)
    assert read[-1] == long[0] > 0
    assert (long[-1], unseen) == (0, [])
    assert np.abs(np.diff(read)).max() < 0.2
    assert not camera or read[1] > 5 * long[12]
