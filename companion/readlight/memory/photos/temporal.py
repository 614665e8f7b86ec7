"""From visual scores to an order in time: sections 3.3 and 3.4 of Reyes. Photos are given oldest first."""

import numpy as np
from numpy.typing import NDArray

Scores = NDArray[np.float32]
Flags = NDArray[np.bool_]
Order = NDArray[np.intp]


def tvss(scores: Scores, threshold: float) -> Flags:
    """Candidates by a threshold on the visual similarity score."""
    return scores > threshold


def nndr(scores: Scores, ratio: float) -> Flags:
    """Candidates by the nearest neighbour distance ratio: v / v1 > ratio * v2 / v1, in which v1 cancels."""
    return scores > ratio * np.sort(scores)[-2:][0] if len(scores) else np.zeros(0, bool)


def newest_first(count: int) -> Order:
    """The baseline of section 3.1."""
    return np.arange(count)[::-1]


def visual_order(scores: Scores) -> Order:
    """Of equal scores the newer comes first."""
    return np.argsort(scores, kind="stable")[::-1]


def time_sorted(candidates: Flags) -> Order:
    """The candidates from newest to oldest, then the others likewise."""
    return np.argsort(candidates, kind="stable")[::-1]


def interleaved(candidates: Flags) -> Order:
    """The newest photo of each run of candidates, then each run's second, and so on. Then the others likewise."""
    flags, steps = candidates[::-1], np.arange(len(candidates))
    begins_run = np.diff(flags, prepend=~flags[:1])
    place_in_run = steps - np.maximum.accumulate(np.where(begins_run, steps, 0))
    return newest_first(len(flags))[np.lexsort((steps, place_in_run, ~flags))]
