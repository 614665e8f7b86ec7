"""A JSON list of flat records, read as a table: Samsung Health's minutes, and the answers of Oura's API."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats.documents import has_keys, read_items
from readlight.sensors.wrist.formats.headings import words_of
from readlight.sensors.wrist.formats.table import MAX_COLUMNS, PREVIEW_ROWS
from readlight.sensors.wrist.formats.time_columns import find_time_columns
from readlight.sensors.wrist.formats.value_columns import ValueColumns
from readlight.sensors.wrist.sources import Source, UnknownFileError
from readlight.sensors.wrist.times import date_order
from readlight.store.wrist import WristSample

_OPENS_A_LIST = re.compile(r'\s*\[|[^\[]*":\s*\[')


def is_record_list(source: Source) -> bool:
    return bool(_OPENS_A_LIST.match(source.head_text)) and has_keys(
        source, "heart_?[rR]ate(?:_bpm)?|bpm|hr", r"\w*(?:[tT]ime|[dD]ate)\w*"
    )


def read_record_list(source: Source, context: Context) -> Iterator[WristSample]:
    first = list(islice(_records(source), PREVIEW_ROWS))
    keys = list(dict.fromkeys(key for record in first for key in record))[:MAX_COLUMNS]
    names, preview = [words_of(key) for key in keys], [_cells(record, keys) for record in first]
    values, times = ValueColumns(names, preview, source, context), find_time_columns(names, preview, source.file_name)
    if values.is_empty or times is None:
        raise UnknownFileError(f"{source.name} is JSON, but not a list of records with a time and a signal.")
    times.order = context.date_order or date_order(times.text_in(_cells(record, keys)) for record in _records(source))
    with context.clock() as clock:
        for record in _records(source):
            cells = _cells(record, keys)
            if times.text_in(cells).strip():
                yield from values.read(clock.instant_ms(times.read(cells)), cells)
    yield from values.finish()


def _records(source: Source) -> Iterator[dict[str, Any]]:
    return (item for item in read_items(source, object) if isinstance(item, dict))


def _cells(record: dict[str, Any], keys: list[str]) -> list[str]:
    return [str(value) if isinstance(value := record.get(key), str | int | float) else "" for key in keys]
