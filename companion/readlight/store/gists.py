"""What ranking keeps about pages and passages. The blobs are packed by readlight.language.gists."""

import json
from collections.abc import Collection, Iterable, Iterator
from typing import Literal, NamedTuple

from readlight.store.database import Store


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
    """Summed over visits. A passage has either its gist or, until that is made, its text and its page's title."""

    id: int
    attention_s: float
    interest: float
    arousal: float
    read_ms: int
    vector: bytes | None
    terms: bytes | None
    title: str
    text: str


def unindexed_pages(store: Store, first_by: Literal["dwell_s", "read_ms"], count: int) -> list[UnindexedPage]:
    rows = store.rows(f"SELECT page_id, revision FROM unindexed_pages ORDER BY {first_by} DESC LIMIT ?", [count])
    return list(map(UnindexedPage._make, rows))


def read_passages(store: Store, page_id: int, count: int) -> list[PassageRecord]:
    """The page's passages that drew any interest, most first."""
    rows = store.rows(
        """
        SELECT held.*, vector, terms, iif(vector IS NULL, title, ''), iif(vector IS NULL, text, '') FROM (
            SELECT passage_id, sum(attention_s), sum(interest) AS total,
                sum(interest) / sum(interest / coalesce(arousal, 1)), max(end_ms)
            FROM visits JOIN interest ON visit_id = visits.id WHERE page_id = :page AND interest > 0
            GROUP BY passage_id ORDER BY total DESC, passage_id LIMIT :count
        ) AS held
        JOIN passages ON passages.id = held.passage_id JOIN pages ON pages.id = :page
        LEFT JOIN passage_gists USING (passage_id) ORDER BY total DESC, held.passage_id
        """,
        {"page": page_id, "count": count},
    )
    return list(map(PassageRecord._make, rows))


def put_passage_gists(store: Store, gists: Iterable[tuple[int, bytes, bytes]]) -> None:
    """Takes (passage id, vector, terms). A passage deleted meanwhile is passed over."""
    store.execute_many(
        "INSERT OR REPLACE INTO passage_gists SELECT id, ?, ? FROM passages WHERE id = ?",
        [(vector, terms, passage_id) for passage_id, vector, terms in gists],
    )


def finish_page(store: Store, page: UnindexedPage, gist: PageGist | None, packed_words: bytes) -> None:
    """Stores what was made from the page at that revision. If it has changed since, it stays unindexed."""
    with store.transaction():
        if store.value("SELECT 1 FROM pages WHERE id = ?", [page.page_id]) is None:
            return
        store.execute("DELETE FROM page_gists WHERE page_id = ?", [page.page_id])
        if gist:
            store.execute("INSERT INTO page_gists VALUES (NULL, ?, ?, ?, ?, ?)", gist)
        if store.execute("DELETE FROM unindexed_pages WHERE page_id = ? AND revision = ?", page).rowcount:
            store.execute("INSERT OR REPLACE INTO page_words VALUES (?, ?)", [page.page_id, packed_words])


def page_gists_after(store: Store, serial: int) -> Iterator[tuple[int, PageGist]]:
    for row in store.execute("SELECT * FROM page_gists WHERE serial > ? ORDER BY serial", [serial]):
        yield row[0], PageGist(*row[1:])


def page_gist(store: Store, page_id: int) -> PageGist | None:
    rows = store.rows("SELECT page_id, interest, read_ms, vector, terms FROM page_gists WHERE page_id = ?", [page_id])
    return PageGist(*rows[0]) if rows else None


def page_title(store: Store, page_id: int) -> str:
    """The site stands in for a missing title."""
    return str(store.value("SELECT coalesce(nullif(title, ''), site) FROM pages WHERE id = ?", [page_id]) or "")


def revisions_after(store: Store, revision: int) -> list[tuple[int, int, bool]]:
    """(revision, page id, whether the page still has a visit), in order."""
    return store.rows(
        "SELECT revision, page_id, EXISTS (SELECT 1 FROM visits WHERE visits.page_id = page_revisions.page_id)"
        " FROM page_revisions WHERE revision > ? ORDER BY revision",
        [revision],
    )


def packed_page_words(store: Store, page_id: int) -> bytes | None:
    """None while the page is unindexed."""
    packed: bytes | None = store.value("SELECT body FROM page_words WHERE page_id = ?", [page_id])
    return packed


def arousal_by_visit(store: Store, page_id: int) -> dict[int, float | None]:
    return dict(store.rows("SELECT id, arousal FROM visits WHERE page_id = ?", [page_id]))


def saved_texts(store: Store, urls: Collection[str], passages_each: int) -> dict[str, str]:
    """The opening text of those pages that are in the history."""
    rows = store.rows(
        "SELECT url, (SELECT group_concat(text, ' ') FROM ("
        "   SELECT text FROM passages WHERE page_id = pages.id ORDER BY id LIMIT ?"
        ")) FROM pages WHERE url IN (SELECT value FROM json_each(?))",
        [passages_each, json.dumps(list(urls))],
    )
    return {url: text for url, text in rows if text}
