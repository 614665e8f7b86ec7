"""Which samples are kept, and the summary of them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from readlight.clock import LATEST_MS, iso_utc
from readlight.sensors.wrist.times import EARLIEST_MS
from readlight.store import wrist
from readlight.store.wrist import WristSample

KJ_PER_KCAL = 4.184
# Faster than this is walking. Slower is a GPS position wandering on a desk.
MOVING_M_S = 1.0
_WALKING_STEPS_MIN = 20
# A total or an average over a longer time says nothing about any one moment.
LONGEST_INTERVAL_MS = 3_600_000

# Devices write 0, -1 or 255 for "no reading". These limits are exclusive; every other signal may be 0.
_OPEN_RANGES = {wrist.HEART_RATE: (0, 255), wrist.RR: (0, 65_535), wrist.SKIN_TEMP: (0, 60)}
_MAX_VALUE = 1e6


class Fallback(NamedTuple):
    """An average, or a second sensor's reading: kept only if no other file has that signal within its span."""

    sample: WristSample
    span_ms: int


def is_valid(sample: WristSample) -> bool:
    if not EARLIEST_MS <= sample.t_ms <= LATEST_MS:
        return False
    if limits := _OPEN_RANGES.get(sample.signal):
        return limits[0] < sample.value < limits[1]
    return 0 <= sample.value < _MAX_VALUE


def beats_ending_at(t_ms: int, intervals_ms: list[float]) -> Iterator[WristSample]:
    """Beat intervals that came together, oldest first, each timed back from the last."""
    at_ms = t_ms - sum(intervals_ms)
    for interval_ms in intervals_ms:
        at_ms += interval_ms
        yield WristSample(wrist.RR, round(at_ms), interval_ms)


def beats_from(start_ms: int, intervals_ms: list[float]) -> Iterator[WristSample]:
    """Beat intervals that run on from a start."""
    return beats_ending_at(start_ms + round(sum(intervals_ms)), intervals_ms)


def movement(t_ms: int, speed_m_s: float | None, cadence: float | None) -> list[WristSample]:
    """People record an "activity" at a desk to get a fine heart rate, so a workout file alone does not mean moving."""
    is_moving = (speed_m_s or 0) >= MOVING_M_S or (cadence or 0) > 0
    return [WristSample(wrist.MOVING, t_ms, 1)] if is_moving else []


def steps_over(start_ms: int, end_ms: int, steps: float) -> Iterator[WristSample]:
    """A count speaks only for the moments after its start, so the rest of a long walk is marked as movement."""
    yield WristSample(wrist.STEPS, start_ms, steps)
    if 60_000 < end_ms - start_ms <= LONGEST_INTERVAL_MS and steps >= _WALKING_STEPS_MIN * (end_ms - start_ms) / 60_000:
        yield from (WristSample(wrist.MOVING, t_ms, 1) for t_ms in range(start_ms + 60_000, end_ms, 60_000))


def energy_over(start_ms: int, end_ms: int, kcal: float) -> Iterator[WristSample]:
    if 0 < end_ms - start_ms <= LONGEST_INTERVAL_MS:
        yield WristSample(wrist.ENERGY, start_ms, kcal * 60_000 / (end_ms - start_ms))


class MotionMeter:
    """Turns an accelerometer's dozens of readings a second into one figure a second."""

    def __init__(self) -> None:
        self._second = 0
        self._magnitudes_g: list[float] = []

    def add(self, t_ms: int, magnitude_g: float) -> list[WristSample]:
        finished = self.flush() if t_ms // 1000 != self._second else []
        self._second = t_ms // 1000
        if magnitude_g < _MAX_VALUE and len(self._magnitudes_g) < 10_000:
            self._magnitudes_g.append(magnitude_g)
        return finished

    def flush(self) -> list[WristSample]:
        magnitudes, self._magnitudes_g = self._magnitudes_g, []
        if len(magnitudes) < 2:
            return []
        mean = fmean(magnitudes)
        return [WristSample(wrist.MOTION, self._second * 1000, math.sqrt(fmean((g - mean) ** 2 for g in magnitudes)))]


@dataclass
class Tally:
    count: int = 0
    total: float = 0.0
    first_ms: int = LATEST_MS
    last_ms: int = 0

    def add(self, sample: WristSample) -> None:
        self.count += 1
        self.total += sample.value
        self.first_ms = min(self.first_ms, sample.t_ms)
        self.last_ms = max(self.last_ms, sample.t_ms)

    def summary(self) -> "SignalSummary":
        return SignalSummary(
            self.count, iso_utc(self.first_ms), iso_utc(self.last_ms), round(self.total / self.count, 4)
        )


@dataclass(frozen=True)
class SignalSummary:
    count: int
    first_utc: str
    last_utc: str
    mean: float
