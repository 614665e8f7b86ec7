"""One camera's reader across screens and restarts: samples, calibrations and the resting face, kept in the store."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Annotated, NamedTuple

import msgspec

from readlight.errors import ReadlightError
from readlight.protocol.events import Screen, Time
from readlight.sensors.camera.calibration import Dot, calibrate, check, is_useful
from readlight.sensors.camera.centring import Centring
from readlight.sensors.camera.clicks import AFTER_CLICK_MS, BEFORE_CLICK_MS, learn_from_typing
from readlight.sensors.camera.concentration import RestingFace
from readlight.sensors.camera.gaze_model import GazeModel, Look
from readlight.sensors.camera.gazing import Gazer
from readlight.sensors.camera.geometry import Display, Floats, likely_display
from readlight.sensors.camera.learned import Learned, as_json, from_json
from readlight.sensors.camera.messages import Eyes, Observation
from readlight.sensors.camera.quality import Quality, quality_of
from readlight.sensors.camera.sampling import Sampler
from readlight.sensors.camera.use import Screenful, Target
from readlight.settings.camera import GazeMethod
from readlight.store import calibrations
from readlight.store.calibrations import Accuracy
from readlight.store.database import Store
from readlight.store.gaze import GazeSample

# A minute at the fastest rate: enough for a calibration, and for clicks that arrive late.
_FRAMES_REMEMBERED = 1_800
_FEWEST_DOTS, _FEWEST_CHECKS, _FEWEST_FRAMES = 4, 2, 2
_LEAST_CENTRING_S = 5.0

Fraction = Annotated[float, msgspec.Meta(ge=0, le=1)]


class ShownDot(msgspec.Struct):
    """A dot at these fractions of the screen, and the time for which the eyes should have been on it."""

    x: Fraction
    y: Fraction
    start_ms: Time
    end_ms: Time


class Outcome(NamedTuple):
    accuracy: Accuracy
    kept: bool


class CameraSession:
    def __init__(self, store: Store, camera: str, method: GazeMethod = "default") -> None:
        self.camera, self.method = camera, method
        self._store = store
        remembered = calibrations.resting_face(store, camera)
        self._rest = RestingFace.from_json(remembered)
        self._rest_is_stored = remembered is not None
        self._recent: deque[tuple[int, Eyes]] = deque(maxlen=_FRAMES_REMEMBERED)
        self._samplers: dict[Screen, Sampler] = {}
        self._centring_saved_ms: dict[Screen, int] = {}

    def remember(self, observation: Observation) -> None:
        """Keeps the eyes in memory for a while, since a click or a dot is only heard of afterwards."""
        if observation.eyes:
            self._recent.append((observation.t_ms, observation.eyes))

    def sample(
        self, screen: Screen, observation: Observation, screenful: Screenful | None = None, *, learning: bool = True
    ) -> GazeSample:
        sampler = self._sampler(screen)
        sampler.gazer.learning = learning
        return sampler.sample(observation, screenful)

    def click(self, screen: Screen, t_ms: int, x: float, y: float) -> bool:
        """Whether a click, or the end of a selection, at these fractions of the screen was learned from."""
        return self._learn(Target(screen, t_ms, x, y), self.gazer(screen).clicks.learn)

    def typed(self, screen: Screen, t_ms: int, x: float, y: float) -> bool:
        """Whether a key pressed with the caret at these fractions of the screen was learned from."""
        return self._learn(Target(screen, t_ms, x, y), learn_from_typing)

    def calibrate(
        self, screen: Screen, display: Display, dots: Sequence[ShownDot], checks: Sequence[ShownDot]
    ) -> Outcome:
        taught, fresh = self._seen(display, dots), self._seen(display, checks)
        if len(taught) < _FEWEST_DOTS or len(fresh) < _FEWEST_CHECKS:
            raise ReadlightError(
                f"The camera saw your eyes during only {len(taught) + len(fresh)} of {len(dots) + len(checks)} dots. "
                "Check the outline of your face, and try again."
            )
        checked, accuracy = check(calibrate(display, taught), fresh)
        if kept := is_useful(accuracy, fresh, self._stored(screen).model):
            # Having been measured on, the fresh dots teach too. The expected error stays the measured one.
            saved = as_json(Learned(replace(checked, mean=calibrate(display, [*taught, *fresh]).mean), Centring()))
            calibrations.save_checked(self._store, self.camera, screen, saved, fresh[-1][-1].t_ms, accuracy)
            self.reload()
        return Outcome(accuracy, kept)

    def quality(self, screen: Screen, t_ms: int) -> Quality:
        found = calibrations.calibration_of(self._store, self.camera, screen)
        return quality_of(self.gazer(screen), found.check if found else None, t_ms)

    def gazer(self, screen: Screen) -> Gazer:
        return self._sampler(screen).gazer

    def reload(self) -> None:
        """After a change to the stored calibrations."""
        self._samplers.clear()

    def save_centring(self) -> None:
        for screen, sampler in self._samplers.items():
            model, centring = sampler.gazer.model, sampler.gazer.centring
            if centring.seen_s >= _LEAST_CENTRING_S and centring.seen_ms != self._centring_saved_ms[screen]:
                calibrations.save_model(self._store, self.camera, screen, as_json(Learned(model, centring)))
                self._centring_saved_ms[screen] = centring.seen_ms

    def save_resting_face(self) -> None:
        if self._rest.cues:
            calibrations.save_resting_face(self._store, self.camera, msgspec.json.encode(self._rest.cues).decode())
            self._rest_is_stored = True

    def was_erased(self) -> bool:
        """Whether another process has had the store forget this reader, whom this must then not write back."""
        return self._rest_is_stored and calibrations.resting_face(self._store, self.camera) is None

    def _sampler(self, screen: Screen) -> Sampler:
        if screen not in self._samplers:
            model, centring = self._stored(screen)
            self._samplers[screen] = Sampler(Gazer(model, centring, self.method), self._rest)
            self._centring_saved_ms[screen] = centring.seen_ms
        return self._samplers[screen]

    def _stored(self, screen: Screen) -> Learned:
        found = calibrations.calibration_of(self._store, self.camera, screen)
        return from_json(found.model_json) if found else Learned(GazeModel.average(likely_display(screen)), Centring())

    def _learn(self, target: Target, learn: Callable[[GazeModel, Sequence[Look]], GazeModel | None]) -> bool:
        screen, t_ms, x, y = target
        gazer = self.gazer(screen)
        if self.method == "paper" or not (0 <= x <= 1 and 0 <= y <= 1):
            return False
        frames = self._looks(t_ms - BEFORE_CLICK_MS, t_ms + AFTER_CLICK_MS, gazer.model.display.size_mm * (x, y))
        if (model := learn(gazer.model, frames)) is None:
            return False
        gazer.model = model
        calibrations.save_after_click(self._store, self.camera, screen, as_json(Learned(model, gazer.centring)))
        return True

    def _seen(self, display: Display, dots: Sequence[ShownDot]) -> list[Dot]:
        looks = [self._looks(dot.start_ms, dot.end_ms, display.size_mm * (dot.x, dot.y)) for dot in dots]
        return [frames for frames in looks if len(frames) >= _FEWEST_FRAMES]

    def _looks(self, start_ms: int, end_ms: int, target_mm: Floats) -> list[Look]:
        return [Look(t_ms, eyes, target_mm) for t_ms, eyes in self._recent if start_ms <= t_ms <= end_ms]
