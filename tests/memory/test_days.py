import random
from collections import Counter
from datetime import date, datetime, timedelta, timezone

import pytest

from readlight.memory.days import days_between, days_until, reading_on, site_totals
from readlight.protocol.events import Presence, VisitBegan
from readlight.reading.derive import derive_visit
from readlight.reading.recording import record_events
from readlight.store.held import JudgedPage, judge_pages
from readlight.store.visits import visit_by_key
from tests.support.past_searches import visit_results

MARCH_4 = date(2025, 3, 4)


def ms(iso):
    return round(datetime.fromisoformat(iso).timestamp() * 1000)


def listed(day):
    return [(row.visit.title, len(row.parts), round(row.seconds)) for row in day.rows]


def test_a_page_has_one_row_a_day_with_its_times_summed(library, store):
    longest = library.add("https://cats.example/1", title="Jaguars", dwell_s=60, at="2025-03-04T07:30+11:00")
    library.add("https://bread.example/", title="Loaves", dwell_s=100, at="2025-03-04T08:00+11:00")
    library.add("https://cats.example/2", title="Lynxes", dwell_s=45, at="2025-03-04T09:00+11:00")
    library.add("https://cats.example/1", dwell_s=5, at="2025-03-04T23:00+11:00")
    library.add("https://cats.example/1", dwell_s=7, at="2025-03-05T00:10+11:00")
    visit_results(store, "jaguar", ms("2025-03-04T12:00+00:00"))
    held = library.add("https://chat.example/", title="Private", dwell_s=99, at="2025-03-04T10:00+11:00")
    judge_pages(store, [JudgedPage(held.page_id, held.url, "excluded")])

    day = reading_on(store, MARCH_4)
    assert listed(day) == [("Jaguars", 2, 65), ("Lynxes", 1, 45), ("Loaves", 1, 100)]
    assert (day.seconds, day.rows[0].visit.id) == (210, longest.id)
    both = days_between(store, MARCH_4, MARCH_4 + timedelta(1))
    assert site_totals(both) == [("cats.example", 117, 2), ("bread.example", 100, 1)]
    assert reading_on(store, date(2025, 3, 3)).rows == []


def test_a_tab_left_open_counts_on_the_days_when_it_was_read(store):
    events = [VisitBegan(0, ms("2025-03-04T12:00-08:00"), "https://tab.example/", "Tab")]
    for start, seconds in ("2025-03-05T23:59:40-08:00", 50), ("2025-03-20T09:00-08:00", 15):
        for second in range(0, seconds + 1, 5):
            events.append(Presence(len(events), ms(start) + second * 1000, second < seconds))
    record_events(store, "tab", events)
    store.execute("UPDATE visits SET utc_offset_min = -480")
    derive_visit(store, visit_by_key(store, "tab").id)
    days = list(days_until(store, date(2099, 1, 1)))
    assert [(day.date.day, day.seconds) for day in days] == [(20, 15), (6, 30), (5, 20)]
    assert days[1].rows[0].parts[0].start_ms == ms("2025-03-06T00:00-08:00")


def test_totals_equal_a_count_of_each_minute_in_any_zone(library, store):
    rng, minutes = random.Random(4), Counter()
    for _ in range(120):
        zone = timezone(timedelta(minutes=rng.choice([-720, -210, 0, 345, 840])))
        start = datetime(2025, 1, 1, tzinfo=zone) + timedelta(
            rng.choice([0, 1, 2, 5, 9, 400]), 60 * rng.randrange(1440)
        )
        name, length = f"https://site{rng.randrange(4)}.example/", rng.choice([1, 30, 600])
        library.add(name, dwell_s=60 * length, at=start.isoformat())
        minutes.update(((start + timedelta(minutes=each)).date(), name) for each in range(length))
    days = list(days_until(store, date(2099, 1, 1)))
    assert [day.date for day in days] == sorted({day for day, _ in minutes}, reverse=True)
    assert {(day.date, row.visit.url): row.seconds / 60 for day in days for row in day.rows} == pytest.approx(minutes)
    for at, day in enumerate(days):
        assert list(days_until(store, day.date)) == days[at:]
