"""Clicks on results, and the heart-rate features measured around them."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from readlight.store.database import Store

_RECORDED = """
    SELECT visit_id, seq, changes, result_clicks.t_ms, query,
        json_extract(results_json, '$[' || result_index || '].url') AS url
    FROM result_clicks JOIN searches USING (visit_id) JOIN visits ON visits.id = visit_id
"""
_UNMEASURED = """
    NOT EXISTS (
        SELECT 1 FROM measured_clicks AS measured WHERE measured.visit_id = visits.id
        AND measured.seq = result_clicks.seq AND measured.changes = visits.changes AND +window_s = :window
    ) AND url <> ''
"""


class RecordedClick(NamedTuple):
    """`changes` is the count on the result page's visit, which rises when samples near it arrive."""

    visit_id: int
    seq: int
    changes: int
    t_ms: int
    query: str
    url: str


class MeasuredClick(NamedTuple):
    """`stay_s` is the length of the window after the click. `features` is None with no usable heart rate."""

    t_ms: int
    query: str
    url: str
    site: str
    topic: str | None
    stay_s: float
    features: bytes | None


def recorded_clicks(store: Store) -> list[RecordedClick]:
    return list(map(RecordedClick._make, store.rows(f"{_RECORDED} WHERE url <> '' ORDER BY result_clicks.t_ms")))


def actions_around(store: Store, t_ms: int) -> list[int]:
    """The times of the last query or click on a result before this moment and of the first after it, in order."""
    sides = ("max", "<"), ("min", ">")
    nearest = (
        store.value(
            f"SELECT {pick}(t_ms) FROM (SELECT {pick}(t_ms) AS t_ms FROM searches WHERE t_ms {side} :t"
            f" UNION ALL SELECT {pick}(t_ms) FROM result_clicks WHERE t_ms {side} :t)",
            {"t": t_ms},
        )
        for pick, side in sides
    )
    return [each for each in nearest if each is not None]


def unmeasured_clicks(store: Store, window_s: int, before_ms: int, count: int) -> list[RecordedClick]:
    """Those never measured, or measured with another window or before samples came. Latest first."""
    asked = {"window": window_s, "before": before_ms, "count": count}
    is_new_window = store.value(
        "SELECT EXISTS (SELECT 1 FROM measured_clicks WHERE window_s < :window)"
        " OR EXISTS (SELECT 1 FROM measured_clicks WHERE window_s > :window)",
        asked,
    )
    among = "" if is_new_window else "visit_id IN (SELECT visit_id FROM unmeasured_searches) AND"
    rows = store.rows(
        f"{_RECORDED} WHERE {among} +result_clicks.t_ms <= :before AND {_UNMEASURED}"
        " ORDER BY +result_clicks.t_ms DESC LIMIT :count",
        asked,
    )
    return list(map(RecordedClick._make, rows))


def tick_off_searches(store: Store, window_s: int) -> None:
    """Takes those whose clicks are all measured off the list that `unmeasured_clicks` goes through."""
    done = f"""
        FROM unmeasured_searches WHERE NOT EXISTS (
            {_RECORDED} WHERE result_clicks.visit_id = unmeasured_searches.visit_id AND {_UNMEASURED}
        )
    """
    if store.value(f"SELECT 1 {done} LIMIT 1", {"window": window_s}):
        with store.transaction():
            store.execute(f"DELETE {done}", {"window": window_s})


def put_measured_clicks(store: Store, window_s: int, clicks: Iterable[tuple[RecordedClick, MeasuredClick]]) -> None:
    """A click deleted meanwhile is passed over."""
    store.execute_many(
        "INSERT OR REPLACE INTO measured_clicks SELECT visit_id, seq, ?, ?, ?, ?, ?, ?, ?, ?, ?"
        " FROM result_clicks WHERE visit_id = ? AND seq = ?",
        [(click.changes, window_s, *measured, click.visit_id, click.seq) for click, measured in clicks],
    )


def measured_clicks(store: Store, sites: Collection[str], count_each: int | None = None) -> list[MeasuredClick]:
    """The latest on each of the sites, in order of time."""
    rows = [
        row
        for site in set(sites)
        for row in store.rows(
            "SELECT t_ms, query, url, site, topic, stay_s, features FROM measured_clicks WHERE site = ?"
            " ORDER BY t_ms DESC LIMIT ?",
            [site, -1 if count_each is None else count_each],
        )
    ]
    return sorted(map(MeasuredClick._make, rows), key=lambda click: click.t_ms)
