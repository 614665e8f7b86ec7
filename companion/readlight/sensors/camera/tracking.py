"""Turns frames into observations of the reader."""

import cv2

from readlight.sensors.camera.cues import CueReader
from readlight.sensors.camera.eyes import eyes_closed, find_pupils, measure_eyes
from readlight.sensors.camera.landmarks import Landmarker, Picture
from readlight.sensors.camera.messages import Observation


class Observer:
    """Holds the models. Observes the nearest face in a picture, whatever came before it."""

    def __init__(self) -> None:
        self.landmarker = Landmarker()
        self.cue_reader = CueReader()

    def close(self) -> None:
        self.landmarker.close()

    def observe(self, t_ms: int, picture: Picture) -> Observation:
        faces = self.landmarker.faces(picture)
        if not faces:
            return Observation(t_ms)
        grey, face = cv2.cvtColor(picture, cv2.COLOR_BGR2GRAY), faces[0]
        eyes = None if eyes_closed(face) else measure_eyes(grey, face, find_pupils(grey, face))
        return Observation(t_ms, len(faces), eyes, self.cue_reader.read(grey, face))
