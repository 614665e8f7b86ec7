"""The error of a real webcam tracker, to add to exact simulated gaze.

The figures are fitted to the accuracy checks of WebQAmGaze (Ribeiro et al., CC BY 4.0), in which people looked at five
known dots while WebGazer followed them. `python -m tests.benchmarks.bench_webcam_error` fits them again.
"""

import math
import random
from typing import NamedTuple


class AxisError(NamedTuple):
    """Along one axis, in fractions of the screen: seen = 0.5 + gain * (true - 0.5) + offset + wander + jitter.

    Gain and offset are drawn once for each person. Wander and jitter are normal, and each loses its memory over time.
    """

    gain: float
    gain_sd: float
    offset: float
    offset_sd: float
    wander_sd: float
    jitter_sd: float
    jitter_ms: float


X_ERROR = AxisError(
    gain=0.763, gain_sd=0.199, offset=0.0, offset_sd=0.0305, wander_sd=0.0537, jitter_sd=0.0395, jitter_ms=393
)
Y_ERROR = AxisError(
    gain=0.621, gain_sd=0.322, offset=-0.0118, offset_sd=0.0535, wander_sd=0.0701, jitter_sd=0.0591, jitter_ms=401
)
# The time from one dot to the next, over which the wander was measured.
WANDER_MS = 3_000


class SimulatedTracker:
    """One person before one webcam. Times must not go back."""

    def __init__(self, rng: random.Random) -> None:
        self._axes = _Axis(X_ERROR, rng), _Axis(Y_ERROR, rng)

    def see(self, t_ms: int, x: float, y: float) -> tuple[float, float]:
        return self._axes[0].see(t_ms, x), self._axes[1].see(t_ms, y)


class _Axis:
    def __init__(self, error: AxisError, rng: random.Random) -> None:
        self._error, self._rng = error, rng
        self._gain, self._offset = rng.gauss(error.gain, error.gain_sd), rng.gauss(error.offset, error.offset_sd)
        self._last_ms = -math.inf
        self._wander = self._jitter = 0.0

    def see(self, t_ms: int, true: float) -> float:
        elapsed_ms, self._last_ms = t_ms - self._last_ms, t_ms
        self._wander = self._next(self._wander, self._error.wander_sd, elapsed_ms / WANDER_MS)
        self._jitter = self._next(self._jitter, self._error.jitter_sd, elapsed_ms / self._error.jitter_ms)
        return 0.5 + self._gain * (true - 0.5) + self._offset + self._wander + self._jitter

    def _next(self, value: float, sd: float, lifetimes: float) -> float:
        """One step of an Ornstein-Uhlenbeck process, which is exact for a step of any length."""
        kept = math.exp(-lifetimes)
        return kept * value + self._rng.gauss(0, sd * math.sqrt(1 - kept**2))
