"""A simulated participant: a liking for each subject, and the events and samples that follow from it.

That gaze, face and pulse follow the liking is assumed here, not known. Only the webcam's error is measured.
"""

import copy
import math
import random
import uuid
from collections.abc import Sequence

from msgspec.structs import replace

from readlight.demo.webcam_error import SimulatedTracker
from readlight.protocol import events
from readlight.protocol.events import AnyEvent
from readlight.reading.recording import record_events
from readlight.reading.simulated import SAMPLE_INTERVAL_MS, SCREEN, TOOLBAR_PX, Stay, simulate_visit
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
# A result's left edge, width and height. Ten fit in the window.
_RESULT_X_PX, _RESULT_WIDTH_PX, _RESULT_HEIGHT_PX = 360, 720, 78
_SCAN_MS = 8_000


class SimulatedParticipant:
    """`t_ms` is their clock, which everything they do moves on."""

    def __init__(self, store: Store, rng: random.Random, t_ms: int) -> None:
        self.t_ms, self.rng = t_ms, rng
        self._store, self._tracker = store, SimulatedTracker(rng)
        self._resting_bpm, self._drift_bpm = rng.gauss(68, 6), 0.0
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
            seconds = (4 + 30 * liking**2 if chosen else 5 + 4 * liking) * self.rng.lognormvariate(0, 0.3)
            expression = min(max(self.rng.gauss(0.6 * liking, 0.2), 0), 1)
            concentration = RESTING_CONCENTRATION + (1 - RESTING_CONCENTRATION) * expression
            stays.append(Stay(number, seconds, 0.95 - 0.8 * expression, concentration))
        visit = simulate_visit(url, title, texts, self.t_ms, stays, camera=True)
        self.record(visit.events)
        add_gaze(self._store, list(map(self._as_seen, visit.gaze)))
        self.wait(visit.end_ms - self.t_ms, _MOST_RAISED_BPM * sum(likings) / len(likings))
        self.wait(4_000)

    def search(self, url: str, search: events.Searched, appeal: Sequence[float], clicked: int) -> str:
        """They look down the first ten results, for longer at those that appeal, and open one."""
        t_ms, height_px = self.t_ms, SCREEN.height_screen_px - TOOLBAR_PX
        boxes = [
            events.ResultBox(index, _RESULT_X_PX, place * _RESULT_HEIGHT_PX, _RESULT_WIDTH_PX, _RESULT_HEIGHT_PX)
            for place, index in enumerate(search.order)
        ]
        times_ms, weights = range(t_ms, t_ms + _SCAN_MS, SAMPLE_INTERVAL_MS), [0.3 + max(each, 0) for each in appeal]
        gazed = [box for box in boxes[:10] for _ in range(round(10 * weights[box.result]))]
        # With a copy, whatever happens here leaves the rest of the simulation as it is.
        tracker, gaze = copy.deepcopy(self._tracker), []
        for number, sample_ms in enumerate(times_ms):
            box = gazed[number * len(gazed) // len(times_ms)]
            y = (TOOLBAR_PX + box.y_page_px + box.height_px / 2) / SCREEN.height_screen_px
            gaze.append(GazeSample(sample_ms, *tracker.see(sample_ms, 0.45, y), self._error, None, None))
        add_gaze(self._store, gaze)
        return self.record(
            [
                events.VisitBegan(0, t_ms, url, search.query, role="results"),
                events.WindowPlaced(1, t_ms, SCREEN.width_screen_px, height_px, 0, TOOLBAR_PX, 1, SCREEN),
                events.Presence(2, t_ms, True),
                replace(search, seq=3),
                events.ResultsPlaced(4, t_ms, boxes),
                events.ViewportShown(5, t_ms, 0, 0, []),
                events.ResultClicked(6, t_ms + _SCAN_MS, clicked),
                events.Presence(7, t_ms + _SCAN_MS, False),
            ]
        )

    def record(self, events: Sequence[AnyEvent]) -> str:
        key = uuid.UUID(int=self.rng.getrandbits(128)).hex
        record_events(self._store, key, events)
        return key

    def wait(self, duration_ms: int, raised_bpm: float = 0) -> None:
        pulse = []
        for second in range(math.ceil(self.t_ms / 1000), math.ceil((self.t_ms + duration_ms) / 1000)):
            self._drift_bpm = 0.95 * self._drift_bpm + self.rng.gauss(0, 0.7)
            pulse.append(
                WristSample(HEART_RATE, second * 1000, round(self._resting_bpm + self._drift_bpm + raised_bpm))
            )
        add_samples(self._store, pulse)
        self.t_ms += duration_ms

    def _as_seen(self, exact: GazeSample) -> GazeSample:
        mishap = self.rng.random()
        if mishap < _LOST_FACE_SHARE:
            return GazeSample(exact.t_ms, None, None, None, None, None)
        if mishap < _LOST_FACE_SHARE + _BLINK_SHARE or exact.x is None or exact.y is None:
            return exact._replace(x=None, y=None, error=None)
        x, y = self._tracker.see(exact.t_ms, exact.x, exact.y)
        return exact._replace(x=x, y=y, error=self._error)
