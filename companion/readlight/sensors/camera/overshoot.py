"""Noticing a shift with no help from the reader: their gaze keeps falling past one edge of the screen."""

import numpy as np

from readlight.sensors.camera.gaze_model import Estimate
from readlight.sensors.camera.geometry import Floats

_MEMORY_S = 40.0


class Overshoot:
    def __init__(self, size_mm: Floats) -> None:
        self._size_mm = size_mm
        self._mean_mm = np.zeros(2)

    def see(self, estimate: Estimate, seconds: float) -> None:
        """Only what the estimate's own error does not explain counts. Misses of opposite edges cancel."""
        slack_mm = np.sqrt(np.diag(estimate.doubt_mm2 + estimate.noise_mm2))
        past_mm = estimate.point_mm - estimate.point_mm.clip(-slack_mm, self._size_mm + slack_mm)
        self._mean_mm += (past_mm - self._mean_mm) * seconds / _MEMORY_S

    @property
    def shift_mm2(self) -> Floats:
        """Even looking over a length L, shifted by d, passes the edge by d² / 2L on average."""
        return np.diag(2 * self._size_mm * np.abs(self._mean_mm))
