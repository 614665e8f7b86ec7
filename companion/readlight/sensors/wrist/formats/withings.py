"""Withings' raw_*.csv: each row is a start, a list of durations and a list of values."""

import re
from collections.abc import Iterator

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats.rows import AtLine, find_heading_row, named_rows, parse_number
from readlight.sensors.wrist.samples import steps_over
from readlight.sensors.wrist.sources import Source, UnknownFileError
from readlight.sensors.wrist.times import parse_time
from readlight.store.wrist import HEART_RATE, STEPS, WristSample

_HEADINGS = {"start", "duration", "value"}


def is_withings(source: Source) -> bool:
    return "[" in source.head_text and find_heading_row(source, _HEADINGS) is not None


def read_withings(source: Source, context: Context) -> Iterator[WristSample]:
    signal = _signal_of(source, context)
    with context.clock() as clock:
        for line, cells in named_rows(source, _HEADINGS):
            if not re.search(r"\d", cells.get("start", "")):
                continue
            with AtLine(source, line):
                t_ms = clock.instant_ms(parse_time(cells["start"], context.date_order))
                durations_s, values = _listed(cells.get("duration", "")), _listed(cells.get("value", ""))
                if len(durations_s) != len(values):
                    raise ValueError("the row has more durations than values, or fewer")
                for duration_s, value in zip(durations_s, values, strict=True):
                    start_ms, t_ms = t_ms, t_ms + round((duration_s or 0) * 1000)
                    if value is not None and signal == STEPS:
                        yield from steps_over(start_ms, t_ms, value)
                    elif value is not None:
                        yield WristSample(signal, start_ms, value)


def _signal_of(source: Source, context: Context) -> str:
    """Dozens of measures share this layout, and only the name tells them apart."""
    words = re.findall(r"[a-z]+", source.file_name.lower().rpartition(".")[0])
    if words[-1:] == ["steps"]:
        return STEPS
    if words[-1:] == ["hr"] or "heart" in words:
        return HEART_RATE
    if "raw" in words or not source.is_chosen:
        raise UnknownFileError(f"{source.name} is Withings', but its name does not end in _hr or _steps.")
    context.note(f"{source.name} is laid out as Withings' and its name gives no measure. It was read as heart rate.")
    return HEART_RATE


def _listed(text: str) -> list[float | None]:
    if not (text.startswith("[") and text.endswith("]")):
        raise ValueError("the row is cut off, or has lost the brackets round a list")
    return [parse_number(item.strip()) for item in text[1:-1].split(",")]
