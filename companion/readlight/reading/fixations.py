"""Fixations: where the eyes rest, found by a threshold on speed that rises with the tracker's noise."""

from typing import NamedTuple

import numpy as np

from readlight.reading.gaze import running_mean
from readlight.reading.viewport import Floats

SACCADE_DEGREES_PER_S = 25.0
# Most samples are in a fixation, so the median speed measures noise.
NOISE_MULTIPLE = 2.0
SMOOTHING_MS = 4.0
# The eye wobbles as it lands.
LANDING_MS = 6.0
SHORTEST_FIXATION_MS = 40.0
# A gap of more than this many usual intervals is lost tracking, which may hide a saccade.
LONGEST_GAP_INTERVALS = 3.0


class Fixation(NamedTuple):
    """From its first sample to one usual interval after its last, at the mean of their positions."""

    start_ms: float
    end_ms: float
    x_px: float
    y_px: float


def detect_fixations(t_ms: Floats, x_px: Floats, y_px: Floats, px_per_degree: float) -> list[Fixation]:
    """Times must not go back. A sample with no position, or at the time of the one before, is passed over."""
    usable = np.isfinite(x_px + y_px) & (np.diff(t_ms, prepend=-np.inf) > 0)
    t_ms, x_px, y_px = t_ms[usable], x_px[usable], y_px[usable]
    if len(t_ms) < 2:
        return []
    intervals_ms = np.diff(t_ms)
    usual_ms = float(np.median(intervals_ms))
    steps_px = np.hypot(*(np.diff(running_mean(t_ms, axis, SMOOTHING_MS, SMOOTHING_MS)) for axis in (x_px, y_px)))
    # A sample is judged by the step that led to it: at a webcam's rate, the one before a saccade is still at rest.
    speeds = steps_px / intervals_ms * 1000 / px_per_degree
    threshold = np.hypot(SACCADE_DEGREES_PER_S, NOISE_MULTIPLE * np.median(speeds))
    broken = (speeds >= threshold) | (intervals_ms > LONGEST_GAP_INTERVALS * usual_ms)
    resting = running_mean(t_ms, np.concatenate([broken[:1], broken]).astype(float), LANDING_MS, 0) == 0
    runs = np.flatnonzero(np.diff(resting, prepend=False, append=False)).reshape(-1, 2).tolist()
    fixations = (
        Fixation(
            float(t_ms[first]),
            float(t_ms[last - 1]) + usual_ms,
            float(x_px[first:last].mean()),
            float(y_px[first:last].mean()),
        )
        for first, last in runs
    )
    return [fixation for fixation in fixations if fixation.end_ms - fixation.start_ms >= SHORTEST_FIXATION_MS]
