"""The full-text index of past queries. Triggers note which have come and gone."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from readlight.store.database import Store
from readlight.store.held import not_held
from readlight.store.word_index import MARK_END, MARK_START, Phrase, all_of, any_of

_QUERIES_PER_STEP = 500
_LATEST_MATCHES = 2_000


class ListedSearch(NamedTuple):
    """A search from a browser's history, with a visit that followed it."""

    url: str
    visit_id: int


def index_some(store: Store, fold: Callable[[str], Sequence[str]]) -> bool:
    """Latest first. True if more may be waiting."""
    if not has_waiting(store):
        return False
    with store.transaction():
        rows = store.rows(
            "UPDATE queries SET is_indexed = 1 WHERE id IN"
            " (SELECT id FROM queries WHERE NOT is_indexed ORDER BY id DESC LIMIT ?) RETURNING id, query_key",
            [_QUERIES_PER_STEP],
        )
        folded = [(query_id, " ".join(fold(key))) for query_id, key in sorted(rows) if key]
        store.execute_many("INSERT INTO query_text (rowid, words) VALUES (?, ?)", folded)
    return len(rows) == _QUERIES_PER_STEP


def has_waiting(store: Store) -> bool:
    return bool(store.value("SELECT 1 FROM queries WHERE NOT is_indexed LIMIT 1"))


def queries_with(store: Store, phrases: Sequence[Phrase], count: int) -> list[tuple[str, int]]:
    """The keys of those that have all the phrases, each with its number of words. Shortest first."""
    return store.rows(
        "SELECT query_key, length(words) - length(replace(words, ' ', '')) + 1 AS word_count"
        " FROM (SELECT rowid, words FROM query_text(?) ORDER BY rowid DESC LIMIT ?) AS found"
        " JOIN queries ON id = found.rowid WHERE query_key IS NOT NULL ORDER BY word_count, id DESC LIMIT ?",
        [all_of(phrases), _LATEST_MATCHES, count],
    )


def marked_queries(store: Store, words: Sequence[str], beside: Sequence[Phrase], count: int) -> list[tuple[str, str]]:
    """The latest that have any of the words and all of `beside`: each one's key, and its words with those marked."""
    return store.rows(
        "SELECT query_key, highlight(query_text, 0, ?, ?) FROM query_text(?) JOIN queries ON id = query_text.rowid"
        " WHERE query_key IS NOT NULL ORDER BY query_text.rowid DESC LIMIT ?",
        [MARK_START, MARK_END, any_of(words, beside), count],
    )


def latest_recorded(store: Store, query_key: str) -> int | None:
    """The latest visit to the query's results."""
    visit_id: int | None = store.value(
        "SELECT visit_id FROM searches WHERE query_key = ? ORDER BY t_ms DESC LIMIT 1", [query_key]
    )
    return visit_id


def latest_listed(store: Store, query_key: str) -> ListedSearch | None:
    rows = store.rows(
        "SELECT search_url, visit_id FROM listed_visits JOIN visits ON visits.id = visit_id"
        f" JOIN pages ON pages.id = page_id WHERE query_key = ? AND {not_held()} ORDER BY visit_id DESC LIMIT 1",
        [query_key],
    )
    return ListedSearch(*rows[0]) if rows else None


def purge(store: Store) -> None:
    """Removes every trace of the queries that have gone. FTS5 keeps a deleted row's words until it is merged whole."""
    if store.value("SELECT 1 FROM queries WHERE query_key IS NULL LIMIT 1"):
        with store.transaction():
            gone = store.rows("DELETE FROM queries WHERE query_key IS NULL RETURNING id")
            store.execute_many("DELETE FROM query_text WHERE rowid = ?", gone)
            store.execute("INSERT INTO query_text (query_text) VALUES ('optimize')")


def rebuild(store: Store) -> None:
    """Empties the index, even a damaged one. The pipeline fills it again."""
    with store.transaction():
        store.execute("DELETE FROM query_text_content")
        store.execute("INSERT INTO query_text (query_text) VALUES ('rebuild')")
        store.execute("UPDATE queries SET is_indexed = 0")
