"""The full-text index of pages. Callers give it folded words, and never an FTS5 expression."""

import json
import math
import time
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from readlight.store.database import Store

# No word has these, so they can neither be typed nor occur in the text.
MARK_START, MARK_END, _KIND = "\x02", "\x03", "§"
# For the title, site, path, kind and body.
_BM25 = "bm25(page_text, 3, 2, 1, 0, 1)"
_MERGE_PAGES = 500


class Phrase(NamedTuple):
    """Words in a row, in any column unless one is named. With `is_open`, the last may be the start of a longer word."""

    words: tuple[str, ...]
    is_open: bool = False
    column: str = ""


class WaitingPage(NamedTuple):
    serial: int
    page_id: int
    url: str
    site: str
    title: str


class FoldedPage(NamedTuple):
    """Words parted by spaces. `body` has a line for each of the page's passages, in the order of their ids."""

    title: str
    site: str
    path: str
    kind: str
    body: str


def waiting_pages(store: Store, count: int) -> list[WaitingPage]:
    """Latest first."""
    rows = store.rows(
        "SELECT serial, page_id, url, site, title FROM unsearchable_pages JOIN pages ON pages.id = page_id"
        " ORDER BY serial DESC LIMIT ?",
        [count],
    )
    return list(map(WaitingPage._make, rows))


def put_pages(store: Store, pages: Iterable[tuple[WaitingPage, FoldedPage]]) -> None:
    """A page that changed since it was read stays waiting, so that words just forgotten cannot come back."""
    with store.transaction():
        for waiting, folded in pages:
            if store.execute("DELETE FROM unsearchable_pages WHERE serial = ?", [waiting.serial]).rowcount:
                store.execute("DELETE FROM page_text WHERE rowid = ?", [waiting.page_id])
                store.execute(
                    "INSERT INTO page_text (rowid, title, site, path, kind, body) VALUES (?, ?, ?, ?, ?, ?)",
                    [waiting.page_id, *folded._replace(kind=_KIND + folded.kind)],
                )


def of_kind(kind: str) -> Phrase:
    return Phrase((_KIND + kind,))


def count_indexed(store: Store) -> int:
    return int(store.value("SELECT count(*) FROM page_text_docsize"))


def count_with(store: Store, phrase: Phrase) -> int:
    return int(store.value("SELECT count(*) FROM page_text WHERE page_text MATCH ?", [_expression(phrase)]))


def pages_with_all(store: Store, phrases: Sequence[Phrase]) -> list[int]:
    """Latest first."""
    rows = store.rows(
        "SELECT rowid FROM page_text WHERE page_text MATCH ? ORDER BY rowid DESC",
        [" AND ".join(map(_expression, phrases))],
    )
    return [page_id for (page_id,) in rows]


def saturated_frequencies(
    store: Store, phrase: Phrase, page_count: int, count: int, among: Collection[int] | None = None
) -> dict[int, float]:
    """BM25 without its IDF, from 0 to 2.2, for each page with the phrase: `count` of `page_count` have it.

    FTS5's own IDF falls to 1e-6 for a word on half of the pages, which in a young history is most words.
    """
    idf = math.log(max(page_count - count + 0.5, 0.5) / (count + 0.5))
    # The plus sign makes it one pass over the phrase's pages. A look-up for each would work out the IDF each time.
    rows = store.rows(
        f"SELECT rowid, min({_BM25} / :scale, 2.2) FROM page_text WHERE page_text MATCH :expression"
        + ("" if among is None else " AND +rowid IN (SELECT value FROM json_each(:among))"),
        {"scale": -idf if idf > 0 else -1e-6, "expression": _expression(phrase), "among": json.dumps([*(among or ())])},
    )
    return dict(rows)


def marked_pages(store: Store, phrases: Sequence[Phrase], page_ids: Collection[int]) -> dict[int, tuple[str, str]]:
    """The folded title and body of each page that has any of the phrases, with those marked."""
    rows = store.rows(
        "SELECT rowid, highlight(page_text, 0, :start, :end), highlight(page_text, 4, :start, :end) FROM page_text"
        " WHERE page_text MATCH :expression AND +rowid IN (SELECT value FROM json_each(:among))",
        {
            "start": MARK_START,
            "end": MARK_END,
            "expression": " OR ".join(map(_expression, phrases)),
            "among": json.dumps(list(page_ids)),
        },
    )
    return {page_id: (title, body) for page_id, title, body in rows}


def purge(store: Store) -> None:
    """Removes every trace of deleted pages, whose words FTS5 keeps until all of its segments are merged into one.

    Call it outside a transaction: it merges a piece at a time, so that recording goes on.
    """
    # A negative amount begins a merge of everything, and a positive one carries it on.
    amount = -_MERGE_PAGES
    while True:
        with store.transaction():
            before = store.value("SELECT total_changes()")
            store.execute("INSERT INTO page_text (page_text, rank) VALUES ('merge', ?)", [amount])
            if store.value("SELECT total_changes()") - before < 2:
                return
        amount = _MERGE_PAGES
        time.sleep(0.01)


def rebuild(store: Store) -> None:
    """Empties the indexes of words and of meaning. The pipeline fills them again."""
    with store.transaction():
        for table in "page_text_content", "stretches", "unsearchable_pages":
            store.execute(f"DELETE FROM {table}")
        # This starts from the emptied content, and so mends a damaged index too.
        store.execute("INSERT INTO page_text (page_text) VALUES ('rebuild')")
        store.execute("INSERT INTO unsearchable_pages (page_id) SELECT id FROM pages WHERE role = 'page' ORDER BY id")
        store.execute("INSERT OR REPLACE INTO embedding_progress SELECT DISTINCT page_id, 0, 1 FROM passages")


def _expression(phrase: Phrase) -> str:
    quoted = " ".join(phrase.words).replace('"', '""')
    return f'{phrase.column}{":" if phrase.column else ""}"{quoted}"{"*" if phrase.is_open else ""}'
