"""What the reader did before with a result's page, site and query. Each question has a bounded cost."""

import json
from collections.abc import Collection
from typing import NamedTuple

from readlight.store.database import Store
from readlight.store.held import not_held

_VISITS_PER_PAGE = 100
_PAGES_PER_SITE = 100
_CLICKS_PER_QUERY = 100
_LATEST_VISITS = 1_000

# A visit that is still waiting to be derived counts for its whole length.
_SECONDS = "coalesce(stay_s, iif(derived_changes < changes, max(dwell_s, (end_ms - start_ms) / 1000.0), dwell_s))"
_VISITS = "visits LEFT JOIN listed_visits ON visit_id = visits.id"


class PastVisit(NamedTuple):
    page_id: int
    start_ms: int
    read_ms: int
    seconds: float


class PastClick(NamedTuple):
    """`next_ms` is the time of the next search or click, if there has been one."""

    url: str
    t_ms: int
    next_ms: int | None


def visits_at(store: Store, urls: Collection[str]) -> dict[str, list[PastVisit]]:
    """The latest visits to those of the addresses that are in the history."""
    pages = store.rows(
        f"SELECT url, id FROM pages WHERE url IN (SELECT value FROM json_each(?)) AND role = 'page' AND {not_held()}",
        [json.dumps(list(urls))],
    )
    return {url: visits_of_page(store, page_id) for url, page_id in pages}


def visits_of_page(store: Store, page_id: int) -> list[PastVisit]:
    rows = store.rows(
        f"SELECT page_id, start_ms, coalesce(read_ms, end_ms), {_SECONDS} FROM {_VISITS} WHERE page_id = ?"
        " ORDER BY visits.id DESC LIMIT ?",
        [page_id, _VISITS_PER_PAGE],
    )
    return list(map(PastVisit._make, rows))


def count_pages_read(store: Store, site: str, since_ms: int, least_s: float, most: int) -> int:
    """How many of the site's latest pages had a stay of that length, counting no further than `most`."""
    count = store.value(
        f"""
        SELECT count(*) FROM (
            SELECT 1 FROM (SELECT id, role FROM pages WHERE site = ? AND {not_held()} ORDER BY id DESC LIMIT ?) AS page
            WHERE role = 'page' AND coalesce((SELECT emphasis FROM page_emphasis WHERE page_id = page.id), 1) > 0
                AND EXISTS (SELECT 1 FROM {_VISITS} WHERE page_id = page.id AND +end_ms >= ? AND {_SECONDS} >= ?)
            LIMIT ?
        )
        """,
        [site, _PAGES_PER_SITE, since_ms, least_s, most],
    )
    return int(count)


def has_any(store: Store, since_ms: int, least_s: float, *, visits: int, pages: int) -> bool:
    """Whether the latest visits of that length include that many to one page, or that many pages of one site."""
    found = store.value(
        f"""
        SELECT 1 FROM (
            SELECT page_id, count(*) AS visits FROM (
                SELECT page_id, end_ms, {_SECONDS} AS seconds FROM {_VISITS} ORDER BY start_ms DESC LIMIT ?
            ) WHERE end_ms >= ? AND seconds >= ? GROUP BY page_id
        ) JOIN pages ON pages.id = page_id WHERE role = 'page' GROUP BY site HAVING max(visits) >= ? OR count(*) >= ?
        """,
        [_LATEST_VISITS, since_ms, least_s, visits, pages],
    )
    return found is not None


def clicks_for(store: Store, query_key: str) -> list[PastClick]:
    """The latest clicks on this query's results, and the pages that a browser's history shows just after it."""
    rows = store.rows(
        f"""
        SELECT * FROM (
            SELECT json_extract(results_json, '$[' || result_index || '].url'), click.t_ms, coalesce(
                (SELECT min(t_ms) FROM result_clicks WHERE visit_id = click.visit_id AND seq > click.seq),
                (SELECT min(t_ms) FROM searches AS later WHERE later.t_ms > click.t_ms)
            )
            FROM searches JOIN result_clicks AS click USING (visit_id) WHERE query_key = :query
            ORDER BY searches.t_ms DESC LIMIT :count
        ) UNION ALL SELECT * FROM (
            SELECT url, start_ms, NULL FROM listed_visits JOIN visits ON visits.id = visit_id
            JOIN pages ON pages.id = page_id WHERE query_key = :query AND {not_held()}
            ORDER BY visit_id DESC LIMIT :count
        )
        """,
        {"query": query_key, "count": _CLICKS_PER_QUERY},
    )
    return list(map(PastClick._make, rows))
