"""Gaze as the default method reads it. docs/methods/attention.md gives the reason for each step."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from readlight.reading.gaze import Gaze, held_ms, in_window, running_mean, viewport_at
from readlight.reading.viewport import Floats, Indices
from readlight.reading.visit import Visit
from readlight.sensors.camera.concentration import RESTING_CONCENTRATION

# A round Gaussian would have 0.8. Averaging takes out the jitter, which is part of the error.
SIGMA_PER_ERROR = 0.55
# The eyes take in about a word around the point that they rest on.
SIGMA_PER_WORD = 0.5
# Jitter is averaged across for as long as a fixation lasts, and down for longer, as the eyes stay on one line.
STEADY_MS = (200, 1_000)
# On a new page the eyes start where the last one left them, and then look around before they read.
SETTLING_S = 3.0
# A short visit must not lose its opening passage to that.
MOST_SETTLING_SHARE = 0.15


class Looks(NamedTuple):
    """Gaze within the window. `seconds` has two rows: plain, and weighted by concentration."""

    viewports: Indices
    points_page_px: Floats
    sigmas_px: Floats
    seconds: Floats


def looks_of(visit: Visit, located: Gaze) -> Looks:
    located = _steadied(located)
    kept = in_window(visit.viewports, located)
    gaze = located.where(kept)
    seconds = _settled(visit, gaze.t_ms, held_ms(located.t_ms, visit.presence_ms)[kept] / 1000)
    return Looks(
        viewport_at(visit.viewports, gaze.t_ms),
        np.column_stack([gaze.x_page_px, gaze.y_page_px]),
        np.hypot(SIGMA_PER_ERROR * gaze.error_px[:, None], SIGMA_PER_WORD * np.array(visit.mean_word_size_px)),
        np.array([seconds, seconds * relative_concentration(gaze)]),
    )


def relative_concentration(gaze: Gaze) -> Floats:
    """1 for a resting face and for none, so that switching the camera on does not change the scale of interest."""
    return np.nan_to_num(gaze.concentration / RESTING_CONCENTRATION, nan=1)


def _steadied(gaze: Gaze) -> Gaze:
    """A running mean that moves no sample further than its error, so that a real jump stays a jump."""
    on_screen = np.isfinite(gaze.x_page_px + gaze.y_page_px)
    t_ms, columns = gaze.t_ms[on_screen], [gaze.x_page_px.copy(), gaze.y_page_px.copy()]
    reach_px = gaze.error_px[on_screen]
    for column, window_ms in zip(columns, STEADY_MS, strict=True):
        values_px = column[on_screen]
        means_px = running_mean(t_ms, values_px, window_ms / 2, window_ms / 2)
        column[on_screen] = means_px.clip(values_px - reach_px, values_px + reach_px)
    return replace(gaze, x_page_px=columns[0], y_page_px=columns[1])


def _settled(visit: Visit, t_ms: Floats, seconds: Floats) -> Floats:
    """Moves weight from a visit's first moments to the rest of it, and keeps the total."""
    if not seconds.any():
        return seconds
    elapsed_s = (t_ms - visit.presence_ms[0][0]) / 1000 + seconds / 2
    weighted: Floats = seconds * -np.expm1(-elapsed_s / min(SETTLING_S, MOST_SETTLING_SHARE * visit.dwell_s))
    return weighted * float(seconds.sum() / weighted.sum())
