"""Calibration from ordinary clicks: people mostly look at what they press."""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from readlight.protocol.events import Clicked, WindowPlaced
from readlight.sensors.camera.calibration import typical_look
from readlight.sensors.camera.gaze_model import GazeModel, Look, terms

# The eyes arrive before the press, and often leave with it.
BEFORE_CLICK_MS, AFTER_CLICK_MS = 400, 50

_FEWEST_FRAMES = 2
# In sines of gaze, from the median frame to the median of all: about three degrees.
_MOST_UNREST = 0.05
# Eyes rest near a link, and not exactly on the pointer.
_LOOSENESS = 1.3
# Chi-squared with two degrees of freedom exceeds this once in 100 times.
_PLAUSIBLE = 9.2
_DOUBTS_KEPT, _DOUBTS_TO_CONVINCE = 6, 4
# Pressing one button again and again while looking elsewhere must not pass for agreement.
_LEAST_APART_MM = 25.0


class ClickLearner:
    """Learns from a click that lands where the model half expects, and doubts any other.

    Doubted clicks that agree with each other show that it is the model that is wrong, as when the camera was knocked.
    A model that has never learned expects nothing, and so waits for such agreement too.
    """

    def __init__(self) -> None:
        self._doubted: deque[Look] = deque(maxlen=_DOUBTS_KEPT)

    def learn(self, model: GazeModel, frames: Sequence[Look]) -> GazeModel | None:
        """`frames` are the open eyes around one click. None if the click is rejected."""
        if len(frames) < _FEWEST_FRAMES or not _steady(frames):
            return None
        look = typical_look(frames)
        model = model.at(look.t_ms)
        if model.learned_ms is not None:
            learned, surprise = model.learn(look, _LOOSENESS)
            if surprise < _PLAUSIBLE:
                if self._doubted:
                    self._doubted.popleft()
                return learned
            model = model.unsettled()
        self._doubted.append(look)
        return self._agreement(model)

    def _agreement(self, model: GazeModel) -> GazeModel | None:
        *earlier, newest = self._doubted
        model, surprise = model.learn(newest, _LOOSENESS)
        if surprise >= _PLAUSIBLE:
            return None
        agreeing = [newest]
        for look in reversed(earlier):
            learned, surprise = model.learn(look._replace(t_ms=newest.t_ms), _LOOSENESS)
            apart = all(math.dist(look.target_mm, other.target_mm) > _LEAST_APART_MM for other in agreeing)
            if apart and surprise < _PLAUSIBLE:
                model = learned
                agreeing.append(look)
        if len(agreeing) < _DOUBTS_TO_CONVINCE:
            return None
        self._doubted.clear()
        return model


def place_on_screen(click: Clicked, window: WindowPlaced) -> tuple[float, float]:
    """As fractions of the screen that holds the window."""
    screen = window.screen
    x_screen_px = window.origin_x_screen_px + click.x_client_px * window.pixel_ratio - screen.left_screen_px
    y_screen_px = window.origin_y_screen_px + click.y_client_px * window.pixel_ratio - screen.top_screen_px
    return x_screen_px / screen.width_screen_px, y_screen_px / screen.height_screen_px


def _steady(frames: Sequence[Look]) -> bool:
    pupils = np.array([terms(frame.eyes)[1:3] for frame in frames])
    return bool(np.median(np.linalg.norm(pupils - np.median(pupils, axis=0), axis=1)) < _MOST_UNREST)
