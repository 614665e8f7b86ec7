"""One camera's reader across screens and restarts: samples, calibrations and the resting face, kept in the store."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, NamedTuple

import msgspec
import numpy as np

from readlight.errors import ReadlightError
from readlight.protocol.events import Screen, Time
from readlight.sensors.camera.calibration import Dot, calibrate, check
from readlight.sensors.camera.clicks import AFTER_CLICK_MS, BEFORE_CLICK_MS, ClickLearner
from readlight.sensors.camera.concentration import RestingFace
from readlight.sensors.camera.gaze_model import GazeModel, Look
from readlight.sensors.camera.geometry import Display, Floats, display_of, likely_diagonal_in
from readlight.sensors.camera.messages import Eyes, Observation
from readlight.sensors.camera.sampling import Sampler
from readlight.store import calibrations
from readlight.store.calibrations import Accuracy
from readlight.store.database import Store
from readlight.store.gaze import GazeSample

# Beyond this the dots were not followed, and the calibration in use is the better guess.
WORST_USEFUL_DEG = 6.0

# A minute at the fastest rate: enough for a calibration, and for clicks that arrive late.
_FRAMES_REMEMBERED = 1_800
_FEWEST_DOTS, _FEWEST_CHECKS, _FEWEST_FRAMES = 5, 3, 2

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


class _SavedModel(msgspec.Struct):
    display: Display
    mean: list[float]
    covariance: list[list[float]]
    learned_ms: int | None
    noise_scale: float


@dataclass
class _Seat:
    sampler: Sampler
    clicks: ClickLearner = field(default_factory=ClickLearner)


def saved_model(json: str) -> GazeModel:
    saved = msgspec.json.decode(json, type=_SavedModel)
    mean, covariance = np.array(saved.mean), np.array(saved.covariance)
    return GazeModel(saved.display, mean, covariance, saved.learned_ms, saved.noise_scale)


def _as_json(model: GazeModel) -> str:
    mean, covariance = model.mean.tolist(), model.covariance.tolist()
    saved = _SavedModel(model.display, mean, covariance, model.learned_ms, model.noise_scale)
    return msgspec.json.encode(saved).decode()


class CameraSession:
    def __init__(self, store: Store, camera: str) -> None:
        self.camera = camera
        self._store = store
        remembered = calibrations.resting_face(store, camera)
        self._rest = RestingFace.from_json(remembered)
        self._rest_is_stored = remembered is not None
        self._recent: deque[tuple[int, Eyes]] = deque(maxlen=_FRAMES_REMEMBERED)
        self._seats: dict[Screen, _Seat] = {}

    def remember(self, observation: Observation) -> None:
        """Keeps the eyes in memory for a while, since a click or a dot is only heard of afterwards."""
        if observation.eyes:
            self._recent.append((observation.t_ms, observation.eyes))

    def sample(self, screen: Screen, observation: Observation) -> GazeSample:
        return self._seat(screen).sampler.sample(observation)

    def click(self, screen: Screen, t_ms: int, x: float, y: float) -> bool:
        """Whether a click at these fractions of the screen was learned from."""
        if not (0 <= x <= 1 and 0 <= y <= 1):
            return False
        seat = self._seat(screen)
        target_mm = seat.sampler.model.display.size_mm * (x, y)
        frames = self._looks(t_ms - BEFORE_CLICK_MS, t_ms + AFTER_CLICK_MS, target_mm)
        if (model := seat.clicks.learn(seat.sampler.model, frames)) is None:
            return False
        seat.sampler.model = model
        calibrations.save_after_click(self._store, self.camera, screen, _as_json(model))
        return True

    def calibrate(
        self, screen: Screen, display: Display, dots: Sequence[ShownDot], checks: Sequence[ShownDot]
    ) -> Outcome:
        taught, fresh = self._seen(display, dots), self._seen(display, checks)
        if len(taught) < _FEWEST_DOTS or len(fresh) < _FEWEST_CHECKS:
            raise ReadlightError(
                f"The camera saw your eyes during only {len(taught) + len(fresh)} of {len(dots) + len(checks)} dots. "
                "Check the outline of your face, and try again."
            )
        model, accuracy = check(calibrate(display, taught), fresh)
        if kept := accuracy.error_deg <= WORST_USEFUL_DEG:
            calibrations.save_checked(self._store, self.camera, screen, _as_json(model), fresh[-1][-1].t_ms, accuracy)
            self.reload()
        return Outcome(accuracy, kept)

    def reload(self) -> None:
        """After a change to the stored calibrations."""
        self._seats.clear()

    def save_resting_face(self) -> None:
        if self._rest.cues:
            calibrations.save_resting_face(self._store, self.camera, msgspec.json.encode(self._rest.cues).decode())
            self._rest_is_stored = True

    def was_erased(self) -> bool:
        """Whether another process has had the store forget this reader, whom this must then not write back."""
        return self._rest_is_stored and calibrations.resting_face(self._store, self.camera) is None

    def _seat(self, screen: Screen) -> _Seat:
        if screen not in self._seats:
            if found := calibrations.calibration_of(self._store, self.camera, screen):
                model = saved_model(found.model_json)
            else:
                size_px = screen.width_screen_px, screen.height_screen_px
                model = GazeModel.average(display_of(*size_px, likely_diagonal_in(*size_px)))
            self._seats[screen] = _Seat(Sampler(model, self._rest))
        return self._seats[screen]

    def _seen(self, display: Display, dots: Sequence[ShownDot]) -> list[Dot]:
        looks = [self._looks(dot.start_ms, dot.end_ms, display.size_mm * (dot.x, dot.y)) for dot in dots]
        return [frames for frames in looks if len(frames) >= _FEWEST_FRAMES]

    def _looks(self, start_ms: int, end_ms: int, target_mm: Floats) -> list[Look]:
        return [Look(t_ms, eyes, target_mm) for t_ms, eyes in self._recent if start_ms <= t_ms <= end_ms]
