"""The history by day: one row for each page, with totals. A day is by the clock of the place where a visit was made."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from readlight.clock import DAY_MS
from readlight.store import history
from readlight.store.database import Store
from readlight.store.presence import spans_in_front
from readlight.store.visits import Visit

_EPOCH = date(1970, 1, 1)
_DAYS_AT_ONCE = 3


class VisitPart(NamedTuple):
    """What fell on one day of a visit."""

    visit: Visit
    start_ms: int
    seconds: float


@dataclass(frozen=True)
class PageRow:
    """`parts` are in order of time."""

    parts: list[VisitPart]

    @property
    def seconds(self) -> float:
        return sum(part.seconds for part in self.parts)

    @property
    def visit(self) -> Visit:
        """The longest, which has the most to show. Among equals, the latest."""
        return max(reversed(self.parts), key=lambda part: part.seconds).visit


@dataclass(frozen=True)
class Day:
    """The page that was opened last comes first."""

    date: date
    rows: list[PageRow]

    @property
    def seconds(self) -> float:
        return sum(row.seconds for row in self.rows)


class SiteTotal(NamedTuple):
    site: str
    seconds: float
    pages: int


def reading_on(store: Store, day: date) -> Day:
    return next(iter(days_between(store, day, day)), Day(day, []))


def days_between(store: Store, first: date, last: date) -> list[Day]:
    """Those with any page, latest first. Result pages and pages that are held back are left out."""
    numbers = range((first - _EPOCH).days, (last - _EPOCH).days + 1)
    by_day: dict[int, dict[int, list[VisitPart]]] = defaultdict(lambda: defaultdict(list))
    for visit in history.visits_around(store, numbers[0], numbers[-1]):
        for number, part in _parts(store, visit).items():
            if number in numbers:
                by_day[number][visit.page_id].append(part)
    days = []
    for number, pages in sorted(by_day.items(), reverse=True):
        rows = [PageRow(sorted(parts, key=_order)) for parts in pages.values()]
        days.append(Day(_EPOCH + timedelta(number), sorted(rows, key=lambda row: _order(row.parts[-1]), reverse=True)))
    return days


def days_until(store: Store, last: date) -> Iterator[Day]:
    """Latest first, passing over any gap in one step."""
    number = (last - _EPOCH).days
    while (latest := history.latest_possible_day(store, number)) is not None:
        number = latest - _DAYS_AT_ONCE
        yield from days_between(store, _EPOCH + timedelta(number + 1), _EPOCH + timedelta(latest))


def site_totals(days: Iterable[Day]) -> list[SiteTotal]:
    """Most time first. A page counts once, on however many of the days it was read."""
    seconds: dict[str, float] = defaultdict(float)
    page_ids = defaultdict(set)
    for day in days:
        for row in day.rows:
            visit = row.visit
            seconds[visit.site] += row.seconds
            page_ids[visit.site].add(visit.page_id)
    totals = (SiteTotal(site, seconds[site], len(page_ids[site])) for site in seconds)
    return sorted(totals, key=lambda total: (-total.seconds, -total.pages, total.site))


def _order(part: VisitPart) -> tuple[int, int]:
    return part.start_ms, part.visit.id


def _parts(store: Store, visit: Visit) -> dict[int, VisitPart]:
    """By day. The time of a visit that passes midnight is shared among the days on which its page was in front."""
    offset_ms = visit.utc_offset_min * 60_000
    first, last = ((t_ms + offset_ms) // DAY_MS for t_ms in (visit.start_ms, visit.end_ms))
    pieces = defaultdict(list)
    if first < last:
        spans = spans_in_front(store, visit.id) if visit.source == "browser" else [(visit.start_ms, visit.end_ms)]
        for start_ms, end_ms in spans:
            while start_ms < min(end_ms, visit.end_ms):
                number = (start_ms + offset_ms) // DAY_MS
                cut_ms = min(end_ms, visit.end_ms, (number + 1) * DAY_MS - offset_ms)
                pieces[number].append((start_ms, cut_ms - start_ms))
                start_ms = cut_ms
    lengths_ms = {number: sum(length_ms for _, length_ms in each) for number, each in pieces.items()}
    whole_ms = sum(lengths_ms.values())
    return {
        number: VisitPart(visit, pieces[number][0][0], visit.dwell_s * length_ms / whole_ms)
        for number, length_ms in lengths_ms.items()
    } or {first: VisitPart(visit, visit.start_ms, visit.dwell_s)}
