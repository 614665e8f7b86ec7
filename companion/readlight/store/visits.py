"""Pages, and the visits to them."""

from dataclasses import dataclass

from readlight.clock import LATEST_MS, local_time, now_ms
from readlight.store.database import Parameters, Store

_LENGTHS = ", ".join(f"({digits}, {10**digits})" for digits in range(1, len(str(LATEST_MS)) + 1))
# An index on the start or the end alone would pass over every earlier or every later visit.
OVERLAPPING = f"""
    visits.id IN (
        SELECT id FROM (VALUES {_LENGTHS}) CROSS JOIN visits INDEXED BY visits_by_length
        WHERE length(end_ms - start_ms) = column1 AND start_ms BETWEEN :start - column2 AND :end AND end_ms >= :start
    )
"""


@dataclass(frozen=True)
class Page:
    url: str
    site: str
    title: str
    language: str = ""
    role: str = "page"


@dataclass(frozen=True)
class Visit:
    id: int
    key: str
    page_id: int
    source: str
    start_ms: int
    end_ms: int
    utc_offset_min: int
    last_seq: int
    lost_events: int
    changes: int
    dwell_s: float
    attention_source: str
    arousal: float | None
    url: str
    site: str
    title: str
    language: str
    role: str


def select_visits(store: Store, clauses: str, parameters: Parameters = ()) -> list[Visit]:
    """For this package's queries: `clauses` follows `FROM visits JOIN pages`."""
    rows = store.rows(
        "SELECT visits.id, key, page_id, source, start_ms, end_ms, utc_offset_min, last_seq, lost_events, changes,"
        " dwell_s, attention_source, arousal, url, site, title, language, role"
        f" FROM visits JOIN pages ON pages.id = page_id {clauses}",
        parameters,
    )
    return [Visit(*row) for row in rows]


def visit_by_id(store: Store, visit_id: int) -> Visit | None:
    return next(iter(select_visits(store, "WHERE visits.id = ?", [visit_id])), None)


def visit_by_key(store: Store, key: str) -> Visit | None:
    return next(iter(select_visits(store, "WHERE key = ?", [key])), None)


def visits_between(store: Store, start_ms: int, end_ms: int) -> list[Visit]:
    return select_visits(store, f"WHERE {OVERLAPPING} ORDER BY start_ms, visits.id", {"start": start_ms, "end": end_ms})


def count_pages(store: Store) -> int:
    return int(store.value("SELECT (SELECT count(*) FROM pages) - count(*) FROM pages WHERE role != 'page'"))


def add_visit(store: Store, key: str, page: Page, start_ms: int, *, source: str, dwell_s: float = 0.0) -> Visit:
    offset = local_time(start_ms).utcoffset()
    with store.transaction():
        page_id = store.value(
            "INSERT INTO pages (url, site, title, language, role) VALUES (?, ?, ?, ?, ?) ON CONFLICT (url) DO UPDATE"
            " SET title = coalesce(nullif(excluded.title, ''), title),"
            " language = coalesce(nullif(excluded.language, ''), language), role = excluded.role RETURNING id",
            [page.url, page.site, page.title, page.language, page.role],
        )
        visit_id = store.value(
            "INSERT INTO visits (key, page_id, source, start_ms, end_ms, utc_offset_min, dwell_s)"
            " VALUES (?, ?, ?, ?, ?, ?, ?) RETURNING id",
            [
                key,
                page_id,
                source,
                start_ms,
                start_ms + round(dwell_s * 1000),
                round(offset.total_seconds() / 60) if offset else 0,
                dwell_s,
            ],
        )
        return select_visits(store, "WHERE visits.id = ?", [visit_id])[0]


def retitle(store: Store, page_id: int, title: str) -> None:
    with store.transaction():
        store.execute("UPDATE pages SET title = ? WHERE id = ?", [title, page_id])


def extend_visit(store: Store, visit_id: int, *, last_seq: int, end_ms: int, lost_events: int) -> None:
    with store.transaction():
        store.execute(
            "UPDATE visits SET last_seq = ?, end_ms = ?, lost_events = lost_events + ?, changes = changes + 1"
            " WHERE id = ?",
            [last_seq, end_ms, lost_events, visit_id],
        )


def mark_changed(store: Store, start_ms: int, end_ms: int) -> None:
    """Has every visit that overlaps the span derived again."""
    with store.transaction():
        store.execute(
            f"UPDATE visits SET changes = changes + 1 WHERE {OVERLAPPING}", {"start": start_ms, "end": end_ms}
        )


def mark_due(store: Store, start_ms: int, end_ms: int, due_ms: int) -> None:
    """As `mark_changed`, but from `due_ms` on, so that a stream of samples has a visit derived only now and then."""
    with store.transaction():
        store.execute(
            f"UPDATE visits SET due_ms = :due WHERE {OVERLAPPING} AND due_ms IS NULL",
            {"start": start_ms, "end": end_ms, "due": due_ms},
        )


def bring_forward(store: Store, visit_id: int | None = None) -> None:
    """Counts the visit, or all, as changed now if they were to be later."""
    due = "due_ms IS NOT NULL" + ("" if visit_id is None else f" AND id = {visit_id:d}")
    if store.value(f"SELECT 1 FROM visits WHERE {due} LIMIT 1"):
        with store.transaction():
            store.execute(f"UPDATE visits SET changes = changes + 1, due_ms = NULL WHERE {due}")


def waiting_visits(store: Store, count: int) -> list[int]:
    """Visits whose derived data is behind their record, latest first, and then those that have fallen due."""
    rows = store.rows("SELECT id FROM visits WHERE derived_changes < changes ORDER BY end_ms DESC LIMIT ?", [count])
    rows += store.rows("SELECT id FROM visits WHERE due_ms <= ? LIMIT ?", [now_ms(), count - len(rows)])
    return [visit_id for (visit_id,) in dict.fromkeys(rows)]


def latest_waiting(store: Store, count: int) -> list[Visit]:
    """Visits that have changed since they were derived, latest first and without result pages."""
    clauses = "WHERE derived_changes < changes AND role = 'page' ORDER BY end_ms DESC LIMIT ?"
    return select_visits(store, clauses, [count])


def mark_underivable(store: Store, visit_id: int) -> None:
    with store.transaction():
        store.execute(
            "UPDATE visits SET derived_changes = changes, attention_source = 'failed' WHERE id = ?", [visit_id]
        )
