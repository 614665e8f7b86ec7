"""What ranking keeps about pages and passages. The blobs are packed by readlight.language.gists."""

import json
from collections.abc import Collection, Iterable, Sequence
from typing import Literal, NamedTuple

from readlight.store.database import Parameters, Store
from readlight.store.held import not_held
from readlight.store.interest import BASE_INTEREST, Unstored

_WAITING = "coalesce(is_outdated, 1)"
_FIVE_ITEMS = ", ".join(f"json_extract(value, '$[{at}]')" for at in range(5))
# A front page is read daily for years, and is known by its latest visits.
VISITS_PER_PAGE = 50
_STORED_INTEREST = f"""
    (
        SELECT id, arousal, read_ms, end_ms FROM visits
        WHERE page_id = :page AND id NOT IN (SELECT value FROM json_each(:unstored))
            AND EXISTS (SELECT 1 FROM interest WHERE visit_id = visits.id)
        ORDER BY id DESC LIMIT {VISITS_PER_PAGE}
    ) AS visits CROSS JOIN interest ON visit_id = visits.id
"""


class UnindexedPage(NamedTuple):
    page_id: int
    revision: int


class PageGist(NamedTuple):
    page_id: int
    interest: float
    read_ms: int
    vector: bytes
    terms: bytes


class PassageRecord(NamedTuple):
    """Summed over visits. One that `is_waiting` has no gist or an outdated one, and comes with its text and title."""

    id: int
    attention_s: float
    base_interest: float
    arousal: float
    vector: bytes | None
    terms: bytes | None
    is_waiting: bool
    title: str
    text: str


def unindexed_pages(store: Store, first_by: Literal["dwell_s", "read_ms"], count: int) -> list[UnindexedPage]:
    rows = store.rows(f"SELECT page_id, revision FROM unindexed_pages ORDER BY {first_by} DESC LIMIT ?", [count])
    return list(map(UnindexedPage._make, rows))


def read_passages(store: Store, page_id: int, count: int, unstored: Sequence[Unstored] = ()) -> list[PassageRecord]:
    """The page's passages that drew any interest, most first. A page that is held has none."""
    newer = [
        (passage.passage_id, passage.attention_s, passage.concentration, passage.interest, derived.arousal)
        for _, derived in unstored
        for passage in derived.passages
    ]
    rows = store.rows(
        f"""
        SELECT best.*, vector, terms, {_WAITING}, iif({_WAITING}, title, ''), iif({_WAITING}, text, '') FROM (
            SELECT passage_id, sum(attention_s), sum({BASE_INTEREST}) AS base,
                sum({BASE_INTEREST} * coalesce(arousal, 1)) / sum({BASE_INTEREST}) AS mean_arousal
            FROM (
                SELECT passage_id, attention_s, concentration, interest, arousal FROM {_STORED_INTEREST}
                UNION ALL SELECT {_FIVE_ITEMS} FROM json_each(:newer)
            ) WHERE interest > 0 AND {not_held(":page")} GROUP BY passage_id
            ORDER BY base * mean_arousal DESC, passage_id LIMIT :count
        ) AS best
        JOIN passages ON passages.id = best.passage_id JOIN pages ON pages.id = :page
        LEFT JOIN passage_gists USING (passage_id) ORDER BY base * mean_arousal DESC, best.passage_id
        """,
        {"page": page_id, "count": count, "newer": json.dumps(newer), "unstored": _ids(unstored)},
    )
    return list(map(PassageRecord._make, rows))


def stays(store: Store, page_id: int, unstored: Sequence[Unstored] = ()) -> list[tuple[int, float]]:
    """For the latest visits that held the reader at all: when it was last read, and its seconds of attention."""
    rows = store.rows(
        f"SELECT coalesce(read_ms, end_ms), sum(attention_s) FROM {_STORED_INTEREST} GROUP BY visit_id",
        {"page": page_id, "unstored": _ids(unstored)},
    )
    return rows + [
        (derived.read_ms or visit.end_ms, sum(passage.attention_s for passage in derived.passages))
        for visit, derived in unstored
    ]


def _ids(unstored: Sequence[Unstored]) -> str:
    return json.dumps([visit.id for visit, _ in unstored])


def put_passage_gists(store: Store, gists: Iterable[tuple[int, bytes, bytes]]) -> None:
    """Takes (passage id, vector, terms). A passage deleted meanwhile is passed over."""
    store.execute_many(
        "INSERT OR REPLACE INTO passage_gists SELECT id, ?, ?, 0 FROM passages WHERE id = ?",
        [(vector, terms, passage_id) for passage_id, vector, terms in gists],
    )


def finish_page(store: Store, page: UnindexedPage, gist: PageGist | None, packed_words: bytes | None) -> None:
    """Stores what was made from the page at that revision. If it has changed since, it stays unindexed."""
    with store.transaction():
        if store.value("SELECT 1 FROM pages WHERE id = ?", [page.page_id]) is None:
            return
        store.execute("DELETE FROM page_gists WHERE page_id = ?", [page.page_id])
        if gist:
            store.execute("INSERT INTO page_gists VALUES (NULL, ?, ?, ?, ?, ?)", gist)
        is_current = store.execute("DELETE FROM unindexed_pages WHERE page_id = ? AND revision = ?", page).rowcount
        if is_current and packed_words:
            store.execute("INSERT OR REPLACE INTO page_words VALUES (?, ?)", [page.page_id, packed_words])


def last_changes(store: Store) -> tuple[int, int]:
    """The latest serial of a page's gist, and the latest revision of a page."""
    changes: tuple[int, int] = store.rows(
        "SELECT (SELECT coalesce(max(serial), 0) FROM page_gists),"
        " (SELECT coalesce(max(revision), 0) FROM page_revisions)"
    )[0]
    return changes


def start_of_latest(store: Store, count: int) -> int:
    """When the earliest of that many latest pages was read, or 0 if there are no more than that."""
    times = store.rows("SELECT read_ms FROM page_gists ORDER BY read_ms DESC LIMIT 2 OFFSET ?", [count - 1])
    return int(times[0][0]) if len(times) == 2 else 0


def page_gists_after(store: Store, serial: int, since_ms: int) -> list[PageGist]:
    """Those read since then, in the order in which they were made."""
    return _page_gists(
        store, "serial > ? AND +read_ms >= ?" if serial else "+serial > ? AND read_ms >= ?", [serial, since_ms]
    )


def page_gists_of(store: Store, page_ids: Collection[int]) -> list[PageGist]:
    return _page_gists(store, "page_id IN (SELECT value FROM json_each(?))", [json.dumps(list(page_ids))])


def pages_read_before(store: Store, t_ms: int) -> list[int]:
    return [page_id for (page_id,) in store.rows("SELECT page_id FROM page_gists WHERE read_ms < ?", [t_ms])]


def _page_gists(store: Store, condition: str, parameters: Parameters) -> list[PageGist]:
    rows = store.rows(
        "SELECT page_id, interest, read_ms, vector, terms FROM page_gists"
        f" WHERE serial IN (SELECT serial FROM page_gists WHERE {condition})"
        f" AND {not_held('page_gists.page_id')} ORDER BY serial",
        parameters,
    )
    return list(map(PageGist._make, rows))


def page_title(store: Store, page_id: int) -> str:
    """The site stands in for a missing title."""
    return str(store.value("SELECT coalesce(nullif(title, ''), site) FROM pages WHERE id = ?", [page_id]) or "")


def revisions_after(store: Store, revision: int) -> list[tuple[int, int, bool]]:
    """(revision, page id, whether the page still has a visit and is not held), in order."""
    return store.rows(
        "SELECT revision, page_id, EXISTS (SELECT 1 FROM visits WHERE visits.page_id = page_revisions.page_id)"
        f" AND {not_held('page_revisions.page_id')}"
        " FROM page_revisions WHERE revision > ? ORDER BY revision",
        [revision],
    )


def packed_page_words(store: Store, page_id: int) -> bytes | None:
    """None while the page is unindexed, or if they were not wanted then."""
    packed: bytes | None = store.value("SELECT body FROM page_words WHERE page_id = ?", [page_id])
    return packed


def has_more_visits(store: Store, page_id: int, count: int) -> bool:
    """Than `count`, of those that put any text on screen."""
    return bool(
        store.value(
            "SELECT 1 FROM visits WHERE page_id = ? AND EXISTS (SELECT 1 FROM interest WHERE visit_id = visits.id)"
            " LIMIT 1 OFFSET ?",
            [page_id, count],
        )
    )


def most_read_texts(store: Store, page_id: int, count: int) -> list[str]:
    """The passages that drew the most interest within one of the latest visits."""
    rows = store.rows(
        f"SELECT (SELECT text FROM passages WHERE id = passage_id) FROM (SELECT passage_id FROM {_STORED_INTEREST}"
        " ORDER BY interest DESC, end_ms, visit_id, passage_id LIMIT :count)",
        {"page": page_id, "unstored": "[]", "count": count},
    )
    return [text for (text,) in rows]


def arousal_by_visit(store: Store, page_id: int) -> dict[int, float | None]:
    return dict(store.rows("SELECT id, arousal FROM visits WHERE page_id = ?", [page_id]))


def saved_texts(store: Store, urls: Collection[str], passages_each: int) -> dict[str, str]:
    """The opening text of those pages that are in the history."""
    rows = store.rows(
        "SELECT url, (SELECT group_concat(text, ' ') FROM ("
        "   SELECT text FROM passages WHERE page_id = pages.id ORDER BY id LIMIT ?"
        ")) FROM pages WHERE url IN (SELECT value FROM json_each(?))"
        f" AND {not_held()}",
        [passages_each, json.dumps(list(urls))],
    )
    return {url: text for url, text in rows if text}
