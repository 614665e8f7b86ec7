"""Polar: Flow's CSV, the account export and AccessLink. Sensor Logger's files are plain tables."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime, time, timedelta, timezone

import msgspec

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats.documents import has_keys, read_document
from readlight.sensors.wrist.formats.headings import words_of
from readlight.sensors.wrist.formats.rows import AtLine, find_heading_row, parse_number, read_rows
from readlight.sensors.wrist.samples import beats_from, movement
from readlight.sensors.wrist.sources import Source
from readlight.sensors.wrist.times import parse_date, parse_time
from readlight.store.wrist import HEART_RATE, WristSample

_KM_H_PER_M_S = 3.6
_ACCESSLINK_RATE, _ACCESSLINK_RR = 0, 11


def is_flow_table(source: Source) -> bool:
    return find_heading_row(source, {"sample rate", "time", "hr bpm"}) is not None


def read_flow_table(source: Source, context: Context) -> Iterator[WristSample]:
    """A heading and a row that sum the session up, then a heading over the times since its start."""
    rows = read_rows(source, find_heading_row(source, {"sample rate"}) or ",")
    summary: dict[str, str] = {}
    names: list[str] = []
    for row in rows:
        above, names = names, [words_of(cell) for cell in row.cells]
        if "start time" in above:
            summary = dict(zip(above, row.cells, strict=False))
        if "sample rate" in names:
            break
    if "date" not in summary or "start time" not in summary:
        raise ValueError("the rows that give the session's date and start time are missing")
    start = parse_time(f"{summary['date']} {summary['start time']}", context.date_order or "dmy")
    start_ms = _start_ms(start, None, context)
    for row in rows:
        cells = dict(zip(names, row.cells, strict=False))
        with AtLine(source, row.line):
            if "hr bpm" not in cells or (not row.is_ended and len(row.cells) < len(names) - 1):
                raise ValueError("the row is cut off")
            if (bpm := parse_number(cells["hr bpm"])) is not None:
                t_ms = start_ms + _elapsed_ms(cells.get("time", ""))
                yield WristSample(HEART_RATE, t_ms, bpm)
                speed_km_h = parse_number(cells.get("speed km h", "")) or 0
                yield from movement(t_ms, speed_km_h / _KM_H_PER_M_S, parse_number(cells.get("cadence", "")))


def _elapsed_ms(text: str) -> int:
    if not (match := re.fullmatch(r"(\d+):(\d\d):(\d\d(?:\.\d+)?)", text)):
        raise ValueError(f"{text[:60]!r} is not a time since the start")
    return round((int(match[1]) * 3600 + int(match[2]) * 60 + float(match[3])) * 1000)


class _Timed(msgspec.Struct, rename="camel"):
    date_time: str
    value: float | None = None


class _Beat(msgspec.Struct):
    duration: timedelta


class _Spaced(msgspec.Struct, rename="camel"):
    type: str
    interval_millis: float = 1000
    values: list[float | None] = []


class _Samples(msgspec.Struct, rename="camel"):
    """An export has either the first two lists or the last two, by its age."""

    heart_rate: list[_Timed] = []
    rr: list[_Beat] = []
    samples: list[_Spaced] = []
    rr_samples: list[float] = []


class _Exercise(msgspec.Struct, rename="camel"):
    start_time: str
    timezone_offset: int | None = None
    timezone_offset_minutes: int | None = None
    samples: _Samples = msgspec.field(default_factory=_Samples)


class _Session(msgspec.Struct):
    exercises: list[_Exercise]


def is_training_session(source: Source) -> bool:
    return has_keys(source, "exercises", "startTime", "stopTime")


def read_training_session(source: Source, context: Context) -> Iterator[WristSample]:
    for exercise in read_document(source, _Session).exercises:
        start, samples = parse_time(exercise.start_time), exercise.samples
        offset_min = exercise.timezone_offset_minutes if exercise.timezone_offset is None else exercise.timezone_offset
        start_ms = _start_ms(start, offset_min, context)
        for timed in samples.heart_rate:
            if timed.value is not None:
                elapsed = parse_time(timed.date_time).replace(tzinfo=start.tzinfo) - start
                yield WristSample(HEART_RATE, start_ms + round(elapsed.total_seconds() * 1000), timed.value)
        for spaced in samples.samples:
            if spaced.type == "HEART_RATE":
                yield from _evenly(start_ms, spaced.interval_millis, spaced.values)
        intervals_ms = samples.rr_samples or [beat.duration.total_seconds() * 1000 for beat in samples.rr]
        yield from beats_from(start_ms, intervals_ms)


class _Reading(msgspec.Struct, rename="camel"):
    heart_rate: float
    seconds_from_day_start: float = 0


class _Date(msgspec.Struct):
    year: int
    month: int
    day: int


class _DeviceDay(msgspec.Struct):
    date: str | _Date
    samples: list[_Reading] = []


class _AllDay(msgspec.Struct, rename="camel"):
    device_days: list[_DeviceDay]


def is_all_day(source: Source) -> bool:
    return has_keys(source, "deviceDays")


def read_all_day(source: Source, context: Context) -> Iterator[WristSample]:
    for day in read_document(source, _AllDay).device_days:
        text = day.date if isinstance(day.date, str) else f"{day.date.year}-{day.date.month}-{day.date.day}"
        midnight = datetime.combine(parse_date(text[:10]), time())
        with context.clock() as clock:
            for reading in day.samples:
                wall = midnight + timedelta(seconds=reading.seconds_from_day_start)
                yield WristSample(HEART_RATE, clock.instant_ms(wall), reading.heart_rate)


class _Channel(msgspec.Struct):
    sample_type: int
    data: str
    recording_rate: float | None = None


class _Answer(msgspec.Struct):
    start_time: str
    samples: list[_Channel] = []
    start_time_utc_offset: int | None = None


def is_accesslink(source: Source) -> bool:
    return has_keys(source, "polar_user|start_time_utc_offset|recording_rate", "samples")


def read_accesslink(source: Source, context: Context) -> Iterator[WristSample]:
    is_list = source.head_text.lstrip().startswith("[")
    for answer in read_document(source, list[_Answer]) if is_list else [read_document(source, _Answer)]:
        start_ms = _start_ms(parse_time(answer.start_time), answer.start_time_utc_offset, context)
        for channel in answer.samples:
            values = (parse_number(match[1].strip()) for match in re.finditer(r"([^,]*)(?:,|$)", channel.data))
            if channel.sample_type == _ACCESSLINK_RATE:
                yield from _evenly(start_ms, (channel.recording_rate or 1) * 1000, values)
            elif channel.sample_type == _ACCESSLINK_RR:
                yield from beats_from(start_ms, [value for value in values if value])


def _start_ms(start: datetime, offset_min: int | None, context: Context) -> int:
    if offset_min is not None and start.tzinfo is None:
        start = start.replace(tzinfo=timezone(timedelta(minutes=offset_min)))
    with context.clock() as clock:
        return clock.instant_ms(start)


def _evenly(start_ms: int, step_ms: float, rates: Iterable[float | None]) -> Iterator[WristSample]:
    for index, bpm in enumerate(rates):
        if bpm is not None:
            yield WristSample(HEART_RATE, start_ms + round(index * step_ms), bpm)
