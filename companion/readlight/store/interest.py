"""How much each passage, and each of its words, held the reader. A passage or word never on screen has no entry."""

import struct
from collections.abc import Sequence
from typing import NamedTuple

from readlight.store.database import Parameters, Store
from readlight.store.visits import Visit

_WORD = struct.Struct("<HHff")
# A row's interest without the wristband's weight, from the factors that are stored beside it. Needs `visits` joined.
BASE_INTEREST = "iif(arousal IS NULL, interest, attention_s * coalesce(concentration, 1))"


class WordInterest(NamedTuple):
    """One occurrence of a word: `text[start:end]` of its passage."""

    start: int
    end: int
    attention_s: float
    interest: float


class PassageInterest(NamedTuple):
    """`concentration` is None where no face was seen. The words' figures add up to the passage's."""

    passage_id: int
    attention_s: float
    concentration: float | None
    interest: float
    words: Sequence[WordInterest] = ()


class Derived(NamedTuple):
    """All that a visit's record says of the reading. `read_ms` is None where it is the visit's end."""

    passages: Sequence[PassageInterest]
    dwell_s: float
    attention_source: str
    arousal: float | None = None
    read_ms: int | None = None


class Unstored(NamedTuple):
    """Worked out in memory, and newer than what is stored for the visit."""

    visit: Visit
    derived: Derived


class ReadPassage(NamedTuple):
    """A passage as it was read in one visit, which ended at `read_ms`."""

    visit_id: int
    read_ms: int
    passage_id: int
    text: str
    attention_s: float
    concentration: float | None
    interest: float
    packed_words: bytes | None

    def words(self) -> list[WordInterest]:
        """In the order of the text. Empty for an imported visit, which has no word boxes."""
        return list(map(WordInterest._make, _WORD.iter_unpack(self.packed_words or b"")))


def interest_of_visit(store: Store, visit_id: int) -> list[ReadPassage]:
    return _select(store, "visit_id = ?", [visit_id])


def interest_of_page(store: Store, page_id: int) -> list[ReadPassage]:
    """One entry for each visit in which a passage was on screen, earliest visit first."""
    return _select(store, "visits.page_id = ?", [page_id])


def replace_interest(store: Store, visit: Visit, derived: Derived) -> None:
    """Stores what was derived from `visit` as it then stood.

    A visit that has changed since stays waiting. One that was deleted, or derived from a later state, is left alone.
    """
    rows = [
        (visit.id, passage_id, attention_s, concentration, interest, b"".join(_WORD.pack(*w) for w in words) or None)
        for passage_id, attention_s, concentration, interest, words in derived.passages
    ]
    with store.transaction():
        updated = store.execute(
            "UPDATE visits SET dwell_s = ?, attention_source = ?, arousal = ?, read_ms = ?, derived_changes = ?"
            " WHERE id = ? AND derived_changes <= ?",
            [*derived[1:], visit.changes, visit.id, visit.changes],
        )
        if updated.rowcount:
            store.execute("DELETE FROM interest WHERE visit_id = ?", [visit.id])
            store.execute_many("INSERT INTO interest VALUES (?, ?, ?, ?, ?, ?)", rows)


def _select(store: Store, condition: str, parameters: Parameters) -> list[ReadPassage]:
    rows = store.rows(
        "SELECT visit_id, end_ms, passage_id, text, attention_s, concentration, interest, words FROM interest"
        " JOIN visits ON visits.id = visit_id JOIN passages ON passages.id = passage_id"
        f" WHERE {condition} ORDER BY end_ms, visit_id, passage_id",
        parameters,
    )
    return list(map(ReadPassage._make, rows))
