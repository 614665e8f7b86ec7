"""Any delimited text with a time column and a signal column."""

import re
from collections.abc import Generator, Iterator
from contextlib import closing
from datetime import UTC
from functools import partial
from itertools import dropwhile, islice, takewhile
from typing import NamedTuple

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats import headings
from readlight.sensors.wrist.formats.headings import words_of
from readlight.sensors.wrist.formats.layout import NO_SIGNAL, Layout, find_layout, not_samples
from readlight.sensors.wrist.formats.rows import SEPARATORS, Row, head_rows, read_rows
from readlight.sensors.wrist.formats.table import MAX_COLUMNS, Table
from readlight.sensors.wrist.formats.table_rows import DATUM, read_table
from readlight.sensors.wrist.formats.value_columns import axes_in
from readlight.sensors.wrist.samples import Fallback
from readlight.sensors.wrist.sources import Source, UnknownFileError
from readlight.store.wrist import WristSample

MAX_TITLE_LINES = 50

_MAX_UNIT_ROWS = 10
_MAX_HEADERS_TRIED = 8
_WORD = re.compile(r"[^\W\d]{2}")
# Four headings over two columns.
_OLD_MI_FIT_HEADINGS = ["date", "last sync time", "heart rate", "timestamp"]
# Fitbit heads its resting rate of each day exactly as it heads its readings.
_RESTING = re.compile(r"\bresting heart rate\b")
_NOT_READINGS = re.compile(r"^daily (?!activity)|\b(?:notifications?|alerts?|alarms?|thresholds?|goals?|settings)\b")
_HELP = (
    ' A plain table has the headings "time,bpm" over rows such as "2025-03-01 14:30:00,72".'
    " To read other columns, name them with --column, or in the dashboard's import form."
)


class _Line(NamedTuple):
    separator: str
    line: int
    cells: list[str]


def read_delimited(source: Source, context: Context) -> Iterator[WristSample | Fallback]:
    words = words_of(source.file_name)
    is_told = source.is_chosen and context.columns
    if not is_told and (_RESTING.search(words) or (not source.is_chosen and _NOT_READINGS.search(words))):
        raise UnknownFileError(f"{source.name} is named as a list of daily figures, alarms or settings.")
    yield from read_table(_find_layout(source, context), context)


def _find_layout(source: Source, context: Context) -> Layout:
    """The header is the first line, under any separator, that names a signal and stands over times."""
    refusals = []
    lines = _first_lines(source)
    named = {words_of(column.heading) for column in context.columns if column.heading}
    headers = [header for header in lines if _could_hold_signal(header.cells, named)]
    # A title can mention a signal, but it does not name a time column as well.
    headers.sort(key=lambda h: (not any(headings.is_time(words_of(c)) for c in h.cells), h.line, -len(h.cells)))
    # Failing those, the widest line is taken for the header, so that its headings can be offered.
    if not headers and lines and (source.is_chosen or source.file_name.lower().endswith((".csv", ".tsv", "]"))):
        headers = [max(lines, key=lambda header: sum(map(bool, header.cells)))]
    for header in headers[:_MAX_HEADERS_TRIED]:
        try:
            return find_layout(_table(source, *header, context), context)
        except UnknownFileError as error:
            refusals.append((error, context.headings))
    refusal, context.headings = refusals[0] if refusals else (not_samples(source.name, NO_SIGNAL), [])
    raise UnknownFileError(f"{refusal}{_HELP}") if source.is_chosen else refusal


def _first_lines(source: Source) -> list[_Line]:
    return [
        _Line(separator, line, cells)
        for separator in SEPARATORS
        if separator in source.head_text
        for line, cells in enumerate(head_rows(source, separator, MAX_TITLE_LINES), start=1)
        if 1 < sum(map(bool, cells)) <= len(cells) <= MAX_COLUMNS
    ]


def _could_hold_signal(cells: list[str], named: set[str]) -> bool:
    names = [words_of(cell) for cell in cells if named or _WORD.search(cell)]
    is_signal = (name in named or headings.meaning_of(name) or headings.is_value(name) for name in names)
    return any(is_signal) or bool(axes_in(names))


def _table(source: Source, separator: str, line: int, header: list[str], context: Context) -> Table:
    """Rows of units under the header become part of the names."""
    names = [words_of(cell) for cell in header]
    titles = "\n".join(source.head_text.splitlines()[: line - 1])
    with closing(_data_rows(source, separator, line)) as rows:
        first = list(islice(rows, _MAX_UNIT_ROWS))
    for row in takewhile(lambda row: not any(map(DATUM.search, row.cells)), first):
        units = row.cells + [""] * len(names)
        names = [f"{name} {_unit_in(cell)}".strip() for name, cell in zip(names, units, strict=False)]
        line = row.line
    if names == _OLD_MI_FIT_HEADINGS and not any(any(row.cells[2:]) for row in first):
        header, names = ["timestamp", "heartRate"], ["timestamp", "heart rate"]
    table = Table(source, header, names, partial(_data_rows, source, separator, line), titles=titles)
    if "com.samsung." in source.head_text[:2000]:
        table.zone = UTC
        context.note("Samsung Health's tables do not say which clock they use. Their times were read as UTC.")
    return table


def _unit_in(cell: str) -> str:
    words = words_of(cell)
    return words if re.fullmatch(r"uncal|raw|m ?secs?|ms|s|ticks|k ?ohms?|ohms?|utc|hz|ns", words) else ""


def _data_rows(source: Source, separator: str, header_line: int) -> Generator[Row, None, None]:
    with closing(read_rows(source, separator)) as rows:
        for row in dropwhile(lambda row: row.line <= header_line, rows):
            if not row.cells[0].startswith("# "):
                yield row
