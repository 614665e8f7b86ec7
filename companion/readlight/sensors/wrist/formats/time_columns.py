"""Finds where a table keeps its times: one column, a date and a clock, or a clock and the date in the file's name."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import pairwise
from statistics import median

from readlight.sensors.wrist.formats import headings
from readlight.sensors.wrist.formats.headings import TimeRank
from readlight.sensors.wrist.formats.table import MAX_RIVALS, Cells, Survey, Table
from readlight.sensors.wrist.formats.table_zones import zone_in_heading
from readlight.sensors.wrist.times import DateOrder, date_order, parse_clock, parse_date, parse_time

_DATE_IN_NAME = re.compile(r"(?<!\d)(20\d\d)[-_.]?([01]\d)[-_.]?([0-3]\d)(?!\d)")
# Spreadsheets and data frames write a date as its midnight.
_MIDNIGHT = re.compile(r"[T ]00:00(?::00(?:\.0+)?)?$")
_SERIAL = re.compile(r"\d{5}(?:[.,]\d*)?")
# Two clocks this close tell the same story.
_AGREEMENT_S = 2
_QUARTER_HOUR_S = 900


@dataclass
class TimeColumn:
    """The times in `column`. With `date_column` or `day`, it holds only the time of day."""

    column: int
    rank: TimeRank
    zone: tzinfo | None
    date_column: int | None = None
    day: date | None = None
    order: DateOrder | None = None
    _last_clock: timedelta = field(default=timedelta(), init=False)

    @property
    def columns(self) -> list[int]:
        return [self.column] if self.date_column is None else [self.date_column, self.column]

    def text_in(self, cells: Sequence[str]) -> str:
        if self.date_column is None:
            return cells[self.column]
        return f"{_MIDNIGHT.sub('', cells[self.date_column])} {cells[self.column]}"

    def read(self, cells: Sequence[str]) -> datetime:
        text = self.text_in(cells)
        moment = parse_time(text, self.order) if self.day is None else self._on_day(self.day, *parse_clock(text))
        return moment if moment.tzinfo or not self.zone else moment.replace(tzinfo=self.zone)

    def try_on(self, rows: list[Cells]) -> list[datetime | None]:
        """For judging the column. A time that cannot be read is None, and the day and month may be swapped."""
        trial = replace(self)
        with suppress(ValueError):
            trial.order = self.order or date_order(map(self.text_in, rows))
        moments: list[datetime | None] = [None] * len(rows)
        for index, cells in enumerate(rows):
            with suppress(ValueError, OverflowError):
                moments[index] = trial.read(cells)
        return moments

    def _on_day(self, day: date, clock: timedelta, zone: tzinfo | None) -> datetime:
        if clock < self._last_clock - timedelta(hours=12):
            self.day = day = day + timedelta(days=1)
        self._last_clock = clock
        return datetime.combine(day, time(), zone) + clock


def seconds_of(moment: datetime) -> float:
    """For comparing times in one table, before their zone is known."""
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


class TimeColumns:
    """A table's columns of times. `named` are those that the user named as the time."""

    def __init__(self, table: Table, survey: Survey, named: list[int], order: DateOrder | None) -> None:
        self._table, self._rows, self._named = table, survey.first, named
        holding = sorted(
            _holding_times(table, survey, named), key=lambda found: (found.column not in named, found.rank)
        )
        self._all = [replace(found, order=order) for found in holding[:MAX_RIVALS]]
        self._moments = {found.column: found.try_on(self._rows) for found in self._all}

    def likeliest(self, signal_columns: list[int]) -> list[TimeColumn]:
        """The columns that could say when a row was measured. If there are several, they disagree."""
        if self._named:
            return [found for found in self._all if set(found.columns) & set(self._named)]
        left = [found for found in self._all if found.rank < TimeRank.OTHER] or self._all
        left = [found for found in left if not self._is_shared(found, signal_columns)] or left
        left = [found for found in left if found.rank == min(other.rank for other in left)]
        left = [found for found in left if not any(self._follows(found, o) for o in left if o is not found)] or left
        left = [found for found in left if self._goes_stale(found, signal_columns)] or left
        distinct: list[TimeColumn] = []
        for found in sorted(left, key=lambda found: not self._has_zone(found)):
            if not any(self._agree(found, other) for other in distinct):
                distinct.append(found)
        # A column that gives the same times with their zone spares a guess.
        zoned = [found for found in self._all if self._has_zone(found) and found.rank < TimeRank.OTHER]
        return [
            found if self._has_zone(found) else next((z for z in zoned if self._agree(z, found)), found)
            for found in sorted(distinct, key=lambda found: found.column)
        ]

    def end_of(self, start: TimeColumn) -> TimeColumn | None:
        """The column that says when each row ends. One that ends a whole session has the same time in many rows."""
        for found in (found for found in self._all if found is not start):
            pairs = self._pairs(start, found)
            is_own = 2 * len({end for _, end in pairs}) > len({begin for begin, _ in pairs})
            is_end = headings.is_end(self._table.names[found.column]) or (
                found.rank < TimeRank.OTHER and self._follows(found, start)
            )
            if is_own and is_end and self._has_zone(found) == self._has_zone(start):
                return found
        return None

    def typical_span_s(self, start: TimeColumn, end: TimeColumn) -> float:
        return median(finish - begin for begin, finish in self._pairs(start, end))

    def _pairs(self, one: TimeColumn, other: TimeColumn) -> list[tuple[float, float]]:
        both = zip(self._moments[one.column], self._moments[other.column], strict=True)
        return [(seconds_of(a), seconds_of(b)) for a, b in both if a and b]

    def _has_zone(self, found: TimeColumn) -> bool:
        return any(moment and moment.tzinfo for moment in self._moments[found.column])

    def _is_shared(self, found: TimeColumn, signal_columns: list[int]) -> bool:
        """The start of a session or a day stands beside many different readings."""
        groups = self._readings_by_time(found, signal_columns)
        return 2 * sum(len(set(readings)) > 1 for readings in groups) > len(groups)

    def _goes_stale(self, found: TimeColumn, signal_columns: list[int]) -> bool:
        """A logger that gets no new reading repeats the last one with its time, while its own clock goes on."""
        groups = self._readings_by_time(found, signal_columns)
        return any(len(readings) > 2 for readings in groups) and all(len(set(readings)) == 1 for readings in groups)

    def _readings_by_time(self, found: TimeColumn, signal_columns: list[int]) -> list[list[str]]:
        groups = defaultdict(list)
        for cells, moment in zip(self._rows, self._moments[found.column], strict=True):
            for column in signal_columns:
                if moment and cells[column]:
                    groups[moment, column].append(cells[column])
        return list(groups.values())

    def _follows(self, end: TimeColumn, start: TimeColumn) -> bool:
        """In any language, an end is where the next row starts."""
        pairs = self._pairs(start, end)
        starts = sorted({begin for begin, _ in pairs})
        nexts = dict(pairwise(starts))
        is_alike = self._has_zone(end) == self._has_zone(start)
        return is_alike and 2 * sum(nexts.get(begin) == finish for begin, finish in pairs) > len(pairs)

    def _agree(self, one: TimeColumn, other: TimeColumn) -> bool:
        gaps_s = [abs(a - b) for a, b in self._pairs(one, other)]
        if self._has_zone(one) != self._has_zone(other):
            # Local time differs from the instant by whole quarter-hours, up to 14 hours.
            gaps_s = [abs(gap - min(56, round(gap / _QUARTER_HOUR_S)) * _QUARTER_HOUR_S) for gap in gaps_s]
        return bool(gaps_s) and max(gaps_s) <= _AGREEMENT_S


def _holding_times(table: Table, survey: Survey, named: list[int]) -> list[TimeColumn]:
    """A column is judged by its first values, as a heading such as "Time" can stand over any of the kinds."""
    names, file_name = table.names, table.source.file_name
    texts = [[cells[c] for cells in survey.first if re.search(r"\d", cells[c])] for c in range(table.width)]
    headed = {c for c in range(table.width) if c in named or headings.is_time(names[c])}

    def holding(parse: Callable[[str], object], marks: str) -> list[int]:
        """Under any other heading a large number is more likely an id than a time."""
        parsed = [c for c in range(table.width) if _mostly(parse, texts[c][:5])]
        return [c for c in parsed if c in headed or re.search(marks, texts[c][0])]

    def candidate(column: int, date_column: int | None = None, day: date | None = None) -> TimeColumn:
        columns = [column] if date_column is None else [column, date_column]
        zones = (zone_in_heading(table.labels[c], names[c]) for c in columns)
        zone = table.zone or next(filter(None, zones), None)
        return TimeColumn(column, headings.time_rank(names[column]), zone, date_column, day)

    clocks = [
        c
        for c in holding(parse_clock, ":")
        if c in headed or (not headings.is_no_time(names[c]) and _runs_on(texts[c]))
    ]
    dates = [c for c in holding(_parse_day, r"\d[-/.]\d+[-/.]\d") if _mostly(_parse_day, texts[c], share=0.9)]
    whole = [c for c in holding(parse_time, ":") if not _counts_from_start(names[c], texts[c])]
    whole = [c for c in whole if c in named or not _SERIAL.fullmatch(texts[c][0])] or whole
    if dates and clocks:
        date_column = min(dates, key=lambda c: (c not in named, headings.time_rank(names[c])))
        return [candidate(c, date_column=date_column) for c in clocks] + [candidate(c) for c in whole if c not in dates]
    if whole and not set(named) & set(clocks):
        return [candidate(c) for c in whole]
    day = _date_in(file_name)
    return [candidate(c, day=day) for c in clocks if day and not _is_stopwatch(texts[c], file_name)]


def _runs_on(clocks: list[str]) -> bool:
    """Times of day go one way, but for midnight. Lengths of time go up and down."""
    times = [clock[0] for text in clocks if isinstance(clock := _parsed(parse_clock, text), tuple)]
    rises = [later > earlier for earlier, later in pairwise(times) if later != earlier]
    return bool(rises) and min(rises.count(True), rises.count(False)) <= len(rises) / 10


def _parse_day(text: str) -> date:
    return parse_date(_MIDNIGHT.sub("", text))


def _mostly(parse: Callable[[str], object], texts: list[str], share: float = 0.5) -> bool:
    return sum(_parsed(parse, text) is not None for text in texts) >= share * len(texts) > 0


def _parsed(parse: Callable[[str], object], text: str) -> object:
    with suppress(ValueError, OverflowError):
        return parse(text)
    return None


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
    return bool(names_a_time) and _parsed(parse_clock, texts[0]) == (timedelta(), None)


def _date_in(file_name: str) -> date | None:
    for match in _DATE_IN_NAME.finditer(file_name):
        with suppress(ValueError):
            return date(*map(int, match.groups()))
    return None
