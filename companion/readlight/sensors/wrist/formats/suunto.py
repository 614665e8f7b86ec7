"""Suunto: Moveslink's SML and the app's JSON. Both are in SI units, so a heart rate is in beats a second."""

from collections.abc import Iterator
from datetime import UTC

import msgspec

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats.documents import has_keys, read_document
from readlight.sensors.wrist.formats.markup import Closed, elements, root_name
from readlight.sensors.wrist.formats.rows import parse_number
from readlight.sensors.wrist.samples import beats_from, movement
from readlight.sensors.wrist.sources import Source
from readlight.sensors.wrist.times import parse_time
from readlight.store.wrist import HEART_RATE, WristSample

# A converter may already have made beats a minute of them.
_FASTEST_HZ = 5


def is_sml(source: Source) -> bool:
    return root_name(source) == "sml"


def read_sml(source: Source, context: Context) -> Iterator[WristSample]:
    """A sample has its time in UTC, or else only its seconds since the header's local time."""
    path: list[str] = []
    sample: dict[str, str] = {}
    local_start, start_ms, intervals_ms = "", None, []
    for element in elements(source):
        if not isinstance(element, Closed):
            path.append(element.name)
            continue
        if path[-2:] == ["Header", "DateTime"]:
            local_start = element.text
        elif path[-2:] == ["R-R", "Data"]:
            intervals_ms += [float(text) for text in element.text.split()]
        elif path[-2:-1] == ["Sample"]:
            sample[element.name] = element.text
        elif element.name == "Sample":
            t_ms, start_ms = _sample_ms(sample, start_ms, local_start, context)
            if t_ms is not None:
                yield from _pulse(t_ms, *(parse_number(sample.get(key, "")) for key in ("HR", "Speed", "Cadence")))
            sample = {}
        path.pop()
    if intervals_ms:
        yield from beats_from(start_ms or _instant_ms(local_start, context), intervals_ms)


def _sample_ms(
    sample: dict[str, str], start_ms: int | None, local_start: str, context: Context
) -> tuple[int | None, int | None]:
    """The sample's time, and the start of the log as far as it is now known."""
    elapsed_s = parse_number(sample.get("Time", ""))
    if sample.get("UTC"):
        moment = parse_time(sample["UTC"])
        t_ms = round(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() * 1000)
        return t_ms, start_ms or (None if elapsed_s is None else t_ms - round(elapsed_s * 1000))
    if elapsed_s is None or "HR" not in sample:
        return None, start_ms
    start_ms = start_ms or _instant_ms(local_start, context)
    return start_ms + round(elapsed_s * 1000), start_ms


class _Beats(msgspec.Struct, rename="pascal"):
    data: list[float] = []


class _Values(msgspec.Struct, rename="pascal"):
    hr: float | None = msgspec.field(default=None, name="HR")
    speed: float | None = None
    cadence: float | None = None


class _Inner(msgspec.Struct, rename="pascal"):
    sample: _Values | None = None


class _Sample(_Values, rename="pascal"):
    """The app's own files wrap the values, where its export has them beside the time."""

    time: str = msgspec.field(default="", name="TimeISO8601")
    attributes: dict[str, _Inner] = {}


class _Header(msgspec.Struct, rename="pascal"):
    date_time: str = ""


class _Log(msgspec.Struct, rename="pascal"):
    header: _Header = msgspec.field(default_factory=_Header)
    samples: list[_Sample] = []
    beats: _Beats = msgspec.field(default_factory=_Beats, name="R-R")


class _Export(_Log, rename="pascal"):
    device_log: _Log | None = None
    data: _Log | None = None


def is_app_export(source: Source) -> bool:
    return has_keys(source, r"DeviceLog|suunto\\?/sml")


def read_app_export(source: Source, context: Context) -> Iterator[WristSample]:
    export = read_document(source, _Export)
    log = export.device_log or export.data or export
    for sample in log.samples:
        values = sample.attributes.get("suunto/sml", _Inner()).sample or sample
        if values.hr is not None:
            yield from _pulse(_instant_ms(sample.time, context), values.hr, values.speed, values.cadence)
    if log.beats.data:
        yield from beats_from(_instant_ms(log.header.date_time, context), log.beats.data)


def _pulse(t_ms: int, rate: float | None, speed_m_s: float | None, cadence: float | None) -> Iterator[WristSample]:
    if rate is not None:
        yield WristSample(HEART_RATE, t_ms, round(rate * 60, 2) if rate < _FASTEST_HZ else rate)
        yield from movement(t_ms, speed_m_s, cadence)


def _instant_ms(text: str, context: Context) -> int:
    if not text:
        raise ValueError("the log does not say when it began")
    with context.clock() as clock:
        return clock.instant_ms(parse_time(text))
