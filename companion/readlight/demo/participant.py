"""A simulated participant: a liking for each subject, and the events and samples that follow from it.

That gaze, face and pulse follow the liking is assumed here, not known. Only the webcam's error is measured.
"""

import math
import random
import uuid
from collections.abc import Sequence

from readlight.demo.webcam_error import SimulatedTracker
from readlight.protocol.events import AnyEvent
from readlight.reading.recording import record_events
from readlight.reading.simulated import SCREEN, Stay, simulate_visit
from readlight.sensors.camera.concentration import RESTING_CONCENTRATION
from readlight.store.database import Store
from readlight.store.gaze import GazeSample, add_gaze
from readlight.store.wrist import HEART_RATE, WristSample, add_samples
from readlight.studies.records import Calibration, Display

DISPLAY = Display(int(SCREEN.width_screen_px), int(SCREEN.height_screen_px), 304, 190, 550)

_DOTS = [(0.5, 0.5), (0.25, 0.25), (0.25, 0.75), (0.75, 0.25), (0.75, 0.75)]
_DOT_MS = 3_000
_BLINK_SHARE, _LOST_FACE_SHARE = 0.03, 0.01
_MOST_RAISED_BPM = 6


class SimulatedParticipant:
    """`t_ms` is their clock, which everything they do moves on."""

    def __init__(self, store: Store, chance: random.Random, t_ms: int) -> None:
        self.t_ms, self.chance = t_ms, chance
        self._store, self._tracker = store, SimulatedTracker(chance)
        self._resting_bpm, self._drift_bpm = chance.gauss(68, 6), 0.0
        self._error = 0.0

    def calibrate(self) -> Calibration:
        misses_mm = []
        for x, y in _DOTS:
            for t_ms in range(self.t_ms, self.t_ms + _DOT_MS, 100):
                seen_x, seen_y = self._tracker.see(t_ms, x, y)
                misses_mm.append(math.hypot((seen_x - x) * DISPLAY.width_mm, (seen_y - y) * DISPLAY.height_mm))
            self.wait(_DOT_MS)
        miss_mm = sum(misses_mm) / len(misses_mm)
        self._error = miss_mm / DISPLAY.width_mm
        return Calibration(self.t_ms, self._error, math.degrees(math.atan2(miss_mm, DISPLAY.distance_mm)))

    def read(self, url: str, title: str, texts: Sequence[str], likings: Sequence[float], *, chosen: bool) -> None:
        """Likings are from 0 to 1. Time follows them among the passages of a page, but only loosely between pages."""
        stays = []
        for number, liking in enumerate(likings):
            seconds = (4 + 30 * liking**2 if chosen else 5 + 4 * liking) * self.chance.lognormvariate(0, 0.3)
            stirred = min(max(self.chance.gauss(0.6 * liking, 0.2), 0), 1)
            concentration = RESTING_CONCENTRATION + (1 - RESTING_CONCENTRATION) * stirred
            stays.append(Stay(number, seconds, 0.95 - 0.8 * stirred, concentration))
        visit = simulate_visit(url, title, texts, self.t_ms, stays, camera=True)
        self.record(visit.events)
        add_gaze(self._store, list(map(self._as_seen, visit.gaze)))
        self.wait(visit.end_ms - self.t_ms, _MOST_RAISED_BPM * sum(likings) / len(likings))
        self.wait(4_000)

    def record(self, events: Sequence[AnyEvent]) -> str:
        key = uuid.UUID(int=self.chance.getrandbits(128)).hex
        record_events(self._store, key, events)
        return key

    def wait(self, duration_ms: int, raised_bpm: float = 0) -> None:
        pulse = []
        for second in range(math.ceil(self.t_ms / 1000), math.ceil((self.t_ms + duration_ms) / 1000)):
            self._drift_bpm = 0.95 * self._drift_bpm + self.chance.gauss(0, 0.7)
            pulse.append(
                WristSample(HEART_RATE, second * 1000, round(self._resting_bpm + self._drift_bpm + raised_bpm))
            )
        add_samples(self._store, pulse)
        self.t_ms += duration_ms

    def _as_seen(self, exact: GazeSample) -> GazeSample:
        mishap = self.chance.random()
        if mishap < _LOST_FACE_SHARE:
            return GazeSample(exact.t_ms, None, None, None, None, None)
        if mishap < _LOST_FACE_SHARE + _BLINK_SHARE or exact.x is None or exact.y is None:
            return exact._replace(x=None, y=None, error=None)
        x, y = self._tracker.see(exact.t_ms, exact.x, exact.y)
        return exact._replace(x=x, y=y, error=self._error)
