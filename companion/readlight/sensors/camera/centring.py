"""Learning from where the text is: over many screenfuls, a reader's gaze averages near the middle of it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from readlight.sensors.camera.gaze_model import GazeModel, Look, as_row, from_row
from readlight.sensors.camera.geometry import Floats
from readlight.sensors.camera.messages import Eyes, Pair

# A person's long-run mean lies this many of the text's standard deviations from its middle.
_HABIT = 0.5
# Reading for this long is worth one look at a word chosen by chance.
_LOOK_LASTS_S = 40.0
_MEMORY_S = 600.0
# After a pause the light may be another, so what was learned gives way sooner.
_PAUSE_MS, _KEPT_AFTER_PAUSE_S = 30 * 60_000, 180.0
# A mean that misses by more than this many standard deviations shows that something has shifted.
_EXPLICABLE = 1.5


class Text(NamedTuple):
    """The mean and standard deviation of the words' places, as fractions of the screen."""

    middle: Pair
    spread: Pair


ANYWHERE = Text((0.5, 0.5), (0.29, 0.29))


class Centring(Struct):
    """Running means of the eyes and of the text before them. The eyes are kept as measured, so they suit any model."""

    means: list[float] = []
    seen_s: float = 0.0
    seen_ms: int = 0

    @property
    def eyes(self) -> Eyes | None:
        return from_row(self.means[4:]) if self.means else None

    def see(self, t_ms: int, eyes: Eyes, text: Text, seconds: float) -> None:
        if t_ms - self.seen_ms > _PAUSE_MS:
            self.seen_s = min(self.seen_s, _KEPT_AFTER_PAUSE_S)
        self.seen_s, self.seen_ms = min(self.seen_s + seconds, _MEMORY_S), t_ms
        row, share = [*text.middle, *text.spread, *as_row(eyes)], seconds / self.seen_s
        self.means = [mean + share * (new - mean) for mean, new in zip(self.means or row, row, strict=True)]

    def correct(self, model: GazeModel) -> tuple[GazeModel, Floats]:
        """The model, moved as far as its own doubt allows. Also the covariance of a shift that no doubt explains."""
        if (eyes := self.eyes) is None:
            return model, np.zeros((2, 2))
        middle_mm, spread_mm = np.reshape(self.means[:4], (2, 2)) * model.display.size_mm
        wander_mm = spread_mm * np.sqrt(_HABIT**2 + _LOOK_LASTS_S / self.seen_s)
        look = Look(self.seen_ms, eyes, middle_mm)
        mean = model.estimate(eyes)
        explicable_mm2 = _EXPLICABLE**2 * (np.diag(mean.doubt_mm2) + wander_mm**2)
        shift_mm2 = np.diag(np.maximum((mean.point_mm - middle_mm) ** 2 - explicable_mm2, 0))
        return replace(model.learn(look, wander_mm)[0], learned_ms=model.learned_ms), shift_mm2
