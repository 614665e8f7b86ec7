"""The store as plain tables, for export and for rebuilding."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from readlight.store.database import Store

# Made from the record, and made again by `readlight rebuild`.
DERIVED = [
    "interest",
    "page_gists",
    "page_words",
    "passage_gists",
    "learned_ranker",
    "measured_clicks",
    "peaks",
    "photo_fits",
    "photo_words",
]
# Of no use outside this program.
_HOUSEKEEPING = [
    "backups",
    "erased_words",
    "erasure",
    "forgotten_spans",
    "forgotten_visits",
    "leftover_pages",
    "mentions",
    "page_revisions",
    "queries",
    "unlisted_searches",
    "word_shards",
    "tokens",
    "unindexed_pages",
    "unmeasured_searches",
    "unsearchable_pages",
    "embedding_progress",
    "stretches",
]


@contextmanager
def one_moment(store: Store) -> Iterator[None]:
    """Every query inside sees the same state, and none holds up a writer."""
    store.execute("BEGIN")
    try:
        yield
    finally:
        store.execute("ROLLBACK")


def exportable_tables(store: Store) -> list[str]:
    """Every table but the housekeeping and the full-text indexes, so that a new one cannot be overlooked."""
    indexes = tuple(name for (name,) in store.rows("SELECT name FROM sqlite_schema WHERE sql LIKE 'CREATE VIRTUAL%'"))
    shadows = {f"{index}_{part}" for index in indexes for part in ("config", "content", "data", "docsize", "idx")}
    left_out = {*_HOUSEKEEPING, *indexes, *shadows}
    return sorted(name for name in store.db.table_names() if name not in left_out and not name.startswith("sqlite_"))


def rows_of(store: Store, table: str) -> Iterator[dict[str, Any]]:
    with store.explained():
        yield from store.db.table(table).rows


def all_visit_ids(store: Store) -> list[int]:
    return [visit_id for (visit_id,) in store.rows("SELECT id FROM visits ORDER BY id")]


def clear_derived(store: Store) -> None:
    """Every visit is left waiting, so an interrupted rebuild is finished by the next run of anything."""
    with store.transaction():
        for table in DERIVED:
            store.execute(f"DELETE FROM {table}")
        store.execute("UPDATE visits SET changes = changes + 1")
