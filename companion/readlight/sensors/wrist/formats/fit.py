"""Garmin's FIT: activities, and the all-day monitoring files."""

from collections.abc import Iterator
from typing import Any

from readlight.errors import ReadlightError
from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.samples import movement
from readlight.sensors.wrist.sources import Source
from readlight.store import wrist
from readlight.store.wrist import WristSample

FIT_EPOCH_S = 631_065_600
# A beat clock further behind the records than this has missed beats, or the timer was paused.
_MAX_BEAT_LAG_MS = 3000
_ON_THE_MOVE = ("walking", "running", "cycling", "swimming", "fitness_equipment")

Fields = dict[str, Any]


def is_fit(source: Source) -> bool:
    return source.head[8:12] == b".FIT"


def read_fit(source: Source, _context: Context) -> Iterator[WristSample]:
    reader = _Reader()
    handlers = {"record": reader.record, "monitoring": reader.monitoring, "hrv": reader.beats, "hr": reader.strap}
    for name, fields in _messages(source):
        if name in handlers:
            yield from handlers[name](fields)
        elif name in ("monitoring_info", "event"):
            reader.note_time(name, fields)


def _messages(source: Source) -> Iterator[tuple[str, Fields]]:
    import fitdecode

    is_whole = False
    try:
        with source.open() as stream:
            options = {"check_crc": fitdecode.CrcCheck.READONLY, "error_handling": fitdecode.ErrorHandling.IGNORE}
            for frame in fitdecode.FitReader(stream, processor=None, **options):
                is_checksum = frame.frame_type == fitdecode.FIT_FRAME_CRC
                # Some apps leave the checksum at zero.
                if is_checksum and frame.crc and not frame.matched:
                    raise fitdecode.FitCRCError("its checksum does not match")
                is_whole = is_checksum
                if frame.frame_type == fitdecode.FIT_FRAME_DATA:
                    # Reversed, so that a built-in field wins over an app's own field of the same name.
                    yield frame.name, {f.name: f.value for f in reversed(frame.fields) if f.value is not None}
    except (ReadlightError, OSError):
        raise
    # On a damaged file fitdecode raises assertion, type and lookup errors as well as its own.
    except Exception as error:
        # Padding can follow a whole file, where another might have been chained on.
        if not is_whole:
            raise ValueError(f"the FIT file is cut off or damaged ({error})") from error


class _Reader:
    def __init__(self) -> None:
        self._monitoring_s: int | None = None
        self._latest_ms = 0
        self._beat_ms = 0.0
        self._has_rate = False
        self._strap_zero_s: float | None = None
        self._strap_ticks = 0

    def note_time(self, name: str, fields: Fields) -> None:
        """Events are logged out of order, so they must not anchor monitoring's short timestamps."""
        if (time_s := _number(fields, "timestamp")) is not None:
            if name == "monitoring_info":
                self._monitoring_s = int(time_s)
            else:
                self._latest_ms = self._latest_ms or _unix_ms(time_s)

    def record(self, fields: Fields) -> Iterator[WristSample]:
        if (time_s := _number(fields, "timestamp")) is None:
            return
        self._latest_ms = t_ms = _unix_ms(time_s)
        if (bpm := _number(fields, "heart_rate")) is not None:
            self._has_rate = self._has_rate or bpm > 0
            yield WristSample(wrist.HEART_RATE, t_ms, bpm)
            speed_m_s = _number(fields, "enhanced_speed") or _number(fields, "speed")
            yield from movement(t_ms, speed_m_s, _number(fields, "cadence"))

    def monitoring(self, fields: Fields) -> Iterator[WristSample]:
        if (time_s := _number(fields, "timestamp")) is not None:
            self._monitoring_s = int(time_s)
        elif self._monitoring_s is None:
            return
        elif (low_bits := _number(fields, "timestamp_16")) is not None:
            # The nearest time with these low 16 bits, earlier or later.
            self._monitoring_s += (int(low_bits) - self._monitoring_s + 0x8000) % 0x10000 - 0x8000
        t_ms = _unix_ms(self._monitoring_s)
        if (bpm := _number(fields, "heart_rate")) is not None:
            yield WristSample(wrist.HEART_RATE, t_ms, bpm)
        # An activity is logged when its minute ends.
        if fields.get("activity_type") in _ON_THE_MOVE and (_number(fields, "intensity") or 0) > 1:
            yield WristSample(wrist.MOVING, t_ms - 60_000, 1)

    def beats(self, fields: Fields) -> Iterator[WristSample]:
        """These carry no time. They run on from each other, and are kept in step with the records between them."""
        for interval_s in _numbers(fields, "time"):
            self._beat_ms += interval_s * 1000
            if self._beat_ms < self._latest_ms - _MAX_BEAT_LAG_MS:
                self._beat_ms = self._latest_ms
            yield WristSample(wrist.RR, round(self._beat_ms), interval_s * 1000)

    def strap(self, fields: Fields) -> Iterator[WristSample]:
        """What a swimmer's strap stored under water, on a clock of its own that counts 1/1024 s."""
        time_s, ticks = _number(fields, "timestamp"), []
        if packed := bytes(int(byte) & 0xFF for byte in _numbers(fields, "event_timestamp_12")):
            bits = int.from_bytes(packed, "little")
            for index in range(len(packed) * 8 // 12):
                self._strap_ticks += ((bits >> 12 * index) - self._strap_ticks) % 0x1000
                ticks.append(self._strap_ticks)
        elif ticks := [round(seconds * 1024) for seconds in _numbers(fields, "event_timestamp")]:
            self._strap_ticks = ticks[-1]
            if time_s is not None:
                self._strap_zero_s = time_s + (_number(fields, "fractional_timestamp") or 0) - ticks[0] / 1024
        if self._strap_zero_s is not None and not self._has_rate:
            for tick, bpm in zip(ticks, _numbers(fields, "filtered_bpm"), strict=False):
                yield WristSample(wrist.HEART_RATE, _unix_ms(self._strap_zero_s + tick / 1024), bpm)


def _unix_ms(fit_s: float) -> int:
    return round((fit_s + FIT_EPOCH_S) * 1000)


def _numbers(fields: Fields, name: str) -> list[float]:
    value = fields.get(name)
    return [item for item in (value if isinstance(value, tuple | bytes) else [value]) if isinstance(item, int | float)]


def _number(fields: Fields, name: str) -> float | None:
    return next(iter(_numbers(fields, name)), None)
