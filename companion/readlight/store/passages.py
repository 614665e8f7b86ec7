"""The main text of pages."""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

from readlight.store.database import Store
from readlight.store.visits import Visit


class Passage(NamedTuple):
    id: int
    text: str


def add_passages(store: Store, visit: Visit, first_number: int, texts: Sequence[str]) -> None:
    """Numbers the texts within the visit. A text that its page already has is not stored again."""
    with store.transaction():
        for number, text in enumerate(texts, start=first_number):
            digest = hashlib.blake2b(text.encode(), digest_size=12).digest()
            passage_id = store.value(
                "SELECT id FROM passages WHERE page_id = ? AND digest = ?", [visit.page_id, digest]
            ) or store.value(
                "INSERT INTO passages (page_id, digest, text) VALUES (?, ?, ?) RETURNING id",
                [visit.page_id, digest, text],
            )
            store.execute("INSERT INTO visit_passages VALUES (?, ?, ?)", [visit.id, number, passage_id])


def next_passage_number(store: Store, visit_id: int) -> int:
    return int(store.value("SELECT coalesce(max(number) + 1, 0) FROM visit_passages WHERE visit_id = ?", [visit_id]))


def passages_of_visit(store: Store, visit_id: int) -> dict[int, Passage]:
    """By number, in order. Two numbers share an id where the page repeats a text."""
    rows = store.rows(
        "SELECT number, id, text FROM visit_passages JOIN passages ON id = passage_id"
        " WHERE visit_id = ? ORDER BY number",
        [visit_id],
    )
    return {number: Passage(passage_id, text) for number, passage_id, text in rows}
