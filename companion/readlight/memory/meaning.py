"""Search by meaning, over all of a page's main text whether or not it was on screen. Ranking reads none of this."""

import threading
from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from readlight.language.embeddings import DIMENSIONS, Vector, unpack
from readlight.language.gists import NO_VECTOR, Gister
from readlight.ranking.history import in_context
from readlight.reading.imported import split_passages
from readlight.store import stretches as stored
from readlight.store.database import Store
from readlight.store.stretches import UnembeddedPassage
from readlight.workspace import Workspace

_PASSAGES_PER_STEP = 12
# A heading or a list item joins its neighbours, up to what the encoder reads.
_SHORT_CHARS, _STRETCH_CHARS = 100, 600
_SHORTLIST = 300
_SIGN_WORDS = DIMENSIONS // 64


class Stretch(NamedTuple):
    """`passage_id` is of the passage that gave it the most text."""

    passage_id: int
    text: str


def embed_some(workspace: Workspace) -> bool:
    """Embeds a few passages. True while more may remain."""
    batch = stored.next_batch(workspace.store, _PASSAGES_PER_STEP)
    if batch is None:
        return False
    gister, known = workspace.shared(Gister), {passage.text: passage.vector for passage in batch.passages}
    rows = []
    for passage_id, text in stretches_of(batch.passages):
        vector = known.get(text) or gister.gist(in_context(batch.title, text)).vector
        if vector != NO_VECTOR:
            rows.append((passage_id, _signs(vector), vector))
    stored.finish_batch(workspace.store, batch, rows)
    return True


def stretches_of(passages: Sequence[UnembeddedPassage]) -> Iterator[Stretch]:
    held: list[Stretch] = []
    for passage in passages:
        for piece in split_passages(passage.text):
            length = sum(len(each.text) + 1 for each in held)
            if held and (min(length, len(piece)) >= _SHORT_CHARS or length + len(piece) > _STRETCH_CHARS):
                yield _joined(held)
                held = []
            held.append(Stretch(passage.id, piece))
    if held:
        yield _joined(held)


def nearest_passages(workspace: Workspace, text: str) -> dict[int, dict[int, float]]:
    """By page and passage, the cosines of the stretches nearest to the text. Empty unless it is English."""
    store, index = workspace.store, workspace.shared(_SignIndex)
    with index.lock:
        if not index.catch_up(store):
            return {}
        vector = workspace.shared(Gister).gist(text).vector
        rows = [] if vector == NO_VECTOR else index.nearest(store, vector)
    cosines: Vector = unpack(b"".join(row[2] for row in rows)) @ unpack(vector)[0]
    pages: dict[int, dict[int, float]] = {}
    for (page_id, passage_id, _), cosine in zip(rows, cosines.tolist(), strict=True):
        passages = pages.setdefault(page_id, {})
        passages[passage_id] = max(cosine, passages.get(passage_id, -1))
    return pages


class _SignIndex:
    """The sign of each dimension of each vector. The number of signs that differ estimates the angle between two."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self._ids = array("q")
        self._signs = np.empty((_SIGN_WORDS, 0), np.uint64)

    def catch_up(self, store: Store) -> int:
        """Returns the number of vectors."""
        fresh = bytearray()
        for stretch_id, signs in stored.signs_after(store, self._ids[-1] if self._ids else 0):
            self._ids.append(stretch_id)
            fresh += signs
        if fresh:
            # A row for each 64 dimensions, which is several times quicker to scan than a row for each vector.
            added = np.frombuffer(fresh, np.uint64).reshape(-1, _SIGN_WORDS).T
            self._signs = np.ascontiguousarray(np.concatenate([self._signs, added], axis=1))
        return len(self._ids)

    def nearest(self, store: Store, vector: bytes) -> list[tuple[int, int, bytes]]:
        """Deleted vectors are noticed only here, once they take up much of a shortlist."""
        wanted = self._shortlist(vector)
        rows = stored.vectors_by_id(store, wanted)
        if len(rows) >= 0.9 * len(wanted):
            return rows
        self._ids, self._signs = self._ids[:0], self._signs[:, :0]
        self.catch_up(store)
        return stored.vectors_by_id(store, self._shortlist(vector))

    def _shortlist(self, vector: bytes) -> list[int]:
        if len(self._ids) <= _SHORTLIST:
            return self._ids.tolist()
        differing = np.zeros(len(self._ids), np.uint16)
        for row, signs in zip(self._signs, np.frombuffer(_signs(vector), np.uint64), strict=True):
            differing += np.bitwise_count(row ^ signs)
        return [self._ids[at] for at in np.argpartition(differing, _SHORTLIST)[:_SHORTLIST].tolist()]


def _signs(vector: bytes) -> bytes:
    return np.packbits(np.frombuffer(vector, np.int8) > 0).tobytes()


def _joined(pieces: Sequence[Stretch]) -> Stretch:
    return Stretch(max(pieces, key=lambda piece: len(piece.text)).passage_id, " ".join(each.text for each in pieces))
