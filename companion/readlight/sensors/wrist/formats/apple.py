"""Apple Health's export.xml, under whatever name the phone's language gave it."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats.markup import Opened, elements, root_name
from readlight.sensors.wrist.formats.rows import parse_number
from readlight.sensors.wrist.samples import KJ_PER_KCAL, energy_over, steps_over
from readlight.sensors.wrist.sources import Source
from readlight.sensors.wrist.times import clock_in, parse_time
from readlight.store import wrist
from readlight.store.wrist import WristSample

_PREFIX = "HKQuantityTypeIdentifier"
_SIGNALS = {
    f"{_PREFIX}HeartRate": wrist.HEART_RATE,
    f"{_PREFIX}HeartRateVariabilitySDNN": wrist.RR,
    f"{_PREFIX}ElectrodermalActivity": wrist.EDA,
    f"{_PREFIX}AppleSleepingWristTemperature": wrist.SKIN_TEMP,
    f"{_PREFIX}ActiveEnergyBurned": wrist.ENERGY,
    f"{_PREFIX}StepCount": wrist.STEPS,
}
_SCALES = {"kJ": 1 / KJ_PER_KCAL, "count/s": 60, "S": 1e6, "mS": 1e3}
_MOTION_CONTEXT, _ACTIVE = "HKMetadataKeyHeartRateMotionContext", "2"
_QUARTER_HOUR_MS = 900_000


def is_apple_export(source: Source) -> bool:
    return root_name(source) == "HealthData"


def read_apple_export(source: Source, _context: Context) -> Iterator[WristSample]:
    start_ms = None
    for element in elements(source):
        if not isinstance(element, Opened):
            continue
        name, attributes = element
        if name == "Record":
            signal = _SIGNALS.get(attributes.get("type", ""))
            start_ms = _instant_ms(attributes.get("startDate", "")) if signal else None
            if signal and start_ms is not None and signal != wrist.RR:
                yield from _record(signal, start_ms, attributes)
        elif start_ms is None:
            continue
        elif name == "InstantaneousBeatsPerMinute":
            yield from _beat(start_ms, attributes)
        elif attributes.get("key") == _MOTION_CONTEXT and attributes.get("value") == _ACTIVE:
            yield WristSample(wrist.MOVING, start_ms, 1)


def _instant_ms(text: str) -> int:
    """Every record carries the offset of the day of export, so only the instant means anything."""
    moment = parse_time(text)
    if moment.tzinfo is None:
        raise ValueError(f"the time {text!r} has lost its offset from UTC")
    return round(moment.timestamp() * 1000)


def _record(signal: str, start_ms: int, attributes: dict[str, str]) -> Iterator[WristSample]:
    value, unit = parse_number(attributes.get("value", "")), attributes.get("unit", "")
    if value is None:
        return
    value = (value - 32) / 1.8 if unit == "degF" else value * _SCALES.get(unit, 1)
    if signal in (wrist.STEPS, wrist.ENERGY):
        end_ms = _instant_ms(attributes["endDate"]) if "endDate" in attributes else start_ms
        yield from (steps_over if signal == wrist.STEPS else energy_over)(start_ms, end_ms, value)
    else:
        yield WristSample(signal, start_ms, value)


def _beat(record_ms: int, attributes: dict[str, str]) -> Iterator[WristSample]:
    """A beat has only a time of day, in the phone's locale and an unknown zone.

    Zones differ by whole quarters of an hour and a record lasts about a minute, which is enough to place it.
    """
    with suppress(ValueError):
        clock_ms = round(clock_in(attributes.get("time", "")) / timedelta(milliseconds=1))
        if bpm := parse_number(attributes.get("bpm", "")):
            after_ms = (clock_ms - record_ms + 60_000) % _QUARTER_HOUR_MS - 60_000
            yield WristSample(wrist.RR, record_ms + after_ms, 60_000 / bpm)
