"""Stands in for calibration: over minutes, a reader's gaze averages near the middle of the screen."""

import numpy as np

from readlight.sensors.camera.gaze_model import Estimate
from readlight.sensors.camera.geometry import Floats

# Standard deviations about the middle, in screens: of a person's long-run mean, and of a single look.
_HABIT, _LOOK = 0.15, 0.26
_LOOK_LASTS_S = 20.0
_MEMORY_S = 300.0
# Gaze further than this many standard deviations beyond the edge is taken to be elsewhere, and is not averaged.
_REACH = 2.5


class Centring:
    """Shifts estimates by the part of their mean offset that the model's own doubt explains."""

    def __init__(self, size_mm: Floats) -> None:
        self._size_mm = size_mm
        self._seen_s = 0.0
        self._offset_mm = np.zeros(2)

    def correct(self, estimate: Estimate, seconds: float) -> Estimate:
        doubt_mm2 = np.diag(estimate.doubt_mm2)
        offset_mm = estimate.point_mm - self._size_mm / 2
        if (np.abs(offset_mm) < self._size_mm / 2 + _REACH * np.sqrt(doubt_mm2)).all():
            self._seen_s = min(self._seen_s + seconds, _MEMORY_S)
            self._offset_mm += (offset_mm - self._offset_mm) * seconds / self._seen_s
        wander_mm2 = self._size_mm**2 * (_HABIT**2 + _LOOK**2 / (1 + self._seen_s / _LOOK_LASTS_S))
        share = doubt_mm2 / (doubt_mm2 + wander_mm2)
        return estimate._replace(
            point_mm=estimate.point_mm - share * self._offset_mm, doubt_mm2=np.diag(doubt_mm2 * (1 - share))
        )
