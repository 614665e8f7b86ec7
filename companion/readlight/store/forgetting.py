"""Deletes from the record, and makes sure that what was deleted has left the file."""

import time
from collections.abc import Callable, Sequence

import msgspec

from readlight.errors import UnavailableError
from readlight.protocol.events import Result, Searched
from readlight.store.database import LOCK_PATIENCE_S, Store
from readlight.store.events import events_of_visit, replace_events
from readlight.store.history import SEARCH_REACH_MS
from readlight.store.outdating import outdate_clicks_near, outdate_for_wrist
from readlight.store.rankings import KEPT_CHARS
from readlight.store.searches import put_search
from readlight.store.visits import Visit, select_visits

FORGOTTEN_RESULT = Result("", "(forgotten)")

_SAMPLE_TABLES = ("gaze", "wrist")
_IN_SPAN = "t_ms BETWEEN ? AND ?"
_UNLIST_SEARCH = "UPDATE listed_visits SET search_url = NULL, query_key = NULL WHERE"
_ON_SITE = "(site = :site OR substr(site, -length(:site) - 1) = '.' || :site)"


def visits_to_site(store: Store, site: str) -> list[Visit]:
    """With its subdomains."""
    return select_visits(store, f"WHERE {_ON_SITE}", {"site": site})


def is_forgotten(store: Store, key: str, start_ms: int | None) -> bool:
    """Whether a visit that is not in the store was forgotten. `start_ms` is known if this is its first batch."""
    return bool(
        store.value("SELECT 1 FROM forgotten_visits WHERE key = ?", [key])
        or store.value("SELECT 1 FROM forgotten_spans WHERE ? BETWEEN start_ms AND end_ms", [start_ms])
    )


def note_forgotten_visit(store: Store, key: str) -> None:
    with store.transaction():
        store.execute("INSERT OR IGNORE INTO forgotten_visits VALUES (?)", [key])


def note_forgotten_span(store: Store, start_ms: int, end_ms: int) -> None:
    with store.transaction():
        store.execute("DELETE FROM forgotten_spans WHERE start_ms >= ? AND end_ms <= ?", [start_ms, end_ms])
        store.execute("INSERT INTO forgotten_spans VALUES (?, ?)", [start_ms, end_ms])


def delete_visit(store: Store, visit: Visit, gaze_spans_ms: Sequence[tuple[int, int]]) -> None:
    """With the passages that no other visit saw, and the page if this was its only visit."""
    with store.transaction():
        store.execute_many("DELETE FROM gaze WHERE t_ms BETWEEN ? AND ?", gaze_spans_ms)
        store.execute("DELETE FROM visits WHERE id = ?", [visit.id])
        if visit.role == "results":
            outdate_clicks_near(store, visit.start_ms, visit.end_ms)
        store.execute(
            "DELETE FROM passages WHERE page_id = ?"
            " AND NOT EXISTS (SELECT 1 FROM visit_passages WHERE passage_id = passages.id)",
            [visit.page_id],
        )
        store.execute(
            "DELETE FROM pages WHERE id = ? AND NOT EXISTS (SELECT 1 FROM visits WHERE page_id = pages.id)",
            [visit.page_id],
        )


def count_samples(store: Store, start_ms: int, end_ms: int) -> int:
    counting = "SELECT count(*) FROM {} WHERE t_ms BETWEEN ? AND ?"
    return sum(store.value(counting.format(table), [start_ms, end_ms]) for table in _SAMPLE_TABLES)


def delete_span(store: Store, start_ms: int, end_ms: int) -> int:
    """What is kept by time and not by visit. Returns the number of sensor samples."""
    span = [start_ms, end_ms]
    with store.transaction():
        for table in "rankings", "dislikes":
            store.execute(f"DELETE FROM {table} WHERE t_ms BETWEEN ? AND ?", span)
        store.execute(
            f"{_UNLIST_SEARCH} visit_id IN (SELECT id FROM visits WHERE start_ms BETWEEN ? AND ?)",
            [end_ms, end_ms + SEARCH_REACH_MS],
        )
        looks, pulses = (
            store.execute(f"DELETE FROM {table} WHERE {_IN_SPAN}", span).rowcount for table in _SAMPLE_TABLES
        )
        if pulses:
            outdate_for_wrist(store, start_ms, end_ms)
        return looks + pulses


def delete_face(store: Store) -> None:
    """What was learned of the reader's eyes and resting face."""
    with store.transaction():
        for table in "calibration_checks", "calibrations", "resting_faces":
            store.execute(f"DELETE FROM {table}")


def delete_listed_searches(store: Store, site: str, is_gone: Callable[[str], bool]) -> None:
    """The searches that came with a browser's history. `is_gone` judges the addresses that mention the site."""
    rows = store.rows("SELECT visit_id, search_url FROM listed_visits WHERE instr(search_url, ?)", [site])
    store.execute_many(f"{_UNLIST_SEARCH} visit_id = ?", [[visit_id] for visit_id, url in rows if is_gone(url)])


def blank_results(store: Store, site: str, is_gone: Callable[[str], bool]) -> None:
    """A past search quotes a page's address, title and snippet, and a click on it shows that the page was read.

    `is_gone` judges the addresses that mention the site.
    """
    blanked: set[str] = set()

    def blank(result: Result) -> Result:
        if not is_gone(result.url):
            return result
        blanked.add(result.title[:KEPT_CHARS])
        return FORGOTTEN_RESULT

    for (visit_id,) in store.rows("SELECT visit_id FROM searches WHERE instr(lower(results_json), ?)", [site]):
        with store.transaction():
            events = events_of_visit(store, visit_id)
            for event in events:
                if isinstance(event, Searched):
                    event.results = list(map(blank, event.results))
                    put_search(store, visit_id, event)
            replace_events(store, visit_id, events)
    titles = {"site": site, "titles": msgspec.json.encode(sorted(blanked)).decode()}
    quoted = f"{_ON_SITE} AND title IN (SELECT value FROM json_each(:titles))"
    with store.transaction():
        store.execute(f"UPDATE ranked_results SET site = '', title = '', snippet = '' WHERE {quoted}", titles)
        store.execute(f"DELETE FROM dislikes WHERE {quoted}", titles)
        # A script's rankings have no recorded search through which to find the page.
        store.execute(
            f"DELETE FROM rankings WHERE id IN (SELECT ranking FROM ranked_results WHERE {_ON_SITE})"
            " AND id NOT IN (SELECT ranking FROM searches)",
            {"site": site},
        )
        # Nor has a dislike whose ranking is gone. It keeps no address, so it may be of that page.
        store.execute(
            f"DELETE FROM dislikes WHERE {_ON_SITE} AND (site, title) NOT IN (SELECT site, title FROM ranked_results)",
            {"site": site},
        )


def scrub(store: Store, *, rewrite: bool) -> None:
    """Deleted rows are zeroed as they go, but the write-ahead log still has their earlier pages.

    A page that was once split can also keep a stale copy of a row in its unused part, which only a rewrite removes.
    """
    if rewrite:
        store.execute_patiently("VACUUM")
    deadline = time.monotonic() + LOCK_PATIENCE_S
    while store.value("PRAGMA wal_checkpoint(TRUNCATE)"):
        if time.monotonic() > deadline:
            raise UnavailableError(
                f"The data is deleted, but another program is reading {store.path}, so its log may still hold a copy. "
                "Close that program and do this again."
            )
        time.sleep(0.05)
