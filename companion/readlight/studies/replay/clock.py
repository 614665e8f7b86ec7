"""A replay's own time, which leaves out the stretches when nobody was at the page."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from readlight.reading.viewport import Floats


class ReplayClock:
    """`at_ms` counts the time present from 0. There must be some."""

    def __init__(self, presence_ms: Sequence[tuple[float, float]]) -> None:
        self._starts_ms, self._ends_ms = np.array(presence_ms, float).T
        lengths_ms = self._ends_ms - self._starts_ms
        self.resumes_at_ms: Floats = np.cumsum(lengths_ms) - lengths_ms
        self.length_ms = float(lengths_ms.sum())

    def at_ms(self, t_ms: ArrayLike) -> Floats:
        """NaN for a time when nobody was present."""
        t_ms = np.asarray(t_ms, float)
        span = np.searchsorted(self._starts_ms, t_ms, "right") - 1
        present = (span >= 0) & (t_ms < self._ends_ms[span])
        return np.where(present, self.resumes_at_ms[span] + t_ms - self._starts_ms[span], np.nan)

    def t_ms(self, at_ms: Floats) -> Floats:
        span = np.searchsorted(self.resumes_at_ms, at_ms, "right") - 1
        t_ms: Floats = self._starts_ms[span] + at_ms - self.resumes_at_ms[span]
        return t_ms
