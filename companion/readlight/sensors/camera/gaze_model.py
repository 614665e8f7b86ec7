"""How one person's eyes, seen by one camera, point at one screen: a belief that starts from average anatomy."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from readlight.sensors.camera.geometry import Display, Floats, point_looked_at, ray_to, sight_axes
from readlight.sensors.camera.messages import Eyes

# How far a pupil moves, in eye spans, for a unit sine of gaze. The lids hide some of the vertical movement.
_PUPIL_TRAVEL = (0.15, 0.135)
# What no calibration removes from one fixation, as sines, along the line of the eyes and across it.
FIXATION_NOISE = np.array([0.018, 0.03])

# The parameters: for each of the two sines a weight on each of `terms`, then the camera's shift from its stated place.
TERMS = 5
_AVERAGE = np.array([*(0, 1, 0, 0, 0), *(0, 0, 1, 0, 0), *(0, 0)], dtype=np.float64)
_SPREAD = np.array([*(0.06, 0.3, 0.1, 0.2, 0.05), *(0.15, 0.1, 0.4, 0.05, 0.2), *(30, 30)])


class Estimate(NamedTuple):
    """A point from the screen's top left corner. `doubt_mm2` is the covariance that comes from the parameters."""

    point_mm: Floats
    doubt_mm2: Floats
    noise_mm2: Floats


@dataclass(frozen=True)
class GazeModel:
    """A Gaussian over the parameters. Head position is not among them: the geometry takes care of it."""

    display: Display
    mean: Floats
    covariance: Floats

    @classmethod
    def average(cls, display: Display) -> "GazeModel":
        return cls(display, _AVERAGE, np.diag(_SPREAD**2))

    def estimate(self, eyes: Eyes) -> Estimate:
        from_camera_mm = point_looked_at(eyes, self.mean[:-2].reshape(2, TERMS) @ terms(eyes))
        slope, noise_mm2 = sensitivity(eyes, from_camera_mm)
        return Estimate(from_camera_mm + self.camera_mm, slope @ self.covariance @ slope.T, noise_mm2)

    @property
    def camera_mm(self) -> Floats:
        return self.display.camera_mm + self.mean[-2:]


def terms(eyes: Eyes) -> Floats:
    return np.array([1.0, eyes.pupil[0] / _PUPIL_TRAVEL[0], eyes.pupil[1] / _PUPIL_TRAVEL[1], *eyes.facing])


def mm_per_sine(eyes: Eyes, from_camera_mm: Floats) -> Floats:
    """How a point on the screen moves with the two sines of gaze, near the given point."""
    ray, axes = ray_to(eyes, from_camera_mm), sight_axes(eyes)[:2]
    length = math.hypot(*ray)
    sines_per_mm = (axes[:, :2] - np.outer(axes @ ray, ray[:2]) / length**2) / length
    return np.asarray(np.linalg.pinv(sines_per_mm))


def sensitivity(eyes: Eyes, from_camera_mm: Floats) -> tuple[Floats, Floats]:
    """How the estimate near a point moves with each parameter, and the covariance of one fixation there."""
    scale = mm_per_sine(eyes, from_camera_mm)
    slope = np.hstack([np.outer(scale, terms(eyes)).reshape(2, 2 * TERMS), np.eye(2)])
    return slope, scale * FIXATION_NOISE**2 @ scale.T


def expected_distance(covariance: Floats) -> float:
    """The mean distance from the centre of a round two-dimensional Gaussian with the same total variance."""
    return math.sqrt(math.pi / 4 * np.trace(covariance))
