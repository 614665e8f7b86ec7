"""Turns frames into observations of the reader, running the costly landmarker on as few as will do."""

from dataclasses import dataclass
from statistics import median

import cv2
import numpy as np

from readlight.sensors.camera.cues import CueReader
from readlight.sensors.camera.eyes import ANCHORS, eyes_closed, find_pupils, measure_eyes
from readlight.sensors.camera.geometry import Floats
from readlight.sensors.camera.landmarks import Face, Landmarker, Picture
from readlight.sensors.camera.messages import Observation
from readlight.sensors.camera.outline import outline_of

LANDMARKS_EVERY_MS = 450
# Looks ahead of that schedule are rationed, or a reader who looks down at a notebook would cost one every frame.
_EXTRA_LOOKS_A_SECOND, _EXTRA_LOOKS_SAVED = 2.0, 8.0

# Lengths are in eye spans. Beyond these the head may have turned, or the eyes closed, and the landmarker must look.
_MOST_SHIFT = 0.12
_MOST_DISAGREEMENT = 0.012
_MOST_PUPIL_MOVE = (0.04, 0.012)
_MOST_GREY_CHANGE = 12.0
_FLOW_WINDOW = 0.16

# A face much smaller than the reader's just was is somebody behind them.
_READER_REMEMBERED_MS = 30_000
_LEAST_SHARE_OF_READER = 0.65
# Under this a pupil is a pixel or two.
_LEAST_SPAN_PX = 30


@dataclass(frozen=True)
class Sighting:
    """A frame in which the landmarker found the reader. There are no pupils in a blink."""

    grey: Picture
    face: Face
    pupils_px: Floats | None
    observation: Observation


class Observer:
    """Holds the models, and looks at one picture at a time."""

    def __init__(self) -> None:
        self._landmarker = Landmarker()
        self._cue_reader = CueReader()

    def close(self) -> None:
        self._landmarker.close()

    def sight(self, t_ms: int, picture: Picture, reader: Face | None = None) -> Sighting | None:
        """`reader` is where they were a moment ago, if that is known."""
        faces = self._landmarker.faces(picture)
        if (face := choose_reader(faces, reader)) is None:
            return None
        grey = cv2.cvtColor(picture, cv2.COLOR_BGR2GRAY)
        pupils_px = None if eyes_closed(face) else find_pupils(grey, face)
        eyes = None if pupils_px is None else measure_eyes(grey, face, pupils_px)
        cues = self._cue_reader.read(picture, face)
        return Sighting(grey, face, pupils_px, Observation(t_ms, len(faces), eyes, cues, outline_of(grey, face)))


def choose_reader(faces: list[Face], before: Face | None) -> Face | None:
    """The largest face at first, and from then on the one that is where the reader was."""
    if before is None:
        return max(faces, key=lambda face: face.span_px, default=None)
    alike = [face for face in faces if face.span_px >= _LEAST_SHARE_OF_READER * before.span_px]
    return min(alike, key=lambda face: float(np.hypot(*face.between_eyes_px - before.between_eyes_px)), default=None)


class Tracker:
    """Observes the frames of one camera, in order."""

    def __init__(self, observer: Observer, landmarks_every_ms: int = LANDMARKS_EVERY_MS) -> None:
        self._observer, self._landmarks_every_ms = observer, landmarks_every_ms
        self._looked_ms: int | None = None
        self._extra_looks = _EXTRA_LOOKS_SAVED
        self._current: Sighting | None = None
        self._last_seen: Sighting | None = None

    def observe(self, t_ms: int, picture: Picture) -> Observation:
        if self._looked_ms is None or not 0 <= t_ms - self._looked_ms < self._landmarks_every_ms:
            return self._look(t_ms, picture)
        if self._current is None:
            return Observation(t_ms)
        if followed := _follow(self._current, t_ms, picture):
            return followed
        if self._extra_looks < 1:
            return Observation(t_ms, self._current.observation.faces, None, self._current.observation.cues)
        self._extra_looks -= 1
        return self._look(t_ms, picture)

    def _look(self, t_ms: int, picture: Picture) -> Observation:
        if self._looked_ms is not None:
            earned = _EXTRA_LOOKS_A_SECOND * abs(t_ms - self._looked_ms) / 1000
            self._extra_looks = min(self._extra_looks + earned, _EXTRA_LOOKS_SAVED)
        seen = self._last_seen
        reader = seen.face if seen and abs(t_ms - seen.observation.t_ms) < _READER_REMEMBERED_MS else None
        self._looked_ms, self._current = t_ms, self._observer.sight(t_ms, picture, reader)
        if self._current is None or self._current.face.span_px < _LEAST_SPAN_PX:
            self._current = None
            return Observation(t_ms)
        self._last_seen = self._current
        return self._current.observation


def _follow(sighting: Sighting, t_ms: int, picture: Picture) -> Observation | None:
    """Moves the face as the skin around the eyes has moved, and finds the pupils afresh. None if that will not do."""
    grey = cv2.cvtColor(picture, cv2.COLOR_BGR2GRAY)
    if sighting.pupils_px is None or (shift_px := _shift_px(sighting, grey)) is None:
        return None
    face = sighting.face.moved(shift_px)
    pupils_px = find_pupils(grey, face)
    moved = np.abs((pupils_px - sighting.pupils_px).mean(axis=0) - shift_px) / face.span_px
    if (moved > _MOST_PUPIL_MOVE).any():
        return None
    seen = sighting.observation
    return Observation(t_ms, seen.faces, measure_eyes(grey, face, pupils_px), seen.cues)


def _shift_px(sighting: Sighting, grey: Picture) -> Floats | None:
    """Lucas-Kanade flow at the anchors, always from the sighting, so that its errors do not add up."""
    span_px, anchors = sighting.face.span_px, sighting.face.points_px[ANCHORS, :2]
    left, top = np.maximum(anchors.min(axis=0) - 0.3 * span_px, 0).astype(int)
    right, bottom = np.maximum(anchors.max(axis=0) + 0.3 * span_px, 0).astype(int)
    before, after = sighting.grey[top:bottom, left:right], grey[top:bottom, left:right]
    if before.shape != after.shape or not before.size:
        return None
    start, side = (anchors - (left, top)).astype(np.float32), max(round(_FLOW_WINDOW * span_px), 7)
    end, found, change = cv2.calcOpticalFlowPyrLK(before, after, start, start.copy(), winSize=(side, side), maxLevel=1)
    good = (found.ravel() == 1) & (change.ravel() < _MOST_GREY_CHANGE)
    if good.mean() < 0.7:
        return None
    flow_px = (end - start)[good].astype(np.float64)
    # On two dozen numbers, `np.median` takes ten times as long.
    shift_px = np.array([median(axis) for axis in flow_px.T.tolist()])
    disagreement_px = median(np.hypot(*(flow_px - shift_px).T).tolist())
    if np.hypot(*shift_px) > _MOST_SHIFT * span_px or disagreement_px > _MOST_DISAGREEMENT * span_px:
        return None
    return shift_px
