"""From eyes to a point on one screen, with an expected error that follows all that is known of them."""

import numpy as np

from readlight.sensors.camera.centring import ANYWHERE, Centring
from readlight.sensors.camera.clicks import ClickLearner
from readlight.sensors.camera.gaze_model import SEATED, Estimate, GazeModel
from readlight.sensors.camera.geometry import Floats
from readlight.sensors.camera.messages import Eyes
from readlight.sensors.camera.overshoot import Overshoot
from readlight.sensors.camera.smoothing import Smoother
from readlight.sensors.camera.trust import onto_edge
from readlight.sensors.camera.use import Screenful
from readlight.settings.camera import GazeMethod

_LONGEST_FRAME_MS = 200
# Drift and centring are slow, and cost more to work out than a frame's gaze.
_REVISED_EVERY_MS = 1_000
# Staying on one screenful may be staying on one paragraph, so after a while it says less of the middle.
_FRESH_MS, _STALE_WEIGHT = 10_000, 0.25
# Whoever has just scrolled is looking at the screen, wherever their gaze seems to be. No eyes are a screen off.
_SURELY_READING_MS, _FURTHEST_SCREENS = 3_000, 1.0
# In distances from the screen. However rough gaze is, 12 degrees past the edge is a keyboard, a phone or a window.
_MOST_ERROR_AT_EDGE = 0.11


class Gazer:
    """`model` holds what known targets have taught, and `centring` what the text has. "paper" uses neither."""

    def __init__(self, model: GazeModel, centring: Centring | None = None, method: GazeMethod = "default") -> None:
        self.model, self.centring, self.method = model, centring or Centring(), method
        self.clicks, self.learning = ClickLearner(), True
        self._smoother, self._overshoot = Smoother(), Overshoot(model.display.size_mm)
        self._gazed_ms = 0
        self._last_on_screen: Eyes | None = None
        self._revised: tuple[int, GazeModel] | None = None
        self._in_use, self._shift_mm2 = model, np.zeros((2, 2))

    def gaze(self, t_ms: int, eyes: Eyes, screenful: Screenful | None = None) -> tuple[float, float, float]:
        """x and y as fractions of the screen, and the expected error as one of its width."""
        step_ms, self._gazed_ms = max(t_ms - self._gazed_ms, 1), t_ms
        estimate, size_mm = self._estimate(t_ms, eyes), self.model.display.size_mm
        error_mm = self._with_shift(estimate).error_mm
        point_mm = self._smoother.smooth(estimate, step_ms)
        most_mm = _MOST_ERROR_AT_EDGE * eyes.position_mm[2]
        point_mm, on_screen = onto_edge(point_mm, np.zeros(2), size_mm, np.minimum(error_mm, most_mm))
        x, y = (point_mm / size_mm).tolist()
        if on_screen:
            self._last_on_screen = eyes
        age_ms = t_ms - screenful.shown_ms if screenful else _SURELY_READING_MS
        within_reach = max(abs(x - 0.5), abs(y - 0.5)) < 0.5 + _FURTHEST_SCREENS
        if self.method == "default" and (on_screen or (within_reach and age_ms < _SURELY_READING_MS)):
            seconds, weight = min(step_ms, _LONGEST_FRAME_MS) / 1000, 1 if age_ms < _FRESH_MS else _STALE_WEIGHT
            if self.learning:
                self.centring.see(t_ms, eyes, screenful.text if screenful else ANYWHERE, weight * seconds)
            self._overshoot.see(estimate, seconds)
        return x, y, error_mm / self.model.display.width_mm

    def usual_error_mm(self, t_ms: int) -> float:
        """Of the latest eyes that were on the screen, or else of those of a typical moment."""
        return self._with_shift(self._estimate(t_ms, self._last_on_screen or self.centring.eyes or SEATED)).error_mm

    @property
    def shift_mm2(self) -> Floats:
        """The text, the edges and clicks are witnesses of one shift, so the largest counts."""
        return max(self._shift_mm2, self._overshoot.shift_mm2, self.clicks.shift_mm2, key=np.trace)

    def _estimate(self, t_ms: int, eyes: Eyes) -> Estimate:
        revised = self._revised
        if revised is None or revised[1] is not self.model or abs(t_ms - revised[0]) >= _REVISED_EVERY_MS:
            self._revised = t_ms, self.model
            self._in_use, self._shift_mm2 = self._revise(t_ms, eyes)
        return self._in_use.estimate(eyes)

    def _with_shift(self, estimate: Estimate) -> Estimate:
        return estimate._replace(doubt_mm2=estimate.doubt_mm2 + self.shift_mm2)

    def _revise(self, t_ms: int, eyes: Eyes) -> tuple[GazeModel, Floats]:
        if self.method == "paper":
            return GazeModel.head_pose(self.model.display), np.zeros((2, 2))
        if self.model.learned_ms is None:
            return self.centring.correct(GazeModel.average(self.model.display, eyes))
        return self.centring.correct(self.model.at(t_ms))
