from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.clock import LAST_DAY, day_start_ms, local_time
from readlight.memory.timeline.inference import Click, Trail
from readlight.memory.timeline.live import strip_sizes
from readlight.memory.timeline.periods import FIRST_DAY, period_around
from readlight.memory.timeline.strip import marks_of, strip_of
from readlight.store.photos import forget_photos
from readlight.store.visits import Page, add_visit
from tests.support.library import Library
from tests.support.timeline_items import add_simulated_photo, add_titled_visit

SYDNEY = ZoneInfo("Australia/Sydney")
ZONES = ["Australia/Sydney", "Australia/Lord_Howe", "America/Santiago", "America/Havana", "Asia/Kathmandu"]


def instant_ms(text):
    return round(datetime.fromisoformat(text).timestamp() * 1000)


@pytest.mark.parametrize(
    ("zone", "day", "start", "hours"),
    [
        ("Australia/Sydney", "2026-04-05", "2026-04-04T13:00Z", 25),
        ("Australia/Sydney", "2026-10-04", "2026-10-03T14:00Z", 23),
        ("Australia/Lord_Howe", "2026-10-04", "2026-10-03T13:30Z", 23.5),
        ("America/Santiago", "2024-09-08", "2024-09-08T04:00Z", 23),
        ("America/Havana", "2024-11-03", "2024-11-03T04:00Z", 25),
    ],
)
def test_a_day_on_which_clocks_change_has_its_true_start_and_length(zone, day, start, hours):
    period = period_around(date.fromisoformat(day), "day")
    start_ms, end_ms = (day_start_ms(each, ZoneInfo(zone)) for each in (period.first, period.end))
    assert (start_ms, end_ms - start_ms) == (instant_ms(start), hours * 3_600_000)


@given(st.dates(FIRST_DAY, LAST_DAY), st.sampled_from(["day", "week", "month"]), st.sampled_from(ZONES).map(ZoneInfo))
def test_periods_follow_each_other_without_gap_or_overlap(day, span, zone):
    period = period_around(day, span)
    assert period.first <= day < period.end == period_around(period.end, span).first
    assert period_around(period.last, span) == period
    start_ms = day_start_ms(period.first, zone)
    assert local_time(start_ms - 1, zone).date() + timedelta(1) == local_time(start_ms, zone).date() == period.first


def test_a_day_holds_its_visits_and_photos_in_order_and_marks_the_repeated_hour_twice(store):
    for title, at in [
        ("eve", "04T23:59+11"),
        ("midnight", "05T00:00+11"),
        ("again", "05T02:30+10"),
        ("next", "06T00+10"),
    ]:
        add_titled_visit(store, title, instant_ms(f"2026-04-{at}"))
    add_simulated_photo(store, 0, instant_ms("2026-04-05T02:30+11"))
    results = Page("https://search.example/", "search.example", "results", role="results")
    add_visit(store, "results", results, instant_ms("2026-04-05T12:00+10"), source="browser")

    period = period_around(date(2026, 4, 5), "day")
    items = strip_of(store, period, SYDNEY).items
    assert [item.title or item.kind for item in items] == ["midnight", "photo", "again"]
    assert [mark[:2] for mark in marks_of(items, period, SYDNEY)] == [(0, "00:00"), (1, "02:00"), (2, "02:00")]


def test_a_flood_of_photos_is_thinned_evenly_and_the_visits_stay(store):
    start_ms = instant_ms("2026-05-01T09:00+10")
    photos = [add_simulated_photo(store, 0, start_ms + minute * 60_000) for minute in range(32)]
    visits = [add_titled_visit(store, title, start_ms + 1) for title in "ab"]
    strip = strip_of(store, period_around(date(2026, 5, 9), "month"), SYDNEY, limit=10)
    assert [item.id for item in strip.items if item.kind == "photo"] == photos[::4]
    assert [item.id for item in strip.items if item.kind == "visit"] == visits
    assert (strip.visit_count, strip.photo_count) == (2, 32)


def test_pages_that_were_read_are_alike_by_meaning(workspace):
    library = Library(workspace)
    texts = [
        "Knead the dough and let the loaf rise before baking.",
        "The striker scored twice in the cup final.",
        "A telescope shows the rings of Saturn.",
        "Sourdough bread needs flour, water and a hot oven.",
        "Interest rates and inflation worry the central bank.",
    ]
    keys = [("visit", library.add(f"page-{at}", text, dwell_s=60).id) for at, text in enumerate(texts)]
    library.finish()
    sizes = strip_sizes(workspace, keys, Trail([Click(0, 0)]), sampled=True)
    assert sizes[3] > max(sizes[1], sizes[2], sizes[4])


def test_unread_pages_are_alike_by_title_and_a_forgotten_photo_does_no_harm(workspace, store):
    titles = ["Sourdough starter", "Saturn rings", "Football final", "Sourdough crust", "Inflation report"]
    keys = [("visit", add_titled_visit(store, title, 10**12)) for title in titles]
    keys += [("photo", add_simulated_photo(store, scene, 10**12 + scene)) for scene in range(3)]
    forget_photos(store, 10**12 + 2)
    sizes = strip_sizes(workspace, keys, Trail([Click(0, 0)]), sampled=True)
    assert sizes[3] > max(sizes[1:3] + sizes[4:])
