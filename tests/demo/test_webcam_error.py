import random

import numpy as np
import pytest

from readlight.demo.webcam_error import X_ERROR, Y_ERROR, SimulatedTracker
from tests.benchmarks.bench_webcam_error import error_quartiles, fit, real_sessions, simulated_sessions


def test_the_shipped_figures_are_the_fit_and_give_the_real_median_error(shared_data):
    sessions = real_sessions(shared_data)
    for axis, shipped in enumerate([X_ERROR, Y_ERROR]):
        assert shipped == pytest.approx(fit(sessions, axis), rel=0.01, abs=1e-4)
    assert error_quartiles(simulated_sessions(sessions))[1] == pytest.approx(error_quartiles(sessions)[1], rel=0.1)


def test_gaze_shrinks_towards_the_centre_and_its_error_lingers():
    rng = random.Random(0)
    trackers = [SimulatedTracker(rng) for _ in range(2_000)]
    seen = np.array([[tracker.see(t_ms, 0.9, 0.5)[0] for t_ms in (0, 50, 60_000)] for tracker in trackers])
    assert seen.mean() == pytest.approx(0.5 + 0.4 * X_ERROR.gain, abs=0.01)
    assert np.std(seen[:, 1] - seen[:, 0]) < np.std(seen[:, 2] - seen[:, 0]) / 3
