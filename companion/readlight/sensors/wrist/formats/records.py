"""A JSON list of flat records, read as a table: Samsung Health's minutes, and the answers of Oura's API."""

import re
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import islice
from typing import Any

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats.documents import has_keys, read_items
from readlight.sensors.wrist.formats.headings import words_of
from readlight.sensors.wrist.formats.layout import find_layout
from readlight.sensors.wrist.formats.rows import Row
from readlight.sensors.wrist.formats.table import FIRST_ROWS, MAX_COLUMNS, Table
from readlight.sensors.wrist.formats.table_rows import read_table
from readlight.sensors.wrist.samples import Fallback
from readlight.sensors.wrist.sources import Source
from readlight.sensors.wrist.workbooks import cell_text
from readlight.store.wrist import WristSample

_OPENS_A_LIST = re.compile(r'\s*\[|[^\[]*":\s*\[')

Records = Callable[[], Iterable[dict[str, Any]]]


def is_record_list(source: Source) -> bool:
    return bool(_OPENS_A_LIST.match(source.head_text)) and has_keys(
        source, "heart_?[rR]ate(?:_bpm)?|bpm|hr", r"\w*(?:[tT]ime|[dD]ate|_at|At)\w*|ts"
    )


def read_record_list(source: Source, context: Context) -> Iterator[WristSample | Fallback]:
    return read_records(source, lambda: (i for i in read_items(source, object) if isinstance(i, dict)), context)


def read_records(source: Source, records: Records, context: Context) -> Iterator[WristSample | Fallback]:
    keys = list(dict.fromkeys(key for record in islice(records(), FIRST_ROWS) for key in record))[:MAX_COLUMNS]

    def rows() -> Generator[Row, None, None]:
        for number, record in enumerate(records(), start=1):
            cells = ["" if isinstance(value := record.get(key), list | dict) else cell_text(value) for key in keys]
            yield Row(number, cells, is_ended=True)

    table = Table(source, keys, [words_of(key) for key in keys], rows, row_unit="item")
    return read_table(find_layout(table, context), context)
