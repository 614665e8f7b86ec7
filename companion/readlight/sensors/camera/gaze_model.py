"""How one person's eyes, seen by one camera, point at one screen: a belief that starts from average anatomy."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from readlight.sensors.camera.geometry import Display, Floats, point_looked_at, ray_to, sight_axes, sines_towards
from readlight.sensors.camera.messages import Eyes

# How far a pupil moves, in eye spans, for a unit sine of gaze. The lids hide some of the vertical movement.
_PUPIL_TRAVEL = (0.15, 0.135)
# What no calibration removes from one fixation, as sines, along the line of the eyes and across it.
FIXATION_NOISE = np.array([0.018, 0.03])

# The parameters: for each of the two sines a weight on each of `terms`, then the camera's shift from its stated place.
TERMS = 5
_AVERAGE = np.array([*(0, 1, 0, 0, 0), *(0, 0, 1, 0, 0), *(0, 0)], dtype=np.float64)
_SPREAD = np.array([*(0.06, 0.3, 0.1, 0.2, 0.05), *(0.15, 0.1, 0.4, 0.05, 0.2), *(30, 30)])
# How far the parameters wander as light and posture change, and how soon.
_DRIFT = np.array([*(0.035, 0.04, 0.02, 0.03, 0.01), *(0.05, 0.02, 0.05, 0.01, 0.03), *(0, 0)])
_DRIFT_TIME_MS = 30 * 60_000
_UNSETTLED = np.array([*(2, 0.3, 0.3, 0.3, 0.3), *(1, 0.3, 0.3, 0.3, 0.3), *(1, 1)])


class Look(NamedTuple):
    """Eyes that are taken to be on a target, which is measured from the screen's top left corner."""

    t_ms: int
    eyes: Eyes
    target_mm: Floats


class Estimate(NamedTuple):
    """A point from the screen's top left corner. `doubt_mm2` is the covariance that comes from the parameters."""

    point_mm: Floats
    doubt_mm2: Floats
    noise_mm2: Floats


@dataclass(frozen=True)
class GazeModel:
    """A Gaussian over the parameters. Head position is not among them: the geometry takes care of it.

    `learned_ms` is when it last learned from a known target, if ever. `noise_scale` is how much noisier than usual
    this reader and camera proved when checked.
    """

    display: Display
    mean: Floats
    covariance: Floats
    learned_ms: int | None = None
    noise_scale: float = 1.0

    @classmethod
    def average(cls, display: Display) -> "GazeModel":
        return cls(display, _AVERAGE, np.diag(_SPREAD**2))

    def estimate(self, eyes: Eyes) -> Estimate:
        from_camera_mm = point_looked_at(eyes, self._sines(eyes))
        slope, noise_mm2 = self._sensitivity(eyes, mm_per_sine(eyes, from_camera_mm))
        return Estimate(from_camera_mm + self.camera_mm, slope @ self.covariance @ slope.T, noise_mm2)

    def at(self, t_ms: int) -> "GazeModel":
        """Less sure, by the drift that may have built up since it last learned."""
        if self.learned_ms is None:
            return self
        drifted = -math.expm1(-max(t_ms - self.learned_ms, 0) / _DRIFT_TIME_MS)
        return replace(self, covariance=self.covariance + np.diag(drifted * _DRIFT**2))

    def unsettled(self) -> "GazeModel":
        """After a camera or a lamp has moved: still the same eyes, but anything about them may be off."""
        return replace(self, covariance=self.covariance + np.diag((_SPREAD * _UNSETTLED) ** 2))

    def learn(self, look: Look, looseness: float = 1.0) -> tuple["GazeModel", float]:
        """One step of an extended Kalman filter. Also gives the look's surprise, its squared Mahalanobis distance.

        `looseness` multiplies the noise, for a target that the eyes may only be near.
        """
        eyes, from_camera_mm = look.eyes, look.target_mm - self.camera_mm
        scale = mm_per_sine(eyes, from_camera_mm)
        # Taken at the target, the miss is linear in the weights, however wrong they are.
        miss_mm = scale @ (sines_towards(eyes, from_camera_mm) - self._sines(eyes))
        slope, noise_mm2 = self._sensitivity(eyes, scale)
        precision = np.linalg.inv(slope @ self.covariance @ slope.T + looseness**2 * noise_mm2)
        gain = self.covariance @ slope.T @ precision
        covariance = self.covariance - gain @ slope @ self.covariance
        learned = replace(
            self, mean=self.mean + gain @ miss_mm, covariance=(covariance + covariance.T) / 2, learned_ms=look.t_ms
        )
        return learned, float(miss_mm @ precision @ miss_mm)

    def _sines(self, eyes: Eyes) -> Floats:
        return self.mean[:-2].reshape(2, TERMS) @ terms(eyes)

    def _sensitivity(self, eyes: Eyes, scale: Floats) -> tuple[Floats, Floats]:
        """How the estimate moves with each parameter, and the covariance of one fixation."""
        slope = np.hstack([np.outer(scale, terms(eyes)).reshape(2, 2 * TERMS), np.eye(2)])
        return slope, scale * (self.noise_scale * FIXATION_NOISE) ** 2 @ scale.T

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
    return np.asarray(np.linalg.inv(sines_per_mm))


def expected_distance(covariance: Floats) -> float:
    """The mean distance from the centre of a round two-dimensional Gaussian with the same total variance."""
    return math.sqrt(math.pi / 4 * np.trace(covariance))
