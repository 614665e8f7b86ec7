import numpy as np
import pytest

from readlight.reading.fixations import detect_fixations
from tests.benchmarks.bench_attention import fixation_kappa

PX_PER_DEGREE = 40


def three_stops(interval_ms, noise_px=0):
    """Half a second at each of x = 100, 500 and 900."""
    t_ms = np.arange(0, 1500, interval_ms, dtype=float)
    x_px, y_px = np.random.default_rng(1).normal(0, noise_px, (2, len(t_ms)))
    return t_ms, x_px + 100 + 400 * (t_ms // 500), y_px + 300


@pytest.mark.parametrize(("interval_ms", "noise_px"), [(2, 0), (2, 0.5), (50, 0), (50, 12)])
def test_rests_between_jumps_are_found_at_any_rate(interval_ms, noise_px):
    fixations = detect_fixations(*three_stops(interval_ms, noise_px), PX_PER_DEGREE)
    expected = [(0, 500, 100, 300), (500, 1000, 500, 300), (1000, 1500, 900, 300)]
    assert np.array(fixations) == pytest.approx(np.array(expected), abs=interval_ms + 12)


def test_lost_tracking_ends_a_fixation():
    t_ms, x_px, y_px = (column[:50] for column in three_stops(10))
    x_px[20:30] = np.nan
    assert [f[:2] for f in detect_fixations(t_ms, x_px, y_px, PX_PER_DEGREE)] == [(0, 200), (310, 500)]


def test_a_rest_too_short_to_see_anything_is_no_fixation():
    t_ms, x_px, y_px = (column[:50] for column in three_stops(10))
    x_px[20:23] = 700
    assert [fixation.x_px for fixation in detect_fixations(t_ms, x_px, y_px, PX_PER_DEGREE)] == [100, 100]


@pytest.mark.parametrize("t_ms", [[], [5], [5, 5, 5]])
def test_too_few_samples_give_no_fixations(t_ms):
    column = np.array(t_ms, float)
    assert detect_fixations(column, column, column, PX_PER_DEGREE) == []


def test_it_agrees_with_the_human_coders_of_the_lund_recordings(shared_data):
    assert fixation_kappa(shared_data) > 0.74
