"""Tables whose text stays text in a spreadsheet."""

import csv
import re
from collections.abc import Iterable, Sequence
from typing import TextIO

Cell = str | float | None

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")
# Where the decimal sign is a comma, a spreadsheet begins a new cell at a semicolon. Some take full-width signs too.
_FORMULA_START = re.compile(r"""(?:^|(?<=;))(?=[\s"\ufeff]*[=+\-@＝＋－＠])""")


def inert(text: str) -> str:
    """On one line, with an apostrophe wherever a formula could begin."""
    return _FORMULA_START.sub("'", _CONTROLS.sub(" ", text))


def write_csv(file: TextIO, rows: Iterable[Sequence[Cell]]) -> None:
    csv.writer(file, lineterminator="\n").writerows([_spelt(cell, "") for cell in row] for row in rows)


def write_tsv(file: TextIO, rows: Iterable[Sequence[Cell]]) -> None:
    """As BIDS has it, with n/a for what is missing."""
    writer = csv.writer(file, delimiter="\t", lineterminator="\n")
    writer.writerows([_spelt(cell, "n/a") for cell in row] for row in rows)


def _spelt(cell: Cell, missing: str) -> str:
    if isinstance(cell, str):
        return inert(cell) if cell.strip() else missing
    if cell is None or cell != cell:
        return missing
    if isinstance(cell, bool):
        return str(cell).lower()
    return str(cell) if isinstance(cell, int) else repr(round(float(cell), 6) + 0.0).removesuffix(".0")
