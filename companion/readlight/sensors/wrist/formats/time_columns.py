"""Finds where a table keeps its times: one column, a date and a clock, or a clock and the date in the file's name."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from readlight.sensors.wrist.formats import headings
from readlight.sensors.wrist.times import DateOrder, parse_clock, parse_date, parse_time
from readlight.sensors.wrist.zones import fixed_offset

_DATE_IN_NAME = re.compile(r"(?<!\d)(20\d\d)[-_]?([01]\d)[-_]?([0-3]\d)(?!\d)")


@dataclass
class TimeColumns:
    """`columns` are joined in order to give a row's time. With `day`, they hold only the time of day."""

    columns: list[int]
    zone: tzinfo | None = None
    offset_column: int | None = None
    day: date | None = None
    order: DateOrder | None = None
    _last_clock = timedelta()

    def text_in(self, cells: Sequence[str]) -> str:
        return " ".join(cells[column] for column in self.columns)

    def read(self, cells: Sequence[str]) -> datetime:
        text = self.text_in(cells)
        moment = parse_time(text, self.order) if self.day is None else self._on_day(self.day, parse_clock(text))
        if moment.tzinfo is not None:
            return moment
        offset = None if self.offset_column is None else fixed_offset(cells[self.offset_column])
        return moment.replace(tzinfo=self.zone or offset)

    def _on_day(self, day: date, clock: timedelta) -> datetime:
        if clock < self._last_clock - timedelta(hours=12):
            self.day = day = day + timedelta(days=1)
        self._last_clock = clock
        return datetime.combine(day, time()) + clock


def find_time_columns(names: list[str], preview: list[list[str]], file_name: str) -> TimeColumns | None:
    """A column is judged by its first values, as a heading such as "Time" can stand over any of the kinds."""
    named = [column for column, name in enumerate(names) if headings.is_time(name)]
    others = sorted(set(range(len(names))) - set(named), key=lambda c: (headings.is_other_time(names[c]), c))
    firsts = [[cells[c] for cells in preview if re.search(r"\d", cells[c])][:5] for c in range(len(names))]

    def holding(parse: Callable[[str], object], columns: list[int]) -> list[int]:
        return [column for column in columns if _mostly(parse, firsts[column])]

    whole = [column for column in holding(parse_time, named) if not _counts_from_start(names[column], firsts[column])]
    # Under any other heading a large number is more likely an id than a time.
    unnamed = [column for column in holding(parse_time, others) if ":" in firsts[column][0]]
    clocks, dates = holding(parse_clock, named), holding(parse_date, named)
    if dates and clocks and set(whole) <= set(dates):
        found = TimeColumns([dates[0], clocks[0]])
    elif whole:
        found = TimeColumns([min(whole, key=lambda column: _lacks_zone(names[column], firsts[column]))])
    elif unnamed:
        found = TimeColumns(unnamed[:1])
    elif clocks and (day := _date_in(file_name)) and not _is_stopwatch(firsts[clocks[0]], file_name):
        found = TimeColumns([clocks[0]], day=day)
    else:
        return None
    found.zone = UTC if any(_says_utc(names[column]) for column in found.columns) else None
    offsets = [
        c for c, name in enumerate(names) if re.fullmatch(r"(?:utc|tz|time|zone|time ?zone) offset|time ?zone|tz", name)
    ]
    found.offset_column = next(iter(offsets), None)
    return found


def _mostly(parse: Callable[[str], object], texts: list[str]) -> bool:
    return 2 * sum(_parsed(parse, text) is not None for text in texts) >= len(texts) > 0


def _parsed(parse: Callable[[str], object], text: str) -> object:
    with suppress(ValueError, OverflowError):
        return parse(text)
    return None


def _says_utc(name: str) -> bool:
    return bool(re.search(r"\b(?:utc|gmt)$|^(?:utc|gmt) \D", name))


def _lacks_zone(name: str, texts: list[str]) -> bool:
    return not _says_utc(name) and getattr(_parsed(parse_time, texts[0]), "tzinfo", None) is None


def _counts_from_start(name: str, texts: list[str]) -> bool:
    """A count since switching on can land in the range of Unix seconds or spreadsheet days. Its unit gives it away."""
    digits = len(re.split(r"\D", texts[0])[0]) if re.fullmatch(r"\d+(?:[.,]\d*)?", texts[0]) else None
    if digits is None or re.search(r"\b(?:unix|epoch)", name):
        return False
    is_fine_unit = bool(re.search(r"\b(?:m ?secs?|ms|millis\w*|ticks)\b", name))
    return (is_fine_unit and digits < 12) or (digits == 5 and bool(re.search(r"\b(?:s|sec|seconds)\b", name)))


def _is_stopwatch(texts: list[str], file_name: str) -> bool:
    """00:00:00 is not midnight in a file that is named for the time when it began."""
    names_a_time = re.search(rf"{_DATE_IN_NAME.pattern}[-_T ]\d\d[-_.:]?\d\d", file_name)
    return bool(names_a_time) and _parsed(parse_clock, texts[0]) == timedelta()


def _date_in(file_name: str) -> date | None:
    for match in _DATE_IN_NAME.finditer(file_name):
        with suppress(ValueError):
            return date(*map(int, match.groups()))
    return None
