"""Fitbit's JSON, from Google Takeout and from its Web API. Its CSV files are plain tables."""

import re
from collections.abc import Iterator
from datetime import UTC

import msgspec

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats.documents import has_keys, read_document, read_items
from readlight.sensors.wrist.sources import Source, UnknownFileError
from readlight.sensors.wrist.times import parse_time
from readlight.store import wrist
from readlight.store.wrist import WristSample

_BEST_CONFIDENCE = 3
# These files differ only in their names. Both hold a value a minute.
_NAMED = {"steps": wrist.STEPS, "calories": wrist.ENERGY}


class _Pulse(msgspec.Struct):
    bpm: float | None = None
    confidence: float | None = None


class _Entry(msgspec.Struct, rename="camel"):
    date_time: str
    value: _Pulse | float | None = None


class _Day(msgspec.Struct, rename="camel"):
    date_time: str


class _Point(msgspec.Struct):
    time: str
    value: float


class _Intraday(msgspec.Struct):
    dataset: list[_Point]


class _Answer(msgspec.Struct, rename="kebab"):
    activities_heart: list[_Day]
    activities_heart_intraday: _Intraday


def is_takeout(source: Source) -> bool:
    return source.head_text.lstrip().startswith("[") and has_keys(source, "dateTime", "value")


def read_takeout(source: Source, context: Context) -> Iterator[WristSample]:
    """The file is named for the local day, but its times are UTC."""
    is_pulse = has_keys(source, "bpm")
    named = re.match(r"[a-z]*", source.file_name.lower())
    signal = wrist.HEART_RATE if is_pulse else _NAMED.get(named[0] if named else "")
    if signal is None:
        raise UnknownFileError(f"{source.name} is Fitbit's, but is not named as its heart_rate, steps or calories are.")
    context.note("Fitbit's JSON files are in UTC, and were read so.")
    for entry in read_items(source, _Entry):
        moment = parse_time(entry.date_time, "mdy")
        t_ms = round(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() * 1000)
        pulse = entry.value if isinstance(entry.value, _Pulse) else _Pulse(entry.value)
        if pulse.bpm is not None:
            quality = None if pulse.confidence is None else min(1, max(0, pulse.confidence / _BEST_CONFIDENCE))
            yield WristSample(signal, t_ms, pulse.bpm, quality)


def is_intraday(source: Source) -> bool:
    return has_keys(source, "activities-heart-intraday")


def read_intraday(source: Source, context: Context) -> Iterator[WristSample]:
    answer = read_document(source, _Answer)
    if len(answer.activities_heart) != 1:
        raise ValueError("the answer must cover exactly one day, as its samples carry no date")
    with context.clock() as clock:
        for point in answer.activities_heart_intraday.dataset:
            moment = parse_time(f"{answer.activities_heart[0].date_time} {point.time}")
            yield WristSample(wrist.HEART_RATE, clock.instant_ms(moment), point.value)
