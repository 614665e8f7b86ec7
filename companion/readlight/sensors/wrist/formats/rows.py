"""Delimited text as rows of cells, and cells as numbers."""

import csv
import re
import unicodedata
from collections.abc import Generator, Iterator
from typing import IO, NamedTuple

from readlight.errors import ReadlightError
from readlight.sensors.wrist.formats.headings import words_of
from readlight.sensors.wrist.sources import Source

SEPARATORS = ",;\t|"
MAX_LINE_CHARS = 1_000_000

_PLAIN_NUMBER = re.compile(r"-?\d+(?:\.\d*)?")
GROUPED = re.compile(r"[1-9]\d{0,2}(?:([.,])\d{3})+(?: ?[^\W\d]+)?")
_MISSING = re.compile(r"|-+|—|\?|n/?a|nan|null|none|nil|[+-]?inf(?:inity)?|#[\w/!?]+", re.IGNORECASE)
_UNIT = re.compile(r"\s*(?:bpm|/min|count/min|ms|s|[uμ]s|°?\s?[cf]|kcal|kj|steps|%)$", re.IGNORECASE)


class Row(NamedTuple):
    """`is_ended` is false for a last line with no line end, which may have been cut."""

    line: int
    cells: list[str]
    is_ended: bool


def read_rows(source: Source, separator: str) -> Generator[Row, None, None]:
    """Every row that has something in it, with its cells trimmed."""
    last_line = ""

    def lines(text: IO[str]) -> Iterator[str]:
        nonlocal last_line
        while last_line := text.readline(MAX_LINE_CHARS):
            if len(last_line) == MAX_LINE_CHARS:
                raise csv.Error(f"a line is over {MAX_LINE_CHARS:,} characters long")
            yield last_line if last_line.isascii() else unicodedata.normalize("NFKC", last_line).replace("\ufeff", "")

    with source.text() as text:
        reader = csv.reader(lines(text), delimiter=separator, skipinitialspace=True)
        try:
            for cells in reader:
                # The lines only run out in the middle of a row when a quotation mark was left open.
                if not last_line:
                    raise csv.Error("a quotation mark is never closed, so the file may be cut off")
                trimmed = [cell.strip(" \t\n\x1a") for cell in cells]
                if any(trimmed):
                    yield Row(reader.line_num, trimmed, last_line.endswith("\n"))
        except csv.Error as error:
            raise ReadlightError(f"{source.name}, line {reader.line_num}: {error}.") from error


def head_rows(source: Source, separator: str, count: int) -> list[list[str]]:
    """The first lines, each split on its own, for recognising a layout. This never fails."""
    lines = re.split(r"\r\n|\r|\n", source.head_text, maxsplit=count)[:count]
    lines = [unicodedata.normalize("NFKC", line) for line in lines]
    rows = (next(csv.reader([line[:65_536]], delimiter=separator, skipinitialspace=True), []) for line in lines)
    return [[cell.strip() for cell in cells] for cells in rows]


def find_heading_row(source: Source, headings: set[str]) -> str | None:
    """The separator under which one of the first lines has all these headings, in any case and spacing."""
    wanted = set(map(_key, headings))
    for separator in filter(source.head_text.__contains__, SEPARATORS):
        for cells in head_rows(source, separator, 12):
            if len(cells) >= len(headings) and wanted <= set(map(_key, cells[:100])):
                return separator
    return None


def named_rows(source: Source, headings: set[str]) -> Iterator[tuple[int, dict[str, str]]]:
    """The line and the cells of each row under these headings. A cell's key is its heading's letters."""
    names: list[str] = []
    for row in read_rows(source, find_heading_row(source, headings) or ","):
        if not names:
            keys = [_key(cell) for cell in row.cells]
            names = keys if set(map(_key, headings)) <= set(keys) else []
            continue
        with AtLine(source, row.line):
            if not row.is_ended and len(row.cells) < len(names):
                raise ValueError("the row is cut off")
            if any(row.cells[len(names) :]):
                raise ValueError(f"the row has more values than the {len(names)} headings")
        yield row.line, dict(zip(names, row.cells + [""] * len(names), strict=False))


def _key(heading: str) -> str:
    return words_of(heading).replace(" ", "")


class AtLine:
    """Gives a fault its place. A class, since a generator's overhead would show over millions of rows."""

    def __init__(self, source: Source, line: int, unit: str = "line") -> None:
        self._source, self._line, self._unit = source, line, unit

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if isinstance(error, ValueError | OverflowError):
            raise ReadlightError(f"{self._source.name}, {self._unit} {self._line}: {error}.") from error


def parse_count(text: str, group_mark: str) -> float | None:
    """A number that may have `group_mark` between its thousands."""
    return parse_number(text.replace(group_mark, "") if group_mark and GROUPED.fullmatch(text) else text)


def parse_number(text: str) -> float | None:
    """None for an empty or missing value. A lone comma is a decimal one; for counts, see `parse_count`."""
    if _PLAIN_NUMBER.fullmatch(text):
        return float(text)
    if _MISSING.fullmatch(text):
        return None
    digits = _UNIT.sub("", text).replace("−", "-").replace(" ", "").replace("'", "").replace("’", "")
    digits = (
        digits.replace(".", "").replace(",", ".") if digits.rfind(",") > digits.rfind(".") else digits.replace(",", "")
    )
    try:
        return float(digits)
    except ValueError:
        raise ValueError(f"{text[:60]!r} is not a number") from None
