"""Any delimited text with a time column and a signal column."""

import re
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC
from itertools import dropwhile, islice

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats import headings
from readlight.sensors.wrist.formats.rows import SEPARATORS, AtLine, Row, head_rows, read_rows
from readlight.sensors.wrist.formats.time_columns import TimeColumns, find_time_columns
from readlight.sensors.wrist.formats.value_columns import ValueColumns, could_hold_signal
from readlight.sensors.wrist.sources import Source, UnknownFileError
from readlight.sensors.wrist.times import date_order
from readlight.store import wrist
from readlight.store.wrist import WristSample

MAX_TITLE_LINES = 50
MAX_COLUMNS = 1000
PREVIEW_ROWS = 200

_DIGIT = re.compile(r"\d")
_DATUM = re.compile(r"^-?[\d.,]+$|\d\d")
# Four headings over two columns.
_OLD_MI_FIT_HEADINGS = ["date", "last sync time", "heart rate", "timestamp"]
# Fitbit heads its resting rate of each day exactly as it heads its readings.
_DAILY_SUMMARY = re.compile(r"daily_.*|.*resting.heart.rate.*", re.IGNORECASE)
_STEADY_SIGNALS = (wrist.HEART_RATE, wrist.RR, wrist.SKIN_TEMP)


@dataclass
class _Layout:
    separator: str
    header_line: int
    names: list[str]
    times: TimeColumns
    values: ValueColumns


def read_table(source: Source, context: Context) -> Iterator[WristSample]:
    if _DAILY_SUMMARY.fullmatch(source.file_name) and (not source.is_chosen or "resting" in source.file_name.lower()):
        raise UnknownFileError(f"{source.name} is named as a summary of each day, not as samples.")
    layout = _find_layout(source, context)
    times = layout.times
    with closing(_data_rows(source, layout.separator, layout.header_line)) as rows:
        times.order = context.date_order or date_order(times.text_in(_padded(row, layout.names)) for row in rows)
    binning = _adapt_to_samsung(layout, source, context)
    before: list[WristSample] = []
    with context.clock() as clock:
        for row in _data_rows(source, layout.separator, layout.header_line):
            cells = _padded(row, layout.names)
            if not all(_DIGIT.search(cells[column]) for column in times.columns):
                if not cells[times.columns[-1]] and any(map(_DATUM.search, cells)):
                    context.note("Rows with no time were left out.")
                continue
            if binning is not None and cells[binning]:
                context.note("Samsung Health's hourly summaries were left out, as its jsons folder has their minutes.")
                continue
            with AtLine(source, row.line):
                _check_width(row, layout)
                samples = list(layout.values.read(clock.instant_ms(times.read(cells)), cells))
                if not row.is_ended:
                    _check_last_value(row, layout, samples, before)
            yield from samples
            before = samples
    yield from layout.values.finish()


def _find_layout(source: Source, context: Context) -> _Layout:
    """The header is the first line, under any separator, that names a signal and stands over times."""
    reason = "no column is headed as a heart rate, RR interval, skin conductance, skin temperature or steps"
    for separator, line, header in _possible_headers(source):
        names, preview = _names_and_preview(source, separator, line, header)
        values = ValueColumns(names, preview, source, context)
        if values.is_empty:
            continue
        if times := find_time_columns(names, preview, source.file_name):
            return _Layout(separator, line, names, times, values)
        reason = "no column holds a date with a time of day" if preview else "it has headings but no rows"
    raise UnknownFileError(
        f"{source.name} is not a known export, and as a table it cannot be read: {reason}. "
        'A plain table has the headings "time,bpm" over rows such as "2025-03-01 14:30:00,72".'
    )


def _possible_headers(source: Source) -> list[tuple[str, int, list[str]]]:
    found = [
        (separator, line, cells)
        for separator in SEPARATORS
        for line, cells in enumerate(head_rows(source, separator, MAX_TITLE_LINES), start=1)
        if 1 < sum(map(bool, cells)) <= len(cells) <= MAX_COLUMNS
        and could_hold_signal([headings.words_of(cell) for cell in cells], source)
    ]
    # A title can mention a signal, but it does not name a time column as well.
    return sorted(
        found, key=lambda header: (not any(headings.is_time(headings.words_of(c)) for c in header[2]), header[1])
    )


def _names_and_preview(
    source: Source, separator: str, line: int, header: list[str]
) -> tuple[list[str], list[list[str]]]:
    """Rows of units under the header become part of the names."""
    names = [headings.words_of(cell) for cell in header]
    preview: list[list[str]] = []
    with closing(_data_rows(source, separator, line)) as rows:
        for row in islice(rows, PREVIEW_ROWS):
            cells = _padded(row, names)
            if preview or any(_DATUM.search(cell) for cell in cells):
                preview.append(cells)
            else:
                names = [f"{name} {_unit_in(cell)}".strip() for name, cell in zip(names, cells, strict=True)]
    if names == _OLD_MI_FIT_HEADINGS and not any(cells[2] for cells in preview):
        return ["timestamp", "heart rate"], [cells[:2] for cells in preview]
    return names, preview


def _unit_in(cell: str) -> str:
    words = headings.words_of(cell)
    return words if re.fullmatch(r"uncal|raw|m ?secs?|ms|s|ticks|k ?ohms?|ohms?|utc", words) else ""


def _data_rows(source: Source, separator: str, header_line: int) -> Generator[Row, None, None]:
    with closing(read_rows(source, separator)) as rows:
        for row in dropwhile(lambda row: row.line <= header_line, rows):
            if not row.cells[0].startswith("# "):
                yield row


def _padded(row: Row, names: list[str]) -> list[str]:
    return row.cells if len(row.cells) == len(names) else (row.cells + [""] * len(names))[: len(names)]


def _adapt_to_samsung(layout: _Layout, source: Source, context: Context) -> int | None:
    """Returns the column that marks hourly summaries, if the minutes behind them are being imported too."""
    if "com.samsung." not in source.head_text[:2000]:
        return None
    layout.times.zone = UTC
    context.note("Samsung Health's tables do not say which clock they use. Their times were read as UTC.")
    return layout.names.index("binning data") if "binning data" in layout.names and not source.is_chosen else None


def _check_width(row: Row, layout: _Layout) -> None:
    width = len(layout.names)
    if any(row.cells[width:]):
        raise ValueError(
            f"the row has more values than the {width} headings. A decimal comma may have split a number in two; "
            "save the file with semicolons between columns"
        )
    if not row.is_ended and len(row.cells) <= max(*layout.values.signals.values(), *layout.times.columns, 0):
        raise ValueError("the file is cut off in the middle of this row")


def _check_last_value(row: Row, layout: _Layout, samples: list[WristSample], before: list[WristSample]) -> None:
    """Many whole files lack the last line end. A number cut short shows as a fall to a tenth of the one before."""
    earlier = {sample.signal: sample.value for sample in before}
    for signal, _, value, _ in samples:
        is_last_cell = layout.values.signals.get(signal) == len(row.cells) - 1
        if is_last_cell and signal in _STEADY_SIGNALS and 0 < value < earlier.get(signal, 0) / 4:
            raise ValueError("the file is cut off in the middle of this row")
