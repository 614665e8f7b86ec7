"""Picture files, measured as a camera's frames are. Loads OpenCV and mediapipe."""

from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from readlight.errors import ReadlightError
from readlight.sensors.camera.calibration import calibrate
from readlight.sensors.camera.concentration import neutral_probability
from readlight.sensors.camera.gaze_model import GazeModel, Look
from readlight.sensors.camera.gazing import Gazer
from readlight.sensors.camera.geometry import Display
from readlight.sensors.camera.landmarks import Picture
from readlight.sensors.camera.messages import Observation
from readlight.sensors.camera.sources import shrunk
from readlight.sensors.camera.tracking import Observer
from readlight.settings.camera import GazeMethod

MAX_PICTURE_BYTES = 64 * 1024 * 1024


class Shown(NamedTuple):
    """A picture taken while a dot was at these fractions of the screen."""

    picture: Path
    x: float
    y: float


def read_picture(path: Path) -> Picture:
    try:
        if not path.is_file():
            raise ReadlightError(f"There is no picture {path}.")
        if path.stat().st_size > MAX_PICTURE_BYTES:
            raise ReadlightError(f"{path} is larger than {MAX_PICTURE_BYTES // 2**20} MB.")
        # `imread` cannot open a path with letters outside ASCII on Windows.
        picture = cv2.imdecode(np.fromfile(path, np.uint8), cv2.IMREAD_COLOR)
    except OSError as error:
        raise ReadlightError(f"Cannot read {path}: {error.strerror}.") from error
    except cv2.error:
        picture = None
    if picture is None:
        raise ReadlightError(f"{path} is not a picture that can be read. Convert it to JPEG or PNG.")
    return shrunk(picture)


class Stills:
    """Measures each file once. Pictures are independent: nothing is smoothed or tracked from one to the next."""

    def __init__(self) -> None:
        self._observer = Observer()
        self._observed: dict[Path, Observation] = {}

    def close(self) -> None:
        self._observer.close()

    def observe(self, path: Path) -> Observation:
        if path not in self._observed:
            sighting = self._observer.sight(0, read_picture(path))
            seen = sighting.observation if sighting else Observation(0)
            self._observed[path] = Observation(0, seen.faces, seen.eyes, seen.cues)
        return self._observed[path]

    def neutral(self, path: Path) -> float | None:
        cues = self.observe(path).cues
        return neutral_probability(cues) if cues else None

    def gaze_points(
        self, display: Display, calibration: list[Shown], frames: list[Path], method: GazeMethod = "default"
    ) -> list[list[float] | None]:
        """As fractions of the screen. Each frame is taken as the first that a camera saw."""
        model = GazeModel.average(display) if method == "paper" else self._calibrated(display, calibration)
        seen = (self.observe(frame).eyes for frame in frames)
        return [list(Gazer(model, method=method).gaze(0, eyes)[:2]) if eyes else None for eyes in seen]

    def _calibrated(self, display: Display, calibration: list[Shown]) -> GazeModel:
        by_dot = groupby(sorted(calibration, key=lambda shown: shown[1:]), key=lambda shown: shown[1:])
        dots = [
            [Look(0, eyes, display.size_mm * target) for shown in run if (eyes := self.observe(shown.picture).eyes)]
            for target, run in by_dot
        ]
        if dots and not any(dots):
            raise ReadlightError("No calibration picture shows a face with open eyes.")
        return calibrate(display, dots)
