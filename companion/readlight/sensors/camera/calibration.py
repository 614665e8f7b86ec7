"""Calibration from dots on the screen, and the check of it on other dots."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from readlight.sensors.camera.gaze_model import NOISE_SCALE_LIMITS, GazeModel, Look, as_row, from_row
from readlight.sensors.camera.geometry import Display, Floats, ray_to
from readlight.store.calibrations import Accuracy

# The frames during one dot.
Dot = Sequence[Look]

# Frames this close together share most of their error, so they count as one fixation.
_FRAMES_A_FIXATION = 8
# Chi-squared with two degrees of freedom exceeds this once in 3,000 times.
_UNBELIEVABLE = 16.0
_FEWEST_DOTS_TO_DOUBT = 5
_SURELY_USEFUL_DEG = 6.0
# Of the error of one who stares at the middle throughout.
_MOST_OF_STARING = 0.8


def typical_look(looks: Sequence[Look]) -> Look:
    """The median of each measurement, which a stray frame does not move."""
    return looks[-1]._replace(eyes=from_row(np.median([as_row(look.eyes) for look in looks], axis=0).tolist()))


def calibrate(display: Display, dots: Sequence[Dot]) -> GazeModel:
    """Starts from average anatomy. Leaves out dots that the others show were not looked at, up to a quarter."""
    fixations = [_fixations(dot) for dot in dots if dot]
    average = GazeModel.before_dots(display) if fixations else GazeModel.average(display)
    for _ in range(len(fixations) // 4):
        if len(fixations) < _FEWEST_DOTS_TO_DOUBT:
            break
        surprises = [_surprise(average, fixations, index) for index in range(len(fixations))]
        if max(surprises) < _UNBELIEVABLE:
            break
        del fixations[int(np.argmax(surprises))]
    return _taught(average, fixations)


def _fixations(dot: Dot) -> list[Look]:
    count = max(round(len(dot) / _FRAMES_A_FIXATION), 1)
    return [typical_look(dot[part * len(dot) // count : (part + 1) * len(dot) // count]) for part in range(count)]


def _taught(model: GazeModel, dots: Sequence[Dot]) -> GazeModel:
    for dot in dots:
        for look in dot:
            model, _ = model.learn(look)
    return model


def _surprise(average: GazeModel, dots: Sequence[Dot], index: int) -> float:
    """Of one dot, to a model that has seen all the others."""
    model = _taught(average, [*dots[:index], *dots[index + 1 :]])
    return float(np.median([model.learn(look)[1] for look in dots[index]]))


def check(model: GazeModel, dots: Sequence[Dot]) -> tuple[GazeModel, Accuracy]:
    """Measures single unsmoothed frames on dots that the model has not seen, and makes its expected error agree."""
    errors_mm, errors_deg, steps_deg, expected_mm = [], [], [], []
    for dot in dots:
        last_ray = None
        for look in dot:
            estimate = model.estimate(look.eyes)
            ray = ray_to(look.eyes, estimate.point_mm - model.camera_mm)
            errors_mm.append(math.dist(estimate.point_mm, look.target_mm))
            errors_deg.append(_angle_deg(ray, ray_to(look.eyes, look.target_mm - model.camera_mm)))
            expected_mm.append(estimate.error_mm)
            if last_ray is not None:
                steps_deg.append(_angle_deg(ray, last_ray))
            last_ray = ray
    accuracy = Accuracy(
        error_mm=float(np.mean(errors_mm)),
        error_deg=float(np.mean(errors_deg)),
        precision_deg=float(np.sqrt(np.mean(np.square(steps_deg)))),
        distance_mm=float(np.median([look.eyes.position_mm[2] for dot in dots for look in dot])),
        dots=len(dots),
    )
    ratio = float(np.clip(accuracy.error_mm / np.mean(expected_mm), *NOISE_SCALE_LIMITS))
    return replace(model, covariance=model.covariance * ratio**2, noise_scale=model.noise_scale * ratio), accuracy


def is_useful(accuracy: Accuracy, dots: Sequence[Dot], in_use: GazeModel) -> bool:
    """A rough calibration is worth keeping if it beats the model in use, and shows that the dots were followed."""
    if accuracy.error_deg <= _SURELY_USEFUL_DEG:
        return True
    targets_mm = np.array([look.target_mm for dot in dots for look in dot])
    staring_mm = float(np.linalg.norm(targets_mm - targets_mm.mean(axis=0), axis=1).mean())
    return accuracy.error_mm < min(_MOST_OF_STARING * staring_mm, check(in_use, dots)[1].error_mm)


def _angle_deg(first: Floats, second: Floats) -> float:
    return math.degrees(math.atan2(math.hypot(*np.cross(first, second)), first @ second))
