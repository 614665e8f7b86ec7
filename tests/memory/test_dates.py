from datetime import date, datetime, timedelta

import pytest

from readlight.memory.dates import RECENT, days_named
from readlight.memory.query import hint_for
from tests.ranking.senses import BREAD

WEDNESDAY = date(2025, 1, 8)


@pytest.mark.parametrize(
    ("name", "first", "last"),
    [
        ("today", "2025-01-08", "2025-01-08"),
        ("yesterday", "2025-01-07", "2025-01-07"),
        ("this-week", "2025-01-06", "2025-01-08"),
        ("last-week", "2024-12-30", "2025-01-07"),
        ("this-month", "2025-01-01", "2025-01-08"),
        ("last-month", "2024-12-01", "2025-01-07"),
        ("last-year", "2024-01-01", "2024-12-31"),
        ("2023", "2023-01-01", "2023-12-31"),
        ("2024-02", "2024-02-01", "2024-02-29"),
        ("2024/3/5", "2024-03-05", "2024-03-05"),
    ],
)
def test_a_name_stands_for_a_run_of_days(name, first, last):
    days = days_named(name, WEDNESDAY).values
    assert [str(date(1970, 1, 1) + timedelta(days[end])) for end in (0, -1)] == [first, last]


@pytest.mark.parametrize("value", ["fortnight", "2025-02-30", "2025-13", "2025-0", "0000", "12"])
def test_only_an_unknown_time_gets_a_hint_and_it_names_the_values(value):
    assert all(name in hint_for(f"rye when:{value}") for name in RECENT)
    assert hint_for(f'{value} when:"last week" when:2025 when:mar site:x') is None


def days_ago(count):
    return (datetime.now().astimezone() - timedelta(count)).isoformat()


@pytest.mark.parametrize("time", ["last week", "that I read Last Month?", "when:last-week", 'when:"last month"'])
def test_a_remembered_time_lifts_a_page_and_hides_none(library, time):
    library.add("old", f"{BREAD} I baked it last week.", dwell_s=60, at=days_ago(400))
    library.add("recent", BREAD, dwell_s=5, at=days_ago(5))
    assert library.find("sourdough") == ["old", "recent"]
    assert library.find(f"sourdough {time}") == ["recent", "old"]


def test_a_date_goes_by_the_clock_of_the_visit(library):
    library.add("sydney", BREAD, at="2025-01-01T07:30+11:00")
    library.add("lima", BREAD, at="2024-12-31T22:00-05:00")
    assert (library.find("when:2025-01-01"), library.find("when:2024")) == (["sydney"], ["lima"])


def test_words_for_a_time_still_find_a_page_of_that_name(library):
    library.add("song", "A song by the Beatles.", "Yesterday", at=days_ago(400))
    library.add("band", "The Beatles were a band.", "The Beatles", dwell_s=60, at=days_ago(300))
    library.add("bread", BREAD, at=days_ago(1))
    assert library.find("beatles yesterday") == ["song", "band"]
    assert sorted(library.find("what I read yesterday")) == ["bread", "song"]
    assert library.find('"yesterday"') == ["song"]


def test_a_web_query_is_taken_as_it_stands(library):
    library.add("odds", "It will probably rain.", "Weather", dwell_s=60)
    assert library.find("prob") == library.find("weather", only_strong=True) == ["odds"]
    assert library.find("prob", only_strong=True) == library.find("weather last week", only_strong=True) == []
