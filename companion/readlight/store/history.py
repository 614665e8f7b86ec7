"""What history search and its pages need to know of visits and passages, beyond the indexes."""

import json
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing
from datetime import date
from itertools import groupby
from typing import Literal, NamedTuple

from readlight.clock import DAY_MS, LATEST_MS
from readlight.store.database import Store
from readlight.store.held import not_held
from readlight.store.interest import BASE_INTEREST
from readlight.store.visits import OVERLAPPING, Page, Visit, add_visit, select_visits
from readlight.store.word_index import PASSAGES_PER_PART

_LOCAL_S = "(start_ms / 1000 + utc_offset_min * 60)"
_UNITS = {
    "month": f"strftime('%m', {_LOCAL_S}, 'unixepoch')",
    # Monday is 0, and 1 January 1970 was a Thursday.
    "weekday": f"({_LOCAL_S} / 86400 + 3) % 7",
    "day": f"{_LOCAL_S} / 86400",
    "hour": f"{_LOCAL_S} / 3600 % 24",
}
# A listed visit is put down to a search made up to this long before it.
SEARCH_REACH_MS = 300_000
# Begins the key of each visit that came from a browser's history.
LISTED_KEY_PREFIX = "history:"
_WIDEST_OFFSET_MS = 14 * 3_600_000
_EPOCH_DAY = date(1970, 1, 1).toordinal()
_VISITS_PER_PAGE = 100
_SAMPLED_VISITS = 1_000
_AMONG = "IN (SELECT value FROM json_each(?))"


class Period(NamedTuple):
    """Recurring hours, weekdays (from Monday, 0) or months (from January, 1), in the local time of a visit.

    Or one run of days, counted from 1 January 1970.
    """

    unit: Literal["month", "weekday", "hour", "day"]
    values: Sequence[int]


class VisitSummary(NamedTuple):
    """`in_periods` has a bit for each of the periods asked about."""

    page_id: int
    id: int
    start_ms: int
    utc_offset_min: int
    dwell_s: float
    in_periods: int


class Listing(NamedTuple):
    """What a browser's history tells of a visit: how long it lasted, and the search made just before it."""

    stay_s: float
    search_url: str | None = None
    query_key: str | None = None


def visits_to(store: Store, page_ids: Collection[int], periods: Sequence[Period]) -> list[VisitSummary]:
    """Of each page's visits that lie in the same periods, the longest, with the dwell of them all.

    Of a page with very many, the latest count, and the latest within the days asked about.
    """
    bits = " | ".join(f"({_is_in(period)} << {bit})" for bit, period in enumerate(periods)) or "0 + 0"
    spans = [(0, LATEST_MS), *(_span_of(each.values[0], each.values[-1]) for each in periods if each.unit == "day")]
    latest = " UNION ".join(
        "SELECT visits.id FROM json_each(:pages) AS page JOIN visits ON visits.id IN (SELECT id FROM visits"
        f" WHERE page_id = page.value AND start_ms BETWEEN {first} AND {last} ORDER BY start_ms DESC LIMIT :count)"
        for first, last in spans
    )
    rows = store.rows(
        f"SELECT page_id, id, start_ms, utc_offset_min, total(dwell_s), {bits} AS bits, max(dwell_s + id * 1e-9)"
        f" FROM visits WHERE id IN ({latest}) GROUP BY page_id, bits",
        {"pages": json.dumps(list(page_ids)), "count": _VISITS_PER_PAGE},
    )
    return [VisitSummary(*row[:-1]) for row in rows]


def count_visits_in(store: Store, periods: Sequence[Period]) -> list[int]:
    """The number of all visits, and then of those in each period. In a long history, from an even sample."""
    first_id, last_id = store.rows("SELECT (SELECT min(id) FROM visits), (SELECT max(id) FROM visits)")[0]
    stride = ((last_id or 0) - (first_id or 0)) // _SAMPLED_VISITS + 1
    totals = "".join(f", total({_is_in(period)})" for period in periods)
    sample = json.dumps(list(range(first_id or 0, (last_id or 0) + 1, stride)))
    counts = store.rows(f"SELECT count(*){totals} FROM visits WHERE id {_AMONG}", [sample])[0]
    return [int(count) * stride for count in counts]


def pages_visited_in(store: Store, periods: Sequence[Period], count: int, also: Collection[int]) -> list[int]:
    """Pages with a visit that lies in all of the periods, latest first: the latest `count`, and any of `also`."""
    is_within = " AND ".join(map(_is_in, periods))
    latest_ms: dict[int, int] = {}
    for span in _spans_that_may_fit(store, periods):
        visits = store.execute(
            f"SELECT page_id, start_ms FROM visits WHERE start_ms BETWEEN ? AND ? AND {is_within}"
            " ORDER BY start_ms DESC",
            span,
        )
        with closing(visits), store.explained():
            for page_id, start_ms in visits:
                if len(latest_ms) == count:
                    break
                latest_ms.setdefault(page_id, start_ms)
        if len(latest_ms) == count:
            rows = store.rows(
                f"SELECT value, (SELECT start_ms FROM visits WHERE page_id = value AND {is_within}"
                " ORDER BY start_ms DESC LIMIT 1) FROM json_each(?)",
                [json.dumps([page_id for page_id in also if page_id not in latest_ms])],
            )
            latest_ms.update(row for row in rows if row[1] is not None)
            break
    return sorted(latest_ms, key=latest_ms.__getitem__, reverse=True)


def _spans_that_may_fit(store: Store, periods: Sequence[Period]) -> Iterator[tuple[int, int]]:
    """Latest first, the runs of days that the periods allow, in any time zone."""
    first_ms, last_ms = store.rows("SELECT (SELECT min(start_ms) FROM visits), (SELECT max(start_ms) FROM visits)")[0]

    def fits(day: int) -> bool:
        values = {"day": day, "weekday": (day + 3) % 7, "month": date.fromordinal(_EPOCH_DAY + day).month}
        return all(each.unit == "hour" or values[each.unit] in each.values for each in periods)

    days = range(last_ms // DAY_MS + 1, first_ms // DAY_MS - 2, -1) if last_ms is not None else []
    for does_fit, run in groupby(days, fits):
        if does_fit:
            latest_first = list(run)
            yield _span_of(latest_first[-1], latest_first[0])


def _span_of(first_day: int, last_day: int) -> tuple[int, int]:
    return first_day * DAY_MS - _WIDEST_OFFSET_MS, (last_day + 1) * DAY_MS + _WIDEST_OFFSET_MS


def page_names(store: Store, page_ids: Collection[int]) -> dict[int, tuple[str, str, str]]:
    """(address, site, title), for all but result pages."""
    rows = store.rows(
        f"SELECT id, url, site, title FROM pages WHERE id {_AMONG} AND role = 'page'", [json.dumps(list(page_ids))]
    )
    return {page_id: (url, site, title) for page_id, url, site, title in rows}


def passages_of_part(store: Store, page_id: int, part: int) -> list[int]:
    """In the order of the lines that the full-text index has for them."""
    rows = store.rows(
        "SELECT id FROM passages WHERE page_id = ? ORDER BY id LIMIT ? OFFSET ?",
        [page_id, PASSAGES_PER_PART, part * PASSAGES_PER_PART],
    )
    return [passage_id for (passage_id,) in rows]


def interest_by_passage(store: Store, passage_ids: Collection[int]) -> dict[int, float]:
    """In order, each with its interest over all visits.

    Arousal is taken out, since the wristband already counts in the biometric score.
    """
    return dict(
        store.rows(
            f"SELECT value, (SELECT total({BASE_INTEREST}) FROM interest"
            " JOIN visits ON visits.id = visit_id WHERE passage_id = value) FROM json_each(?) ORDER BY value",
            [json.dumps(list(passage_ids))],
        )
    )


def passage_and_visit(store: Store, passage_id: int, preferred_visit_id: int) -> tuple[str, int]:
    """The passage's text, and a visit that has it: the preferred one, or else the latest."""
    rows = store.rows(
        "SELECT text, visit_id FROM passages JOIN visit_passages ON passage_id = id WHERE id = ?"
        " ORDER BY visit_id = ? DESC, visit_id DESC LIMIT 1",
        [passage_id, preferred_visit_id],
    )
    return rows[0] if rows else ("", preferred_visit_id)


def visits_around(store: Store, first_day: int, last_day: int) -> list[Visit]:
    """Those that may touch the days in any time zone, without result pages and pages that are held back."""
    start_ms, end_ms = _span_of(first_day, last_day)
    return select_visits(
        store, f"WHERE {OVERLAPPING} AND +role = 'page' AND {not_held()}", {"start": start_ms, "end": end_ms}
    )


def latest_possible_day(store: Store, last_day: int) -> int | None:
    """Up to that day, the latest that a visit may touch."""
    start_ms, end_ms = _span_of(last_day, last_day)
    if store.value(f"SELECT 1 FROM visits WHERE {OVERLAPPING} LIMIT 1", {"start": start_ms, "end": end_ms}):
        return last_day
    latest_ms = store.value("SELECT max(end_ms) FROM visits WHERE end_ms < ?", [start_ms])
    return None if latest_ms is None else int(latest_ms + _WIDEST_OFFSET_MS) // DAY_MS


def latest_visits_to(store: Store, page_id: int, count: int) -> list[Visit]:
    return select_visits(store, "WHERE page_id = ? ORDER BY start_ms DESC LIMIT ?", [page_id, count])


def add_listed_visit(store: Store, key: str, page: Page, start_ms: int, margin_ms: int, listing: Listing) -> bool:
    """Adds a visit that has no text, unless the page has one within the margin or is a result page.

    A page keeps the title that it has.
    """
    with store.transaction():
        for page_id, title, role in store.rows("SELECT id, title, role FROM pages WHERE url = ?", [page.url]):
            if role != "page" or store.value(
                "SELECT 1 FROM visits WHERE key = :key UNION ALL SELECT 1 FROM visits"
                " WHERE page_id = :page AND :t BETWEEN start_ms - :margin AND end_ms + :margin",
                {"key": key, "page": page_id, "t": start_ms, "margin": margin_ms},
            ):
                return False
            page = Page(page.url, page.site, title or page.title)
        visit = add_visit(store, key, page, start_ms, source="import")
        # With no text and no dwell there is nothing to derive.
        store.execute("UPDATE visits SET changes = 0, attention_source = 'import' WHERE id = ?", [visit.id])
        store.execute("INSERT INTO listed_visits VALUES (?, ?, ?, ?)", [visit.id, *listing])
    return True


def _is_in(period: Period) -> str:
    if period.unit == "day":
        return f"({_UNITS['day']} BETWEEN {period.values[0]} AND {period.values[-1]})"
    return f"({sum(1 << value for value in period.values)} >> ({_UNITS[period.unit]}) & 1)"


def has_imported_history(store: Store) -> bool:
    return bool(store.rows(f"SELECT 1 FROM visits WHERE key GLOB '{LISTED_KEY_PREFIX}*' LIMIT 1"))
