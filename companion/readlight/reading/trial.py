"""Reading recorded by another eye tracker: one fixed page, with gaze already in page pixels."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, NamedTuple

import numpy as np
from msgspec import Meta

from readlight.protocol.events import MAX_PASSAGES, Pixels, Size
from readlight.reading.attention import estimate_interest
from readlight.reading.gaze import LONGEST_HOLD_MS, Gaze
from readlight.reading.viewport import Floats, Layout, Placed, Viewport
from readlight.reading.visit import Visit
from readlight.settings.attention import Method

Milliseconds = Annotated[float, Meta(ge=-1e13, le=1e13)]
# Text, x, y, width, height and the number of its block.
Word = tuple[str, Pixels, Pixels, Size, Size, Annotated[int, Meta(ge=0, lt=MAX_PASSAGES)]]
Sample = tuple[Milliseconds, Pixels | None, Pixels | None]
Scroll = tuple[Milliseconds, Pixels]


class Trial(NamedTuple):
    viewport_px: tuple[float, float]
    words: Sequence[Word]
    gaze: Sequence[Sample]
    scroll: Sequence[Scroll]
    error_px: float


class Scores(NamedTuple):
    """NaN for what was never on screen."""

    words: Floats
    blocks: Floats


def score_trial(trial: Trial, method: Method) -> Scores:
    """Words score their interest, and blocks the sum of their words', as the store holds them for a visit."""
    samples = np.array(trial.gaze, float).reshape(-1, 3)
    t_ms, x_page_px, y_page_px = samples[np.argsort(samples[:, 0], kind="stable")].T
    unknown = np.full(len(t_ms), np.nan)
    gaze = Gaze(t_ms, x_page_px, y_page_px, np.full(len(t_ms), float(trial.error_px)), unknown, unknown)
    visit = _visit_of(trial, t_ms)
    words = estimate_interest(visit, gaze, method=method).interest
    blocks = visit.passage_of_words()
    sums = np.bincount(blocks, np.nan_to_num(words))
    return Scores(words, np.where(np.bincount(blocks, ~np.isnan(words)), sums, np.nan))


def _visit_of(trial: Trial, t_ms: Floats) -> Visit:
    """It runs from the first sample or scroll to the last, which stands for as long as a usual sample does."""
    scroll = sorted(trial.scroll, key=lambda entry: entry[0]) or [(t_ms[0] if len(t_ms) else 0, 0)]
    intervals_ms = np.diff(np.unique(t_ms))
    last_ms = min(float(np.median(intervals_ms)), LONGEST_HOLD_MS) if len(intervals_ms) else LONGEST_HOLD_MS
    start_ms, end_ms = min([scroll[0][0], *t_ms[:1]]), max([scroll[-1][0], *t_ms[-1:]]) + max(1, last_ms)
    boxes_px = np.array([word[1:5] for word in trial.words], float).reshape(-1, 4)
    boxes_px[:, 2:] = boxes_px[:, 2:].clip(min=1)
    placed = (Placed(Layout(np.arange(len(boxes_px)), boxes_px), 0, 0),)
    width_px, height_px = trial.viewport_px
    bounds_ms = pairwise([start_ms, *(entry[0] for entry in scroll[1:]), end_ms])
    return Visit(
        words=[(word[5], index, index + 1) for index, word in enumerate(trial.words)],
        viewports=[
            Viewport(first_ms, next_ms, (0, top_px, width_px, top_px + height_px), placed)
            for (first_ms, next_ms), (_, top_px) in zip(bounds_ms, scroll, strict=True)
            if first_ms < next_ms
        ],
        presence_ms=[(start_ms, end_ms)],
    )
