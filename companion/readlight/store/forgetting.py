"""Deletes from the record. erasing.py then makes sure that it has left the disk."""

import json
from collections.abc import Callable, Collection, Sequence

from readlight.protocol.events import Result, Searched
from readlight.store.database import Store
from readlight.store.erasing import note_deletion
from readlight.store.events import events_of_visit, replace_events
from readlight.store.history import SEARCH_REACH_MS
from readlight.store.outdating import outdate_clicks_near, outdate_for_wrist
from readlight.store.rankings import KEPT_CHARS, UNRECORDED
from readlight.store.searches import put_search, query_key
from readlight.store.visits import Visit, select_visits

FORGOTTEN_RESULT = Result("", "(forgotten)")

# A ranking may be made this long after the reader has left the result page.
_ANSWER_MS = 20_000
_IN_SPAN = "t_ms BETWEEN ? AND ?"
# The wrist table is in order of signal, so each that it has is found first, and then its run of samples.
_SIGNALS = """
    WITH RECURSIVE signals (name) AS (
        SELECT min(signal) FROM wrist
        UNION ALL SELECT (SELECT min(signal) FROM wrist WHERE signal > name) FROM signals WHERE name IS NOT NULL
    ) SELECT name FROM signals
"""
_SAMPLES_IN_SPAN = (f"gaze WHERE {_IN_SPAN}", f"wrist WHERE signal IN ({_SIGNALS}) AND {_IN_SPAN}")
_UNLIST_SEARCH = "UPDATE listed_visits SET search_url = NULL, query_key = NULL WHERE"
_ON_SITE = "(site = :site OR substr(site, -length(:site) - 1) = '.' || :site)"


def visits_to_site(store: Store, site: str) -> list[Visit]:
    """With its subdomains."""
    return select_visits(store, f"WHERE page_id IN (SELECT id FROM pages WHERE {_ON_SITE})", {"site": site})


def visits_at(store: Store, site: str, mark: str, is_meant: Callable[[str], bool]) -> list[Visit]:
    """`is_meant` judges the addresses on that very site that contain `mark`."""
    pages = store.rows("SELECT id, url FROM pages WHERE site = ? AND instr(url, ?)", [site, mark])
    page_ids = json.dumps([page_id for page_id, url in pages if is_meant(url)])
    return select_visits(store, "WHERE page_id IN (SELECT value FROM json_each(?))", [page_ids])


def keys_of_query(store: Store, query: str) -> list[str]:
    """Those that are stored for it. An earlier release made them another way."""
    wanted = query_key(query)
    return [key for (key,) in store.rows("SELECT query_key FROM queries") if key and query_key(key) == wanted]


def visits_for_query(store: Store, keys: Collection[str], mark: str, is_meant: Callable[[str], bool]) -> list[Visit]:
    """With the visits to its result pages on which no search was recorded.

    `is_meant` judges the result pages whose addresses contain `mark`. Some engines have one address for all queries.
    """
    pages = store.rows(
        "SELECT id, url FROM pages WHERE role != 'page' AND instr(lower(url), :mark)"
        " UNION SELECT id, url FROM barred_pages CROSS JOIN pages ON id = page_id WHERE instr(lower(url), :mark)",
        {"mark": mark},
    )
    return select_visits(
        store,
        """WHERE visits.id IN (
            WITH asked AS (SELECT visit_id FROM searches WHERE query_key IN (SELECT value FROM json_each(:keys)))
            SELECT visit_id FROM asked UNION SELECT id FROM visits WHERE page_id IN (
                SELECT value FROM json_each(:pages) UNION SELECT page_id FROM asked JOIN visits ON id = visit_id
            ) AND NOT EXISTS (SELECT 1 FROM searches WHERE visit_id = visits.id AND query_key != '')
        )""",
        {"keys": json.dumps(list(keys)), "pages": json.dumps([page_id for page_id, url in pages if is_meant(url)])},
    )


def delete_search_traces(store: Store, keys: Collection[str], visits: Collection[Visit]) -> None:
    """What would outlast the visits: rankings that were replaced, dislikes, a shared page's title, and imports."""
    with store.transaction():
        note_deletion(store)
        for visit in visits:
            its_rankings = (
                "SELECT ranking FROM searches WHERE visit_id = :visit"
                f" UNION SELECT id FROM rankings WHERE {UNRECORDED} AND t_ms BETWEEN :start AND :end"
            )
            span = {"visit": visit.id, "start": visit.start_ms, "end": visit.end_ms + _ANSWER_MS}
            store.execute(
                "DELETE FROM dislikes WHERE t_ms BETWEEN :start AND :end AND (site, title) IN"
                f" (SELECT site, title FROM ranked_results WHERE ranking IN ({its_rankings}))",
                span,
            )
            store.execute(f"DELETE FROM rankings WHERE id IN ({its_rankings})", span)
            store.execute("UPDATE pages SET title = '' WHERE id = ?", [visit.page_id])
        store.execute_many(f"{_UNLIST_SEARCH} query_key = ?", [[key] for key in keys])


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
        note_deletion(store)
        seen = store.rows("SELECT DISTINCT passage_id FROM visit_passages WHERE visit_id = ?", [visit.id])
        store.execute("DELETE FROM visits WHERE id = ?", [visit.id])
        if visit.role == "results":
            outdate_clicks_near(store, visit.start_ms, visit.end_ms)
        store.execute_many(
            "DELETE FROM passages WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM visit_passages WHERE passage_id = ?1)",
            seen,
        )
        store.execute(
            "DELETE FROM pages WHERE id = ? AND NOT EXISTS (SELECT 1 FROM visits WHERE page_id = pages.id)",
            [visit.page_id],
        )


def count_samples(store: Store, start_ms: int, end_ms: int) -> int:
    return sum(store.value(f"SELECT count(*) FROM {samples}", [start_ms, end_ms]) for samples in _SAMPLES_IN_SPAN)


def delete_span(store: Store, start_ms: int, end_ms: int) -> int:
    """What is kept by time and not by visit. Returns the number of sensor samples."""
    span = [start_ms, end_ms]
    with store.transaction():
        others = sum(
            store.execute(f"DELETE FROM {t} WHERE {_IN_SPAN}", span).rowcount for t in ("rankings", "dislikes")
        )
        others += store.execute(
            f"{_UNLIST_SEARCH} search_url IS NOT NULL"
            " AND visit_id IN (SELECT id FROM visits WHERE start_ms BETWEEN ? AND ?)",
            [end_ms, end_ms + SEARCH_REACH_MS],
        ).rowcount
        looks, pulses = (store.execute(f"DELETE FROM {samples}", span).rowcount for samples in _SAMPLES_IN_SPAN)
        if pulses:
            outdate_for_wrist(store, start_ms, end_ms)
        if others or looks or pulses:
            note_deletion(store)
    return looks + pulses


def delete_face(store: Store) -> None:
    """What was learned of the reader's eyes and resting face."""
    with store.transaction():
        note_deletion(store)
        for table in "calibration_checks", "calibrations", "resting_faces":
            store.execute(f"DELETE FROM {table}")


def delete_listed_searches(store: Store, site: str, is_gone: Callable[[str], bool]) -> None:
    """The searches that came with a browser's history. `is_gone` judges the addresses that mention the site."""
    rows = store.rows(
        "SELECT visit_id, search_url FROM listed_visits WHERE query_key IS NOT NULL AND instr(search_url, ?)", [site]
    )
    store.execute_many(f"{_UNLIST_SEARCH} visit_id = ?", [[visit_id] for visit_id, url in rows if is_gone(url)])


def blank_results(store: Store, site: str, visit_ids: Collection[int], is_gone: Callable[[str], bool]) -> None:
    """A past search quotes a page's address, title and snippet, and a click on it shows that the page was read.

    `is_gone` judges the results of the searches of `visit_ids`.
    """
    blanked: set[str] = set()

    def blank(result: Result) -> Result:
        if not is_gone(result.url):
            return result
        blanked.add(result.title[:KEPT_CHARS])
        return FORGOTTEN_RESULT

    quoted = f"{_ON_SITE} AND title IN (SELECT value FROM json_each(:titles))"
    for visit_id in visit_ids:
        blanked.clear()
        with store.transaction():
            events = events_of_visit(store, visit_id)
            searches = [event for event in events if isinstance(event, Searched)]
            for search in searches:
                search.results = list(map(blank, search.results))
            if not blanked:
                continue
            note_deletion(store)
            replace_events(store, visit_id, events)
            titles = {"site": site, "titles": json.dumps(sorted(blanked))}
            for search in searches:
                put_search(store, visit_id, search)
                store.execute(
                    f"UPDATE ranked_results SET site = '', title = '', snippet = '' WHERE ranking = :id AND {quoted}",
                    titles | {"id": search.ranking},
                )
            store.execute(f"DELETE FROM dislikes WHERE {quoted}", titles)
    with store.transaction():
        note_deletion(store)
        # A script's rankings have no recorded search through which to find the page.
        store.execute(
            f"DELETE FROM rankings WHERE {UNRECORDED}"
            f" AND EXISTS (SELECT 1 FROM ranked_results WHERE ranking = rankings.id AND {_ON_SITE})",
            {"site": site},
        )
        # Nor has a dislike whose ranking is gone. It keeps no address, so it may be of that page.
        store.execute(
            f"DELETE FROM dislikes WHERE {_ON_SITE} AND (site, title) NOT IN (SELECT site, title FROM ranked_results)",
            {"site": site},
        )
