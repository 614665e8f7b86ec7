"""Garmin's FIT: activities, and the all-day monitoring files."""

from collections.abc import Iterator
from typing import IO, Any

from readlight.errors import ReadlightError
from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.samples import movement
from readlight.sensors.wrist.sources import Source
from readlight.store import wrist
from readlight.store.wrist import WristSample

FIT_EPOCH_S = 631_065_600
# The format keeps smaller times for the seconds since a device was switched on.
_FIRST_DATE_S = 0x10000000
_SIZE_FIELD = slice(4, 8)
# A beat clock further behind the records than this has missed beats, or the timer was paused.
_MAX_BEAT_LAG_MS = 3000
_ON_THE_MOVE = ("walking", "running", "cycling", "swimming", "fitness_equipment")

Fields = dict[str, Any]


def is_fit(source: Source) -> bool:
    return source.head[8:12] == b".FIT"


def read_fit(source: Source, context: Context) -> Iterator[WristSample]:
    dated = undated = 0
    earliest_ms, first_date_ms = _unix_ms(0), _unix_ms(_FIRST_DATE_S)
    for sample in _samples(source, context):
        if earliest_ms <= sample.t_ms < first_date_ms:
            undated += 1
        else:
            dated += sample.t_ms >= first_date_ms
            yield sample
    if undated and not dated:
        raise ValueError("its times count from when the device was switched on, so the samples have no date")
    if undated:
        context.note(f"{source.name}: left out {undated:,} samples from before the device's clock was set.")


def _samples(source: Source, context: Context) -> Iterator[WristSample]:
    reader = _Reader()
    handlers = {"record": reader.record, "monitoring": reader.monitoring, "hrv": reader.beats, "hr": reader.strap}
    for name, fields in _messages(source, context):
        if name in handlers:
            yield from handlers[name](fields)
        elif name in ("monitoring_info", "event"):
            reader.note_time(name, fields)


def _messages(source: Source, context: Context) -> Iterator[tuple[str, Fields]]:
    import fitdecode

    options = {"check_crc": fitdecode.CrcCheck.READONLY, "error_handling": fitdecode.ErrorHandling.IGNORE}
    is_whole, declared_end, has_timed = False, 0, False
    with source.open() as file:
        stream = _Stream(file)
        try:
            for frame in fitdecode.FitReader(stream, processor=None, **options):
                is_whole = frame.frame_type == fitdecode.FIT_FRAME_CRC
                # Some apps leave the checksum at zero.
                if is_whole and frame.crc and not frame.matched:
                    is_whole = False
                    raise fitdecode.FitCRCError("its checksum does not match")
                if frame.frame_type == fitdecode.FIT_FRAME_HEADER:
                    declared_end = stream.position + frame.body_size + 2
                elif frame.frame_type == fitdecode.FIT_FRAME_DATA:
                    # Reversed, so that a built-in field wins over an app's own field of the same name.
                    fields = {f.name: f.value for f in reversed(frame.fields) if f.value is not None}
                    has_timed = has_timed or "timestamp" in fields
                    yield frame.name, fields
        except (ReadlightError, OSError):
            raise
        # On a damaged file fitdecode raises assertion, type and lookup errors as well as its own.
        except Exception as error:
            # Padding can follow a whole file, where another might have been chained on.
            if is_whole:
                return
            # A fault within a file of full length could have spoiled the records before it too.
            if not has_timed or stream.length() >= declared_end:
                raise ValueError(f"the FIT file is cut off or damaged ({error})") from error
            context.note(f"{source.name} is unfinished or cut off. Its whole records were kept.")


class _Stream:
    """A device fills in the header's size last. Where it never did, the records run to the end of the file."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._header = bytearray(file.read(_SIZE_FIELD.stop))
        if not any(self._header[_SIZE_FIELD]):
            self._header[_SIZE_FIELD] = b"\xff" * 4
        self.position = 0

    def read(self, size: int) -> bytes:
        start = self._header[self.position : self.position + size]
        data = bytes(start) + self._file.read(size - len(start))
        self.position += len(data)
        return data

    def length(self) -> int:
        while self.read(65_536):
            pass
        return self.position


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
