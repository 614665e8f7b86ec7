import random
from datetime import UTC, date
from itertools import pairwise

import pytest

from readlight.clock import day_start_ms
from readlight.memory.timeline.periods import period_around
from readlight.memory.timeline.sittings import BREAK_MS, listed_days
from readlight.store.visits import Page, add_visit
from tests.support.timeline_items import add_simulated_photo

DAY = date(2026, 6, 10)


def at(minute):
    return day_start_ms(DAY, UTC) + minute * 60_000


def visit(store, title, minute, seconds):
    page = Page(f"https://read.example/{title}", "read.example", title)
    add_visit(store, f"{title}-{minute}", page, at(minute), source="import", dwell_s=seconds)


def titles(rows):
    return "".join(row.visit.title for row in rows)


def the_day(store):
    (day,) = listed_days(store, period_around(DAY, "day"), UTC)
    return day


def test_going_back_adds_to_a_pages_row_and_a_break_begins_a_new_sitting(store):
    for title, minute, seconds in ("a", 540, 60), ("b", 541, 1800), ("a", 590, 30), ("a", 611, 10):
        visit(store, title, minute, seconds)
    morning, later = the_day(store).sittings
    assert [(row.visit.title, row.seconds) for row in morning.rows] == [("a", 90), ("b", 1800)]
    assert (morning.start_ms, morning.end_ms, titles(later.rows)) == (at(540), at(590.5), "a")
    assert titles(the_day(store).whole.rows) == "ab"


def test_photos_join_the_reading_around_them_and_do_not_join_two_sittings(store):
    visit(store, "a", 540, 600)
    visit(store, "b", 600, 60)
    for minute in 552, 560, 575, 590, 700:
        add_simulated_photo(store, 0, at(minute))
    shown = [(titles(sitting.rows), len(sitting.photos)) for sitting in the_day(store).sittings]
    assert shown == [("a", 1), ("", 3), ("b", 0), ("", 1)]


def test_the_pages_read_longest_are_set_apart_in_the_order_of_opening(store):
    for minute, (title, seconds) in enumerate(zip("abcde", (5, 40, 9, 50, 1), strict=True)):
        visit(store, title, minute, seconds)
    whole = the_day(store).whole
    assert list(map(titles, whole.longest(2))) == ["bd", "ace"]
    assert list(map(titles, whole.longest(4))) == ["abcde", ""]


@pytest.mark.parametrize("seed", range(3))
def test_a_week_has_all_its_reading_once_and_none_of_its_neighbours(store, seed):
    rng = random.Random(seed)
    minutes = rng.sample(range(-4 * 1440, 7 * 1440, 2), 300)
    with store.transaction():
        for minute in minutes:
            visit(store, rng.choice("abcdef"), minute, 45)
    sittings = [each for day in listed_days(store, period_around(DAY, "week"), UTC) for each in day.sittings]
    assert sum(each.seconds for each in sittings) == 45 * sum(-2 * 1440 <= minute < 5 * 1440 for minute in minutes)
    for each in sittings:
        assert len(set(titles(each.rows))) == len(each.rows)
        starts_ms = sorted(part.start_ms for row in each.rows for part in row.parts)
        assert all(b - a <= BREAK_MS + 45_000 for a, b in pairwise(starts_ms))
