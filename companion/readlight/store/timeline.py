"""What the timeline reads of visits and photos."""

import json
from collections.abc import Collection
from typing import NamedTuple

from readlight.store.database import Store

_VISITS = "visits JOIN pages ON pages.id = visits.page_id"
_AMONG = "IN (SELECT value FROM json_each(?))"
_TIMES = f"SELECT start_ms AS t_ms FROM {_VISITS} WHERE role = 'page' UNION ALL SELECT t_ms FROM photos"


class VisitCard(NamedTuple):
    id: int
    start_ms: int
    site: str
    title: str


class VisitContent(NamedTuple):
    """`vector` and `terms` are the page's gist, which a page that was never read lacks."""

    site: str
    title: str
    vector: bytes | None
    terms: bytes | None


def visits_between(store: Store, start_ms: int, end_ms: int) -> list[VisitCard]:
    """Those that began from `start_ms` and before `end_ms`, without result pages."""
    rows = store.rows(
        f"SELECT visits.id, start_ms, site, coalesce(nullif(title, ''), url) FROM {_VISITS}"
        " WHERE role = 'page' AND start_ms >= ? AND start_ms < ?",
        [start_ms, end_ms],
    )
    return list(map(VisitCard._make, rows))


def outermost_item_ms(store: Store, start_ms: int, end_ms: int, *, latest: bool) -> int | None:
    """The time of the earliest or the latest visit or photo in a span."""
    t_ms: int | None = store.value(
        f"SELECT t_ms FROM ({_TIMES}) WHERE t_ms >= ? AND t_ms < ? ORDER BY t_ms {'DESC' if latest else 'ASC'} LIMIT 1",
        [start_ms, end_ms],
    )
    return t_ms


def visit_contents(store: Store, visit_ids: Collection[int]) -> dict[int, VisitContent]:
    rows = store.rows(
        f"SELECT visits.id, site, title, vector, terms FROM {_VISITS}"
        f" LEFT JOIN page_gists ON page_gists.page_id = pages.id WHERE visits.id {_AMONG}",
        [json.dumps(list(visit_ids))],
    )
    return {row[0]: VisitContent(*row[1:]) for row in rows}


def photo_gists(store: Store, photo_ids: Collection[int]) -> dict[int, bytes]:
    sql = f"SELECT photo_id, gist FROM photo_gists WHERE photo_id {_AMONG}"
    return dict(store.rows(sql, [json.dumps(list(photo_ids))]))
