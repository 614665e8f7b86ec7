"""What lies on the strip for a period: its items in order, and the marks of its axis."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta, tzinfo
from itertools import groupby
from typing import Literal, NamedTuple, TypeVar

from readlight.clock import LAST_DAY, day_start_ms, local_time
from readlight.memory.timeline.periods import FIRST_DAY, Period
from readlight.store.database import Store
from readlight.store.photos import photos_between
from readlight.store.timeline import outermost_item_ms, visits_between

MAX_ITEMS = 6_000

Kind = Literal["visit", "photo"]
T = TypeVar("T")


class Item(NamedTuple):
    t_ms: int
    kind: Kind
    id: int
    title: str = ""
    site: str = ""


class Mark(NamedTuple):
    """Where an hour or a day begins. `day` is set on the mark of a day."""

    position: int
    label: str
    day: date | None


@dataclass(frozen=True)
class Strip:
    """The counts are of the whole period, of which `items` is an even sample if there are too many."""

    items: list[Item]
    visit_count: int
    photo_count: int


def strip_of(store: Store, period: Period, zone: tzinfo | None = None, limit: int = MAX_ITEMS) -> Strip:
    span_ms = day_start_ms(period.first, zone), day_start_ms(period.end, zone)
    visits = [Item(card.start_ms, "visit", card.id, card.title, card.site) for card in visits_between(store, *span_ms)]
    photos = [Item(photo.t_ms, "photo", photo.id) for photo in photos_between(store, *span_ms)]
    # A wearable camera's flood must not crowd out the visits, nor the reverse.
    kept_visits = evenly(sorted(visits), max(limit // 2, limit - len(photos)))
    kept_photos = evenly(photos, limit - len(kept_visits))
    return Strip(sorted(kept_visits + kept_photos), len(visits), len(photos))


def evenly(items: list[T], count: int) -> list[T]:
    return items if len(items) <= count else [items[place * len(items) // count] for place in range(count)]


def marks_of(items: Sequence[Item], period: Period, zone: tzinfo | None = None) -> list[Mark]:
    """Hours in a day, and days in a week or month. An hour that daylight saving repeats has two marks."""
    marks, position = [], 0
    times = (local_time(item.t_ms, zone) for item in items)
    for _, run in groupby(times, lambda then: (then.hour, then.utcoffset()) if period.span == "day" else then.date()):
        first, *others = run
        if period.span == "day":
            marks.append(Mark(position, f"{first:%H}:00", None))
        else:
            marks.append(Mark(position, f"{first:%a} {first.day}", first.date()))
        position += 1 + len(others)
    return marks


def last_day_before(store: Store, day: date) -> date | None:
    """The latest earlier day that has an item."""
    return _day_of(outermost_item_ms(store, day_start_ms(FIRST_DAY), day_start_ms(day), latest=True))


def first_day_from(store: Store, day: date) -> date | None:
    return _day_of(outermost_item_ms(store, day_start_ms(day), day_start_ms(LAST_DAY + timedelta(1)), latest=False))


def _day_of(t_ms: int | None) -> date | None:
    return None if t_ms is None else local_time(t_ms).date()
