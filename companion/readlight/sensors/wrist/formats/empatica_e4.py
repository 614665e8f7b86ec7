"""Empatica E4: one file a signal, with no headings. The first row is the start, and the second the rate."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC
from typing import NamedTuple

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats.rows import AtLine, Row, head_rows, parse_number, read_rows
from readlight.sensors.wrist.samples import MotionMeter
from readlight.sensors.wrist.sources import Source, UnknownFileError
from readlight.sensors.wrist.times import parse_time
from readlight.store import wrist
from readlight.store.wrist import WristSample

_ACCELERATION_PER_G = 64
_MAX_TITLE_LINES = 8
_NAMED = {"hr": wrist.HEART_RATE, "eda": wrist.EDA, "temp": wrist.SKIN_TEMP}


class _Header(NamedTuple):
    """A file of beat intervals has no rate."""

    separator: str
    last_line: int
    start_ms: float
    rate_hz: float | None
    width: int


def is_e4(source: Source) -> bool:
    return _header(source) is not None


def read_e4(source: Source, _context: Context) -> Iterator[WristSample]:
    header = _header(source)
    assert header is not None
    signal = _signal_of(source, header)
    rows = (row for row in read_rows(source, header.separator) if row.line > header.last_line)
    motion = MotionMeter()
    for index, row in enumerate(rows):
        with AtLine(source, row.line):
            values = _values(row, header.width)
            if header.rate_hz is None:
                # Beats that the band was unsure of are missing, so the intervals do not add up to the offsets.
                yield WristSample(signal, round(header.start_ms + values[0] * 1000), values[1] * 1000)
                continue
            t_ms = round(header.start_ms + index * 1000 / header.rate_hz)
            if signal == wrist.MOTION:
                yield from motion.add(t_ms, math.hypot(*values) / _ACCELERATION_PER_G)
            else:
                yield WristSample(signal, t_ms, values[0])
    yield from motion.flush()


def _header(source: Source) -> _Header | None:
    for separator in ",;\t":
        rows = [[cell for cell in row if cell] for row in head_rows(source, separator, _MAX_TITLE_LINES)]
        # Title lines can come first, but never numbers.
        numeric = [(line, cells) for line, cells in enumerate(rows, start=1) if cells and cells[0][0].isdigit()]
        with suppress(ValueError, OverflowError, IndexError):
            line, first = numeric[0]
            start = parse_time(first[0])
            start_ms = start.replace(tzinfo=start.tzinfo or UTC).timestamp() * 1000
            if [cell.upper() for cell in first[1:]] == ["IBI"]:
                return _Header(separator, line, start_ms, None, 2)
            line, second = numeric[1]
            rate_hz = parse_number(second[0])
            if len(first) == len(second) in (1, 3) and len({*first}) == 1 and rate_hz in (1, 4, 32, 64):
                return _Header(separator, line, start_ms, rate_hz, len(first))
    return None


def _signal_of(source: Source, header: _Header) -> str:
    if header.rate_hz is None:
        return wrist.RR
    if header.width == 3:
        return wrist.MOTION
    if header.rate_hz > 4:
        raise UnknownFileError(f"{source.name} is an E4's raw pulse wave. Import its HR.csv, or the whole folder.")
    for word in re.findall(r"[a-z]+", source.file_name.lower()):
        if word in _NAMED:
            return _NAMED[word]
    if header.rate_hz == 1:
        return wrist.HEART_RATE
    # Both of the others come at 4 Hz. Temperature is written to two places, and conductance to six.
    values = [
        parse_number(row[0]) or 0 for row in head_rows(source, header.separator, 200)[header.last_line : -1] if row
    ]
    return wrist.SKIN_TEMP if any(values) and all(value == round(value, 2) for value in values) else wrist.EDA


def _values(row: Row, width: int) -> list[float]:
    if len(row.cells) < width or not row.cells[width - 1]:
        raise ValueError("the row is cut off")
    if any(row.cells[width:]):
        raise ValueError(f"the row has more than {width} values")
    return [math.nan if (value := parse_number(cell)) is None else value for cell in row.cells[:width]]
