"""Camera samples on a visit's clock and page."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import chain
from typing import Self

import numpy as np
from numpy.typing import NDArray

from readlight.reading.trackers import tracker_first
from readlight.reading.viewport import Floats, Indices, Viewport, inside
from readlight.store.gaze import GazeSample

# A sample stands until the next, which bridges a blink, but for no longer than this.
LONGEST_HOLD_MS = 500
# About 4 cm on a laptop: the upper end of the error that Xu, Jiang and Lau report.
_USUAL_ERROR = 0.12


@dataclass(frozen=True)
class Gaze:
    """Columns of samples in order of time, NaN where unknown. A point off the screen is infinitely far from any word.

    `error_px` is the expected distance from the true point. `neutral` is the probability of a neutral face, and
    `concentration` the default expression weight.
    """

    t_ms: Floats
    x_page_px: Floats
    y_page_px: Floats
    error_px: Floats
    neutral: Floats
    concentration: Floats

    def where(self, kept: NDArray[np.bool_]) -> Self:
        return type(self)(*(getattr(self, column.name)[kept] for column in fields(self)))


NO_GAZE = Gaze(*np.empty((6, 0)))


def gaze_on_page(viewports: Sequence[Viewport], samples: Sequence[GazeSample]) -> Gaze:
    """Takes screen fractions through the window of each moment. Samples from when nobody was present are dropped."""
    columns = np.array(list(chain.from_iterable(tracker_first(samples))), float).reshape(-1, len(GazeSample._fields)).T
    shown = viewport_at(viewports, columns[0])
    t_ms, x, y, error, neutral, concentration = columns[:, shown >= 0]
    transforms = np.array([_screen_to_page(viewport) for viewport in viewports]).reshape(-1, 4)
    left_page_px, top_page_px, width_px, height_px = transforms[shown[shown >= 0]].T
    beyond = np.where((x < 0) | (x > 1) | (y < 0) | (y > 1), np.inf, 0)
    return Gaze(
        t_ms,
        left_page_px + x * width_px + beyond,
        top_page_px + y * height_px + beyond,
        np.nan_to_num(error, nan=_USUAL_ERROR) * width_px,
        neutral,
        concentration,
    )


def viewport_at(viewports: Sequence[Viewport], t_ms: Floats) -> Indices:
    """The index of the viewport shown at each time, or -1."""
    index = np.searchsorted([viewport.start_ms for viewport in viewports], t_ms, "right") - 1
    ends_ms = np.array([*(viewport.end_ms for viewport in viewports), -np.inf])
    return np.where(t_ms < ends_ms[index], index, -1)


def frames_at(viewports: Sequence[Viewport], t_ms: Floats) -> Floats:
    """The part of the page in the window, as a row for each time. All must fall within a viewport's."""
    return np.array([viewport.frame_page_px for viewport in viewports]).reshape(-1, 4)[viewport_at(viewports, t_ms)]


def in_window(viewports: Sequence[Viewport], gaze: Gaze) -> NDArray[np.bool_]:
    return inside(frames_at(viewports, gaze.t_ms).T, gaze.x_page_px, gaze.y_page_px)


def held_ms(t_ms: Floats, presence_ms: Sequence[tuple[float, float]], longest_ms: float = LONGEST_HOLD_MS) -> Floats:
    """How long each sample stands: until the next one, or until the reader leaves. All must fall within presence."""
    ends_ms = np.array([end_ms for _, end_ms in presence_ms], float)
    left_ms = ends_ms[np.searchsorted(ends_ms, t_ms, "right")] - t_ms
    held: Floats = np.minimum(np.diff(t_ms, append=np.inf), left_ms).clip(max=longest_ms)
    return held


def covered_ms(
    viewports: Sequence[Viewport], t_ms: Floats, durations_ms: Floats, weights: Floats | float = 1
) -> Floats:
    """For each viewport, the weighted time that falls within it, of spans that are in order and do not overlap."""
    if not len(t_ms):
        return np.zeros(len(viewports))
    totals = np.concatenate([[0], np.cumsum(durations_ms * weights)])
    edges_ms = np.column_stack([t_ms, t_ms + durations_ms]).ravel()
    bounds_ms = [(viewport.start_ms, viewport.end_ms) for viewport in viewports]
    covered: Floats = np.diff(np.interp(bounds_ms, edges_ms, np.repeat(totals, 2)[1:-1])).ravel()
    return covered


def running_mean(t_ms: Floats, values: Floats, before_ms: float, after_ms: float) -> Floats:
    """Over the samples from `before_ms` before each one to `after_ms` after it, however unevenly they come."""
    first, last = np.searchsorted(t_ms, t_ms - before_ms), np.searchsorted(t_ms, t_ms + after_ms, "right")
    totals = np.concatenate([[0], np.cumsum(values)])
    means: Floats = (totals[last] - totals[first]) / (last - first)
    return means


def _screen_to_page(viewport: Viewport) -> tuple[float, float, float, float]:
    """The whole screen as left, top, width and height on the page."""
    window = viewport.window
    if window is None or window.hidden:
        return np.nan, np.nan, np.nan, np.nan
    screen, ratio = window.screen, window.pixel_ratio
    return (
        viewport.frame_page_px[0] + (screen.left_screen_px - window.origin_x_screen_px) / ratio,
        viewport.frame_page_px[1] + (screen.top_screen_px - window.origin_y_screen_px) / ratio,
        screen.width_screen_px / ratio,
        screen.height_screen_px / ratio,
    )
