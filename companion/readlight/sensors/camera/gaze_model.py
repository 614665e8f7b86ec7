"""How one person's eyes, seen by one camera, point at one screen: a belief that starts from average anatomy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from readlight.sensors.camera.geometry import Display, Floats, point_looked_at, ray_to, sight_axes, sines_towards
from readlight.sensors.camera.messages import Eyes

# How far a pupil moves, in eye spans, for a unit sine of gaze, where the lids hide none of it. Then how far lids drop.
_PUPIL_TRAVEL = (0.15, 0.135)
_LID_TRAVEL = 0.066
# What no calibration removes from one fixation, as sines, along the line of the eyes and across it.
FIXATION_NOISE = np.array([0.018, 0.03])
# That is for a still head in good light. Others are taken to be this much noisier, until they are measured.
_STRANGER_NOISE_SCALE = 2.0
NOISE_SCALE_LIMITS = (0.7, 5.0)
SEATED = Eyes((0, 40, 550), 0, (0, 0.01), (0, 0.1))

# The parameters: for each of the two sines a weight on each of `terms`, then the camera's shift from its stated place.
TERMS = 6
# Most people's pupils show only part of a look down, so the best guess for a stranger starts below the camera, and
# takes this part of the way to the screen's middle for granted. docs/how-it-works/gaze.md derives the numbers.
_AVERAGE = np.array([*(-0.05, 1.05, 0, 0, 0, 0), *(0.185, 0, 0.8, 0, 0, 0.25), *(0, 0)])
_TOWARDS_MIDDLE, _TRAVEL_SPREAD = 0.15, 0.35
_SPREAD = np.array([*(0.06, 0.3, 0.1, 0.2, 0.05, 0), *(0.09, 0.1, 0.55, 0.05, 0.2, 0.2), *(30, 30)])
_BEFORE_DOTS = np.array([*(-0.03, 1, 0, 0, 0, 0), *(0.15, 0, 1.05, 0, 0, 0.1), *(0, 0)])
_BEFORE_DOTS_SPREAD = np.array([*(0.06, 0.3, 0.1, 0.2, 0.05, 0), *(0.15, 0.1, 0.5, 0.05, 0.2, 0.15), *(30, 30)])
# How far the parameters wander, and how soon: as posture changes in one sitting, and light from one to the next.
_DRIFTS = [
    (np.array([*(0.035, 0.04, 0.02, 0.03, 0.01, 0), *(0.05, 0.02, 0.05, 0.01, 0.03, 0.02), *(0, 0)]), 30 * 60_000),
    (np.array([*(0.05, 0.04, 0.02, 0.03, 0.01, 0), *(0.08, 0.02, 0.1, 0.01, 0.03, 0.02), *(0, 0)]), 8 * 3_600_000),
]
_UNSETTLED = np.array([*(2, 0.3, 0.3, 0.3, 0.3, 0.3), *(1.7, 0.3, 0.3, 0.3, 0.3, 0.3), *(1, 1)])

# Gaze from head pose alone: the ray along the face. Faces that look into a lens point this far from it, and the eyes
# of a reader roam this many times a fixation's noise while the head stays still.
_HEAD_POSE = np.array([*(0, 0, 0, 1, 0, 0), *(0, 0, 0, 0, 1, 0), *(0, 0)], dtype=np.float64)
_HEAD_POSE_SPREAD = np.array([*(0.04, 0, 0, 0, 0, 0), *(0.09, 0, 0, 0, 0, 0), *(30, 30)])
_HEAD_POSE_NOISE_SCALE = 7.0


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

    @property
    def error_mm(self) -> float:
        return expected_distance(self.doubt_mm2 + self.noise_mm2)


@dataclass(frozen=True)
class GazeModel:
    """A Gaussian over the parameters. Head position is not among them: the geometry takes care of it.

    `learned_ms` is when it last learned from a known target, if ever. `noise_scale` is how much noisier than usual
    this reader and camera have proved.
    """

    display: Display
    mean: Floats
    covariance: Floats
    learned_ms: int | None = None
    noise_scale: float = 1.0

    @classmethod
    def average(cls, display: Display, eyes: Eyes = SEATED) -> "GazeModel":
        """Of the eyes, only their place matters: the further down they must look, the more people differ."""
        down = sines_towards(eyes, display.size_mm / 2 - display.camera_mm)[1]
        mean, spread = _AVERAGE.copy(), _SPREAD.copy()
        mean[TERMS] += _TOWARDS_MIDDLE * down
        spread[TERMS] = math.hypot(spread[TERMS], _TRAVEL_SPREAD * down)
        return cls(display, mean, np.diag(spread**2), noise_scale=_STRANGER_NOISE_SCALE)

    @classmethod
    def before_dots(cls, display: Display) -> "GazeModel":
        """Dots tell the pupils' offset, so the lids count for less. The check after them measures the noise."""
        return cls(display, _BEFORE_DOTS, np.diag(_BEFORE_DOTS_SPREAD**2))

    @classmethod
    def head_pose(cls, display: Display) -> "GazeModel":
        """Xu, Jiang and Lau, section 3.1: where the face points, with no calibration."""
        return cls(display, _HEAD_POSE, np.diag(_HEAD_POSE_SPREAD**2), noise_scale=_HEAD_POSE_NOISE_SCALE)

    def estimate(self, eyes: Eyes) -> Estimate:
        point_mm, size_mm = point_looked_at(eyes, self._sines(eyes)) + self.camera_mm, self.display.size_mm
        # The error is that of a look at the screen. A stranger's may really be anywhere on it.
        likely_mm = size_mm / 2 if self.learned_ms is None else point_mm.clip(0, size_mm)
        slope, noise_mm2 = self._sensitivity(eyes, mm_per_sine(eyes, likely_mm - self.camera_mm))
        return Estimate(point_mm, slope @ self.covariance @ slope.T, noise_mm2)

    def at(self, t_ms: int) -> "GazeModel":
        """Less sure, by the drift that may have built up since it last learned."""
        if self.learned_ms is None:
            return self
        since_ms = max(t_ms - self.learned_ms, 0)
        drifted = sum(-math.expm1(-since_ms / time_ms) * drift**2 for drift, time_ms in _DRIFTS)
        return replace(self, covariance=self.covariance + np.diag(drifted))

    def unsettled(self) -> "GazeModel":
        """After a camera or a lamp has moved: still the same eyes, but anything about them may be off."""
        return replace(self, covariance=self.covariance + np.diag((_SPREAD * _UNSETTLED) ** 2))

    def learn(self, look: Look, spread_mm: Floats | float = 0.0) -> tuple["GazeModel", float]:
        """One step of an extended Kalman filter. Also gives the look's surprise, its squared Mahalanobis distance.

        `spread_mm` is how far from the target the eyes may really be, as a standard deviation for both axes or each.
        """
        eyes, from_camera_mm = look.eyes, look.target_mm - self.camera_mm
        scale = mm_per_sine(eyes, from_camera_mm)
        # Taken at the target, the miss is linear in the weights, however wrong they are.
        miss_mm = scale @ (sines_towards(eyes, from_camera_mm) - self._sines(eyes))
        slope, noise_mm2 = self._sensitivity(eyes, scale)
        precision = np.linalg.inv(slope @ self.covariance @ slope.T + noise_mm2 + np.eye(2) * spread_mm**2)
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
    pupil_x, pupil_y = eyes.pupil[0] / _PUPIL_TRAVEL[0], eyes.pupil[1] / _PUPIL_TRAVEL[1]
    return np.array([1.0, pupil_x, pupil_y, *eyes.facing, eyes.lid_drop / _LID_TRAVEL])


def as_row(eyes: Eyes) -> list[float]:
    """For averaging. `from_row` undoes it."""
    return [*eyes.position_mm, eyes.roll_rad, *eyes.pupil, *eyes.facing, eyes.lid_drop]


def from_row(row: Sequence[float]) -> Eyes:
    x, y, z, roll, pupil_x, pupil_y, facing_x, facing_y, lid_drop = row
    return Eyes((x, y, z), roll, (pupil_x, pupil_y), (facing_x, facing_y), lid_drop)


def mm_per_sine(eyes: Eyes, from_camera_mm: Floats) -> Floats:
    """How a point on the screen moves with the two sines of gaze, near the given point."""
    ray, axes = ray_to(eyes, from_camera_mm), sight_axes(eyes)[:2]
    length = math.hypot(*ray)
    sines_per_mm = (axes[:, :2] - np.outer(axes @ ray, ray[:2]) / length**2) / length
    return np.asarray(np.linalg.inv(sines_per_mm))


def expected_distance(covariance: Floats) -> float:
    """The mean distance from the centre of a round two-dimensional Gaussian with the same total variance."""
    return math.sqrt(math.pi / 4 * np.trace(covariance))
