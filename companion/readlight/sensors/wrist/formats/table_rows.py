"""Reads a table's rows, once its layout is known."""

import re
from collections.abc import Iterator
from contextlib import closing, suppress
from datetime import datetime

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats.layout import Layout
from readlight.sensors.wrist.formats.rows import AtLine, Row
from readlight.sensors.wrist.formats.table import Cells
from readlight.sensors.wrist.formats.time_columns import TimeColumn, seconds_of
from readlight.sensors.wrist.samples import LONGEST_INTERVAL_MS, Fallback
from readlight.sensors.wrist.times import date_order
from readlight.store import wrist
from readlight.store.wrist import WristSample

DATUM = re.compile(r"^-?[\d.,]+$|\d\d")

_DIGIT = re.compile(r"\d")
_STEADY_SIGNALS = (wrist.HEART_RATE, wrist.RR, wrist.SKIN_TEMP)
# Many bands report nothing finer than a minute's average.
_MOMENT_MS = 120_000


def read_table(layout: Layout, context: Context) -> Iterator[WristSample | Fallback]:
    table, start = layout.table, layout.start
    with closing(table.rows()) as rows:
        start.order = context.date_order or date_order(start.text_in(table.cells(row)) for row in rows)
    if layout.end:
        layout.end.order = start.order
    # Samsung Health's hourly rows name the file that has their minutes.
    binning = table.names.index("binning data") if "binning data" in table.names else None
    before: list[WristSample] = []
    with context.clock() as clock:
        for row in table.rows():
            cells = table.cells(row)
            if not all(_DIGIT.search(cells[column]) for column in start.columns):
                if not cells[start.column] and any(map(DATUM.search, cells)):
                    context.note("Rows with no time were left out.")
                continue
            with AtLine(table.source, row.line, table.row_unit):
                _check_width(row, layout)
                moment = start.read(cells)
                span_ms = _span_ms(moment, layout.end, cells) if layout.end else 0
                if binning is not None and cells[binning]:
                    span_ms = span_ms or LONGEST_INTERVAL_MS
                moment = moment if moment.tzinfo else moment.replace(tzinfo=layout.zones.zone_of(cells))
                samples = list(layout.values.read(clock.instant_ms(moment), cells))
                if not row.is_ended:
                    _check_last_value(row, layout, samples, before)
            yield from _by_span(samples, span_ms, layout, context)
            before = samples
    yield from layout.values.finish()


def _span_ms(start: datetime, end: TimeColumn, cells: Cells) -> int:
    with suppress(ValueError, OverflowError):
        return round((seconds_of(end.read(cells)) - seconds_of(start)) * 1000)
    return 0


def _by_span(
    samples: list[WristSample], span_ms: int, layout: Layout, context: Context
) -> Iterator[WristSample | Fallback]:
    for sample in samples:
        found = layout.values.signals.get(sample.signal)
        lasts_ms = span_ms or (layout.gap_ms if found and found.is_average else 0)
        if lasts_ms <= _MOMENT_MS or not found or found.is_named:
            yield sample
        elif lasts_ms > LONGEST_INTERVAL_MS:
            context.note("Rows that sum up more than an hour were left out.")
        else:
            yield Fallback(sample, lasts_ms)


def _check_width(row: Row, layout: Layout) -> None:
    width = layout.table.width
    if any(row.cells[width:]):
        raise ValueError(
            f"the row has more values than the {width} headings. A decimal comma may have split a number in two; "
            "save the file with semicolons between columns"
        )
    if not row.is_ended:
        columns = [*layout.start.columns, *(found.column for found in layout.values.signals.values())]
        if len(row.cells) <= max(column for column in columns if column < width):
            raise ValueError("the file is cut off in the middle of this row")


def _check_last_value(row: Row, layout: Layout, samples: list[WristSample], before: list[WristSample]) -> None:
    """Many whole files lack the last line end. A number cut short shows as a fall to a tenth of the one before."""
    earlier = {sample.signal: sample.value for sample in before}
    for signal, _, value, _ in samples:
        is_last_cell = signal in _STEADY_SIGNALS and layout.values.signals[signal].column == len(row.cells) - 1
        if is_last_cell and 0 < value < earlier.get(signal, 0) / 4:
            raise ValueError("the file is cut off in the middle of this row")
