"""Vectors for search by meaning. A stretch is as much of a page's text as the encoder reads at once."""

import json
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from readlight.store.database import Store


class UnembeddedPassage(NamedTuple):
    """`vector` is there if ranking has embedded the passage."""

    id: int
    text: str
    vector: bytes | None


class Batch(NamedTuple):
    """`has_stretches` if an earlier release made some of these passages, which it did for English alone."""

    page_id: int
    title: str
    after_passage_id: int
    passages: list[UnembeddedPassage]
    has_stretches: bool


def next_batch(store: Store, count: int) -> Batch | None:
    """The next passages of the latest page that has some waiting."""
    for page_id, title, after in store.rows(
        "SELECT page_id, title, last_passage_id FROM embedding_progress JOIN pages ON pages.id = page_id"
        " WHERE is_waiting ORDER BY page_id DESC LIMIT 1"
    ):
        rows = store.rows(
            "SELECT id, text, vector FROM passages LEFT JOIN passage_gists ON passage_id = id"
            " WHERE page_id = ? AND id > ? ORDER BY id LIMIT ?",
            [page_id, after, count],
        )
        has_stretches = bool(
            store.value(
                "SELECT 1 FROM stretches WHERE page_id = ? AND passage_id > ? AND passage_id <= ? LIMIT 1",
                [page_id, after, rows[-1][0] if rows else after],
            )
        )
        return Batch(page_id, title, after, list(map(UnembeddedPassage._make, rows)), has_stretches)
    return None


def finish_batch(store: Store, batch: Batch, stretches: Iterable[tuple[int, bytes, bytes, bool]]) -> None:
    """Takes (passage id, signs, vector, whether it is bridged).

    Stores nothing if another process was first, or a passage has gone.
    """
    last = batch.passages[-1].id if batch.passages else batch.after_passage_id
    span = {"page": batch.page_id, "after": batch.after_passage_id, "last": last, "count": len(batch.passages)}
    with store.transaction():
        advanced = store.execute(
            """
            UPDATE embedding_progress SET last_passage_id = :last,
                is_waiting = EXISTS (SELECT 1 FROM passages WHERE page_id = :page AND id > :last)
            WHERE page_id = :page AND last_passage_id = :after
                AND :count = (SELECT count(*) FROM passages WHERE page_id = :page AND id > :after AND id <= :last)
            """,
            span,
        )
        if advanced.rowcount:
            rows = [(batch.page_id, *stretch) for stretch in stretches]
            store.execute_many("INSERT INTO stretches VALUES (NULL, ?, ?, ?, ?, ?)", rows)


def signs_after(store: Store, stretch_id: int) -> Iterator[tuple[int, int, bytes]]:
    return store.execute(
        "SELECT id, is_bridged, signs FROM stretches INDEXED BY stretch_signs WHERE id > ? ORDER BY id", [stretch_id]
    )


def vectors_by_id(store: Store, stretch_ids: Collection[int]) -> list[tuple[int, int, bytes]]:
    """(page id, passage id, vector) of those that still exist."""
    return store.rows(
        "SELECT page_id, passage_id, vector FROM stretches WHERE id IN (SELECT value FROM json_each(?))",
        [json.dumps(list(stretch_ids))],
    )
