"""Gaze as the default method reads it. docs/how-it-works/attention.md outlines the steps."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from readlight.reading.gaze import Gaze, frames_at, held_ms, running_mean, viewport_at
from readlight.reading.viewport import Floats, Indices
from readlight.reading.visit import Visit
from readlight.sensors.camera.concentration import RESTING_CONCENTRATION
from readlight.sensors.camera.trust import onto_edge, trust_in

# A round Gaussian would have 0.8. Averaging takes out the jitter, which is part of the error.
SIGMA_PER_ERROR = 0.55
# The eyes take in about a word around the point that they rest on.
SIGMA_PER_WORD = 0.5
# Jitter is averaged across for as long as a fixation lasts, and down for longer, as the eyes stay on one line.
STEADY_MS = (200, 600)
# On a new page the eyes start where the last one left them, and then look around before they read.
SETTLING_S = 2.0
# A reader who has found what they came for stops there, so the last moment weighs this much more.
STOPPING_BONUS, STOPPING_S = 3.0, 1.0
# Neither lasts for more than this part of a short visit.
MOST_MOMENT_SHARE = 0.15


class WeightedGaze(NamedTuple):
    """Gaze within the window. `seconds` has two rows: plain, and weighted by concentration.

    `trust` alone follows all the located samples. It is the part of each one's time that gaze decides.
    """

    viewports: Indices
    points_page_px: Floats
    sigmas_px: Floats
    seconds: Floats
    trust: Floats


def weigh_gaze(visit: Visit, located: Gaze) -> WeightedGaze:
    located = _smoothed(located)
    frames_px = frames_at(visit.viewports, located.t_ms)
    points_px = np.column_stack([located.x_page_px, located.y_page_px])
    points_px, kept = onto_edge(points_px, frames_px[:, :2], frames_px[:, 2:], located.error_px)
    # A look that is further from the window than its error explains is not in doubt.
    trust = np.where(kept, trust_in(located.error_px, frames_px[:, 3] - frames_px[:, 1]), 1)
    gaze = located.where(kept)
    seconds = (trust * held_ms(located.t_ms, visit.presence_ms))[kept] / 1000
    if seconds.any():
        weighted = seconds * _time_weights(visit, gaze.t_ms + 500 * seconds)
        seconds = weighted * float(seconds.sum() / weighted.sum())
    return WeightedGaze(
        viewport_at(visit.viewports, gaze.t_ms),
        points_px[kept],
        np.hypot(SIGMA_PER_ERROR * gaze.error_px[:, None], SIGMA_PER_WORD * np.array(visit.mean_word_size_px)),
        np.array([seconds, seconds * relative_concentration(gaze)]),
        trust,
    )


def relative_concentration(gaze: Gaze) -> Floats:
    """1 for a resting face and for none, so that switching the camera on does not change the scale of interest."""
    return np.nan_to_num(gaze.concentration / RESTING_CONCENTRATION, nan=1)


def _smoothed(gaze: Gaze) -> Gaze:
    """A running mean that moves no sample further than its error, so that a real jump stays a jump."""
    on_screen = np.isfinite(gaze.x_page_px + gaze.y_page_px)
    t_ms, columns = gaze.t_ms[on_screen], [gaze.x_page_px.copy(), gaze.y_page_px.copy()]
    reach_px = gaze.error_px[on_screen]
    for column, window_ms in zip(columns, STEADY_MS, strict=True):
        values_px = column[on_screen]
        means_px = running_mean(t_ms, values_px, window_ms / 2, window_ms / 2)
        column[on_screen] = means_px.clip(values_px - reach_px, values_px + reach_px)
    return replace(gaze, x_page_px=columns[0], y_page_px=columns[1])


def _time_weights(visit: Visit, t_ms: Floats) -> Floats:
    """Low in a visit's first moments, high in its last, and 1 in between."""
    settling_ms, stopping_ms = 1000 * np.minimum([SETTLING_S, STOPPING_S], MOST_MOMENT_SHARE * visit.dwell_s)
    since_ms, until_ms = t_ms - visit.presence_ms[0][0], visit.presence_ms[-1][1] - t_ms
    weights: Floats = -np.expm1(-since_ms / settling_ms) + STOPPING_BONUS * np.exp(-until_ms / stopping_ms)
    return weights
