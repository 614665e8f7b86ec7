"""A period as a list: each day in sittings, which are stretches of reading and photos with no long break."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta, tzinfo
from itertools import groupby
from typing import TypeVar

from readlight.clock import day_start_ms, local_time
from readlight.memory.days import PageRow, VisitPart, days_between
from readlight.memory.timeline.periods import Period
from readlight.memory.timeline.strip import evenly
from readlight.store.database import Store
from readlight.store.photos import Photo, photos_between

BREAK_MS = 20 * 60_000
_NEAR_MS = BREAK_MS // 4
# The history goes by the clock where a visit was made, which can be this far from the computer's.
_OTHER_CLOCKS = timedelta(2)

T = TypeVar("T", VisitPart, Photo)


@dataclass(frozen=True)
class Sitting:
    """It has one row for each page, in the order in which they were first opened."""

    start_ms: int
    end_ms: int
    rows: list[PageRow]
    photos: list[Photo]

    @property
    def seconds(self) -> float:
        return sum(row.seconds for row in self.rows)

    def longest(self, count: int) -> tuple[list[PageRow], list[PageRow]]:
        """The pages that were read longest, and the others. A single page is not worth setting apart."""
        ranked = sorted(self.rows, key=lambda row: (-row.seconds, -len(row.parts)))
        count += len(ranked) == count + 1
        return sorted(ranked[:count], key=_opened_ms), sorted(ranked[count:], key=_opened_ms)

    def some_photos(self, count: int) -> list[Photo]:
        return evenly(self.photos, count)


@dataclass(frozen=True)
class ListedDay:
    """`whole` is the day taken as one sitting."""

    date: date
    whole: Sitting
    sittings: list[Sitting]


def listed_days(store: Store, period: Period, zone: tzinfo | None = None) -> list[ListedDay]:
    """Those with any page or photo, earliest first."""
    parts: dict[date, list[VisitPart]] = defaultdict(list)
    photos: dict[date, list[Photo]] = defaultdict(list)
    for day in days_between(store, period.first - _OTHER_CLOCKS, period.last + _OTHER_CLOCKS):
        for part in (part for row in day.rows for part in row.parts):
            parts[local_time(part.start_ms, zone).date()].append(part)
    for photo in photos_between(store, day_start_ms(period.first, zone), day_start_ms(period.end, zone)):
        photos[local_time(photo.t_ms, zone).date()].append(photo)
    dates = sorted(each for each in parts.keys() | photos.keys() if period.first <= each < period.end)
    return [_listed_day(each, parts[each], photos[each]) for each in dates]


def main_sites(rows: Iterable[PageRow], count: int) -> list[str]:
    return [site for site, _ in Counter(row.visit.site for row in rows).most_common(count)]


def _listed_day(day: date, parts: Sequence[VisitPart], photos: Sequence[Photo]) -> ListedDay:
    """Photos join the reading that went on around them. They never join two sittings, or a worn camera would."""
    parts = sorted(parts, key=lambda part: part.start_ms)
    runs = list(_runs(parts))
    edges_ms = [t_ms for run in runs for t_ms in (run[0].start_ms - _NEAR_MS, _sitting(run, []).end_ms + _NEAR_MS)]
    # Odd places are within a run, and even ones between two.
    placed = {place: list(own) for place, own in groupby(photos, lambda photo: bisect_right(edges_ms, photo.t_ms))}
    sittings = [_sitting(run, placed.pop(2 * number + 1, [])) for number, run in enumerate(runs)]
    sittings += [_sitting([], run) for own in placed.values() for run in _runs(own)]
    return ListedDay(day, _sitting(parts, photos), sorted(sittings, key=lambda sitting: sitting.start_ms))


def _span_ms(item: VisitPart | Photo) -> tuple[int, int]:
    """A tab can stay open all day, so a visit is taken to last only as long as it was read."""
    if isinstance(item, Photo):
        return item.t_ms, item.t_ms
    return item.start_ms, item.start_ms + round(item.seconds * 1000)


def _runs(items: Iterable[T]) -> Iterator[list[T]]:
    """Takes them in order of time, and cuts at each break."""
    run: list[T] = []
    busy_until_ms = 0
    for item in items:
        start_ms, end_ms = _span_ms(item)
        if run and start_ms - busy_until_ms > BREAK_MS:
            yield run
            run = []
        run.append(item)
        busy_until_ms = max(busy_until_ms, end_ms)
    if run:
        yield run


def _sitting(parts: Sequence[VisitPart], photos: Sequence[Photo]) -> Sitting:
    pages = defaultdict(list)
    for part in parts:
        pages[part.visit.page_id].append(part)
    times_ms = [t_ms for span in (*map(_span_ms, parts), *map(_span_ms, photos)) for t_ms in span]
    return Sitting(min(times_ms), max(times_ms), list(map(PageRow, pages.values())), list(photos))


def _opened_ms(row: PageRow) -> int:
    return row.parts[0].start_ms
