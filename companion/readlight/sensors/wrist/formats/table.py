"""Rows under headings, whether from delimited text, a sheet or a JSON list, and a sample of them to judge by."""

import re
from collections import Counter
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import dataclass, field
from datetime import tzinfo
from pathlib import PurePosixPath

from readlight.sensors.wrist.choices import NamedColumn
from readlight.sensors.wrist.formats import headings
from readlight.sensors.wrist.formats.headings import Doubt, meaning_of, words_of
from readlight.sensors.wrist.formats.rows import Row
from readlight.sensors.wrist.sources import Source
from readlight.store import wrist

MAX_COLUMNS = 1000
FIRST_ROWS = 200
FIRST_READINGS = 50
# Columns for one role are compared in pairs. A table with more has one for each wearer, and the user must choose.
MAX_RIVALS = 12

_NO_READING = {"", "0", "0.0", "-1", "255"}
_LONG_NAMES = {
    wrist.HEART_RATE: "heart rate",
    wrist.RR: "rr",
    wrist.EDA: "eda",
    wrist.SKIN_TEMP: "skin temp",
    wrist.STEPS: "steps",
    wrist.ENERGY: "kcal min",
}

Cells = list[str]


@dataclass
class Table:
    """`labels` are the headings as the user sees them, and `names` as `words_of` gives them, with their units.

    A table of one value a row is widened by a column for each signal, so that it is judged like any other.
    """

    source: Source
    labels: list[str]
    names: list[str]
    rows: Callable[[], Generator[Row, None, None]]
    row_unit: str = "line"
    # The lines above the headings, and the zone that the format is known to use.
    titles: str = ""
    zone: tzinfo | None = None
    # The file's own columns.
    width: int = field(init=False)

    def __post_init__(self) -> None:
        self.width = len(self.names)
        counts = Counter(self.labels)
        self.labels = [
            label if label and counts[label] == 1 else f"{label} #{number}".strip()
            for number, label in enumerate(self.labels, start=1)
        ]
        value = next((column for column, name in enumerate(self.names) if headings.is_value(name)), None)
        kind = next((column for column, name in enumerate(self.names) if headings.is_kind(name)), None)
        self._long = None if value is None or kind is None else (kind, value)
        if value is not None and kind is not None:
            self.labels += [f"{self.labels[value]} ({name})" for name in _LONG_NAMES.values()]
            self.names = [*self.names, *_LONG_NAMES.values()]
        elif value is not None and (signal := _signal_named_by(self.source.file_name)):
            self.names[value] = _LONG_NAMES[signal]

    def cells(self, row: Row) -> Cells:
        cells = row.cells if len(row.cells) == self.width else (row.cells + [""] * self.width)[: self.width]
        if self._long is None:
            return cells
        kind, value = (cells[column] for column in self._long)
        meaning = meaning_of(words_of(kind.removeprefix("HKQuantityTypeIdentifier")))
        signal = meaning.signal if meaning and meaning.doubt == Doubt.EXACT else None
        return cells + [value if signal == each else "" for each in _LONG_NAMES]

    def column_called(self, named: NamedColumn) -> int | None:
        exact = [column for column, label in enumerate(self.labels) if label == named.heading]
        alike = [column for column, label in enumerate(self.labels) if words_of(label) == words_of(named.heading)]
        return next(iter(exact or alike), None) if named.heading else None


class Survey:
    """The first rows, and for each of `columns` the rows that fill it: the first ones, then ever fewer to the end.

    A column can be empty for days, and a sensor's first readings can be nonsense.
    """

    def __init__(self, table: Table, columns: Iterable[int]) -> None:
        self.first: list[Cells] = []
        self.filling: dict[int, list[Cells]] = {column: [] for column in columns}
        counts = dict.fromkeys(self.filling, 0)
        with closing(table.rows()) as rows:
            for cells in map(table.cells, rows):
                if len(self.first) < FIRST_ROWS:
                    self.first.append(cells)
                elif not counts:
                    break
                for column, count in counts.items():
                    if cells[column] not in _NO_READING:
                        counts[column] += 1
                        if count % (1 << (count // FIRST_READINGS).bit_length()) == 0:
                            self.filling[column].append(cells)

    def texts(self, column: int) -> list[str]:
        return [cells[column] for cells in self.filling.get(column, self.first) if cells[column]]


def _signal_named_by(file_name: str) -> str | None:
    """A sheet's title, in brackets, comes before the name of its workbook."""
    for part in reversed(file_name.split(" [")):
        meaning = meaning_of(re.sub(r"\d+", "", words_of(PurePosixPath(part).stem)).strip())
        if meaning and meaning.doubt < Doubt.MAYBE_THE_AIR and meaning.signal in _LONG_NAMES:
            return meaning.signal
    return None
