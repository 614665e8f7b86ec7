"""Calibration from ordinary use: people mostly look at what they press, select or type."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from readlight.sensors.camera.calibration import typical_look
from readlight.sensors.camera.gaze_model import NOISE_SCALE_LIMITS, GazeModel, Look, terms

# The eyes arrive before the press, and often leave with it.
BEFORE_CLICK_MS, AFTER_CLICK_MS = 400, 50

_FEWEST_FRAMES = 2
# In sines of gaze, from the median frame to the median of all: about three degrees.
_MOST_UNREST = 0.05
# Eyes rest near a link, and not exactly on the pointer. A caret's place is known less well.
_CLICK_SPREAD_MM, _CARET_SPREAD_MM = 10.0, 25.0
# Chi-squared with two degrees of freedom exceeds this once in 100 times.
_PLAUSIBLE = 9.2
_DOUBTS_KEPT, _DOUBTS_TO_CONVINCE = 6, 4
# The chance that the model is wrong, by the number of doubted clicks that agree.
_CHANCE_OF_SHIFT = (0.0, 0.02, 0.3, 0.8)
# Pressing one button again and again while looking elsewhere must not pass for agreement.
_LEAST_APART_MM = 25.0
# Half of all clicks are more surprising than this, if the noise is as believed and a quarter are not watched.
_USUAL_SURPRISE = 2.2
_NOISE_STEP = 1.06


class ClickLearner:
    """Learns from a click that lands where the model half expects, and doubts any other.

    Doubted clicks that agree with each other show that it is the model that is wrong, as when the camera was knocked.
    Until there are enough of them, `shift_mm2` is the covariance of the shift that they suggest. A model that has
    never learned expects nothing, and so waits for such agreement too.
    """

    def __init__(self) -> None:
        self._doubted: deque[Look] = deque(maxlen=_DOUBTS_KEPT)
        self._noise_factor = 1.0
        self.shift_mm2 = np.zeros((2, 2))

    def learn(self, model: GazeModel, frames: Sequence[Look]) -> GazeModel | None:
        """`frames` are the open eyes around one click. None if the click is rejected."""
        if (look := _rested_on(frames)) is None:
            return None
        model = model.at(look.t_ms)
        if model.learned_ms is not None:
            learned, surprise = model.learn(look, _CLICK_SPREAD_MM)
            self._noise_factor *= _NOISE_STEP if surprise > _USUAL_SURPRISE else 1 / _NOISE_STEP
            if surprise < _PLAUSIBLE:
                if self._doubted:
                    self._doubted.popleft()
                self.shift_mm2 = self.shift_mm2 / 4
                return self._with_measured_noise(learned)
        self._doubted.append(look)
        return self._agreement(model)

    def _with_measured_noise(self, model: GazeModel) -> GazeModel:
        """Clicks are watched more steadily than text is, so they never show less noise than is usual."""
        noise_scale = np.clip(model.noise_scale * self._noise_factor, min(model.noise_scale, 1), NOISE_SCALE_LIMITS[1])
        self._noise_factor = 1.0
        return replace(model, noise_scale=float(noise_scale))

    def _agreement(self, believed: GazeModel) -> GazeModel | None:
        *earlier, newest = self._doubted
        doubting = believed if believed.learned_ms is None else believed.unsettled()
        model, surprise = doubting.learn(newest, _CLICK_SPREAD_MM)
        if surprise >= _PLAUSIBLE:
            return None
        agreeing = [newest]
        for look in reversed(earlier):
            learned, surprise = model.learn(look._replace(t_ms=newest.t_ms), _CLICK_SPREAD_MM)
            apart = all(math.dist(look.target_mm, other.target_mm) > _LEAST_APART_MM for other in agreeing)
            if apart and surprise < _PLAUSIBLE:
                model = learned
                agreeing.append(look)
        if len(agreeing) < _DOUBTS_TO_CONVINCE:
            if believed.learned_ms is not None:
                miss_mm = np.mean([believed.estimate(look.eyes).point_mm - look.target_mm for look in agreeing], axis=0)
                self.shift_mm2 = _CHANCE_OF_SHIFT[len(agreeing)] * np.outer(miss_mm, miss_mm)
            return None
        self._doubted.clear()
        self._noise_factor, self.shift_mm2 = 1.0, np.zeros((2, 2))
        return model


def learn_from_typing(model: GazeModel, frames: Sequence[Look]) -> GazeModel | None:
    """Many watch their hands, always with the same miss. So typing refines a model, and never starts or doubts one."""
    if model.learned_ms is None or (look := _rested_on(frames)) is None:
        return None
    # Judged by the model as it last was: after a long drift, the keyboard would pass for the screen.
    if model.learn(look, _CARET_SPREAD_MM)[1] >= _USUAL_SURPRISE * 2:
        return None
    return model.at(look.t_ms).learn(look, _CARET_SPREAD_MM)[0]


def _rested_on(frames: Sequence[Look]) -> Look | None:
    if len(frames) < _FEWEST_FRAMES:
        return None
    pupils = np.array([terms(frame.eyes)[1:3] for frame in frames])
    unrest = np.median(np.linalg.norm(pupils - np.median(pupils, axis=0), axis=1))
    return typical_look(frames) if unrest < _MOST_UNREST else None
