"""Averages gaze within a fixation, and follows a jump at once."""

import math

import numpy as np

from readlight.sensors.camera.gaze_model import Estimate
from readlight.sensors.camera.geometry import Floats

_SETTLING_MS = 120.0
# A step of this many standard deviations of a fixation's noise is as likely a saccade as not.
_JUMP = 2.5


class Smoother:
    def __init__(self) -> None:
        self._point_mm: Floats | None = None

    def smooth(self, estimate: Estimate, step_ms: float) -> Floats:
        """`step_ms` is the time since the last estimate. After a long gap nothing of that one remains."""
        if self._point_mm is None:
            self._point_mm = estimate.point_mm
        step_mm = estimate.point_mm - self._point_mm
        size = float(np.sum(step_mm**2 / np.diag(estimate.noise_mm2))) / _JUMP**2
        kept = math.exp(-step_ms / _SETTLING_MS) / (1 + size**2)
        self._point_mm = estimate.point_mm - kept * step_mm
        return self._point_mm
