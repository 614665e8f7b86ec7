"""A visit's fixations on the page, each with the word that it fell on."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from readlight.reading.fixations import NOISE_MULTIPLE, SHORTEST_FIXATION_MS, Fixation, detect_fixations
from readlight.reading.gaze import Gaze, in_window, viewport_at
from readlight.reading.kernels import runs_by_viewport
from readlight.reading.viewport import Floats, WordsInView, words_in_view
from readlight.reading.visit import Visit
from readlight.studies.records import Display

# A screen 34 cm wide, seen from 60 cm. It stands in where no display was measured.
USUAL_SCREEN_DEGREES = 32.0
# About two letters: less than any step from one word to the next.
DRIFT_DEGREES = 0.5


class ScanPath(NamedTuple):
    """`words` follows `fixations`: an index into the visit's words, or None off the text.

    `error_px` is the median expected distance of the gaze from the true point.
    """

    fixations: list[Fixation]
    words: list[int | None]
    error_px: float


def scan_path(visit: Visit, gaze: Gaze, display: Display | None = None) -> ScanPath:
    """In page pixels, where eyes that follow scrolling text are at rest. Gaze outside the window is left out."""
    gaze = gaze.where(in_window(visit.viewports, gaze))
    if len(gaze.t_ms) < 2:
        return ScanPath([], [], 0)
    px_per_degree = _screen_width_px(visit) / _screen_degrees(display)
    noise_px = float(np.median(np.hypot(np.diff(gaze.x_page_px), np.diff(gaze.y_page_px))))
    drift_px = math.hypot(DRIFT_DEGREES * px_per_degree, NOISE_MULTIPLE * noise_px)
    fixations = [
        piece
        for fixation in detect_fixations(gaze.t_ms, gaze.x_page_px, gaze.y_page_px, px_per_degree)
        for piece in _cut_at_drift(fixation, gaze, drift_px)
        if piece.end_ms - piece.start_ms >= SHORTEST_FIXATION_MS
    ]
    error_px, height_px = float(np.median(gaze.error_px)), visit.mean_word_size_px[1]
    shown = viewport_at(visit.viewports, np.array([fixation.start_ms for fixation in fixations]))
    words = [
        nearest_word(view, height_px, fixation.x_px, fixation.y_px, max(error_px, height_px))
        for view, run in zip(words_in_view(visit.viewports), runs_by_viewport(shown, len(visit.viewports)), strict=True)
        for fixation in fixations[run]
    ]
    return ScanPath(fixations, words, error_px)


def nearest_word(view: WordsInView, height_px: float, x_px: float, y_px: float, reach_px: float) -> int | None:
    """The word whose box is nearest to a point of the page, if that is within reach."""
    if not len(view.words):
        return None
    distances_px = np.hypot(
        np.maximum(np.abs(view.x_page_px - x_px) - view.width_px / 2, 0),
        np.maximum(np.abs(view.y_page_px - y_px) - height_px / 2, 0),
    )
    nearest = distances_px.argmin()
    return int(view.words[nearest]) if distances_px[nearest] <= reach_px else None


def _cut_at_drift(fixation: Fixation, gaze: Gaze, drift_px: float) -> Iterator[Fixation]:
    """At a webcam's rate a step to the next word is too slow for a saccade, so a whole line can pass for one rest."""
    first, last = np.searchsorted(gaze.t_ms, (fixation.start_ms, fixation.end_ms)).tolist()
    samples: Floats = np.column_stack([gaze.t_ms[first:last], gaze.x_page_px[first:last], gaze.y_page_px[first:last]])
    (start_ms, mean_x, mean_y), count = samples[0].tolist(), 0
    for t_ms, x, y in samples.tolist():
        if math.hypot(x - mean_x, y - mean_y) > drift_px:
            yield Fixation(start_ms, t_ms, mean_x, mean_y)
            start_ms, count = t_ms, 0
        count += 1
        mean_x, mean_y = mean_x + (x - mean_x) / count, mean_y + (y - mean_y) / count
    yield Fixation(start_ms, fixation.end_ms, mean_x, mean_y)


def _screen_width_px(visit: Visit) -> float:
    windows = [viewport.window for viewport in visit.viewports if viewport.window]
    return float(np.median([window.screen.width_screen_px / window.pixel_ratio for window in windows]))


def _screen_degrees(display: Display | None) -> float:
    """At the scale of the screen's centre."""
    return math.degrees(display.width_mm / display.distance_mm) if display else USUAL_SCREEN_DEGREES
