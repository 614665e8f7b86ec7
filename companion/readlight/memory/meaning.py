"""Search by meaning, over all of a page's main text whether or not it was on screen. Ranking reads none of this."""

import threading
from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from readlight.language.embeddings import BRIDGED_LANGUAGES, DIMENSIONS, are_bridged
from readlight.language.frequencies import ENGLISH, guess_language, is_plainly_english
from readlight.language.gists import NO_VECTOR, Gist, Gister, cosines, language_of
from readlight.language.terms import split_words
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
# Few enough to stay in the processor's cache.
_SIGNS_AT_ONCE = 8_192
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
    gister = workspace.shared(Gister)
    known = {passage.text: passage.vector for passage in batch.passages if passage.vector != NO_VECTOR}
    rows = []
    for passage_id, text in stretches_of(batch.passages):
        whole = in_context(batch.title, text)
        if batch.has_stretches and language_of([whole]) == ENGLISH:
            continue
        vector = known.get(text) or gister.gist(whole).vector
        if vector != NO_VECTOR:
            rows.append((passage_id, _signs(vector), vector, bool(are_bridged(vector)[0])))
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
    """By page and passage, the cosines of the stretches nearest to the text, on the English model's scale."""
    store, index = workspace.store, workspace.shared(_SignIndexes)
    pages: dict[int, dict[int, float]] = {}
    with index.lock:
        index.catch_up(store)
        for vector, are_others in _probes(text, workspace.shared(Gister), *map(bool, index.by_model)):
            rows = index.nearest(store, vector, are_others)
            found = cosines([Gist(vector, b"")], [Gist(row[2], b"") for row in rows])[0]
            for (page_id, passage_id, _), cosine in zip(rows, found.tolist(), strict=True):
                passages = pages.setdefault(page_id, {})
                passages[passage_id] = max(cosine, passages.get(passage_id, -1))
    return pages


def _probes(text: str, gister: Gister, has_english: bool, has_others: bool) -> Iterator[tuple[bytes, bool]]:
    """The text's vectors, each with whether it is to meet the stretches in other languages or the English ones.

    A few words seldom show their language. Unless they are plainly English, they may be in any that the reader reads.
    """
    words = split_words(text)
    language = guess_language(words)
    if not words or not (has_english or has_others) or language not in {ENGLISH, *BRIDGED_LANGUAGES}:
        return
    may_be_foreign = language != ENGLISH or not (is_plainly_english(words) or (text.isascii() and not has_others))
    if has_english and language == ENGLISH:
        yield gister.gist(text).vector, False
    if has_others or may_be_foreign:
        bridged = gister.bridged(text)
        yield from [(bridged, True)] * has_others + [(bridged, False)] * (has_english and may_be_foreign)


class _SignIndex:
    """The sign of each dimension of each vector. The number of signs that differ estimates the angle between two."""

    def __init__(self) -> None:
        self._ids = array("q")
        self._signs = np.empty((_SIGN_WORDS, 0), np.uint64)

    def __len__(self) -> int:
        return len(self._ids)

    def extend(self, ids: Iterable[int], signs: bytearray) -> None:
        self._ids.extend(ids)
        # A row for each 64 dimensions, which is several times quicker to scan than a row for each vector.
        added = np.frombuffer(signs, np.uint64).reshape(-1, _SIGN_WORDS).T
        self._signs = np.ascontiguousarray(np.concatenate([self._signs, added], axis=1))

    def shortlist(self, vector: bytes) -> list[int]:
        if len(self._ids) <= _SHORTLIST:
            return self._ids.tolist()
        differing, wanted = np.empty(len(self._ids), np.uint16), np.frombuffer(_signs(vector), np.uint64)[:, None]
        for first in range(0, len(differing), _SIGNS_AT_ONCE):
            piece = slice(first, first + _SIGNS_AT_ONCE)
            np.bitwise_count(self._signs[:, piece] ^ wanted).sum(axis=0, dtype=np.uint16, out=differing[piece])
        # The best of all are at least as good as the best of some, and far fewer are left to put in order.
        some = differing[: 100 * _SHORTLIST]
        near = np.flatnonzero(differing <= np.partition(some, _SHORTLIST)[_SHORTLIST])
        return [self._ids[at] for at in near[np.argpartition(differing[near], _SHORTLIST)[:_SHORTLIST]].tolist()]


class _SignIndexes:
    """English stretches and bridged ones apart, or those of the query's own model would crowd the others out."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.by_model, self._last_id = (_SignIndex(), _SignIndex()), 0

    def catch_up(self, store: Store) -> None:
        fresh = [(array("q"), bytearray()) for _ in self.by_model]
        for stretch_id, is_bridged, signs in stored.signs_after(store, self._last_id):
            self._last_id = stretch_id
            fresh[is_bridged][0].append(stretch_id)
            fresh[is_bridged][1].extend(signs)
        for index, (ids, all_signs) in zip(self.by_model, fresh, strict=True):
            if ids:
                index.extend(ids, all_signs)

    def nearest(self, store: Store, vector: bytes, are_others: bool) -> list[tuple[int, int, bytes]]:
        """Deleted vectors are noticed only here, once they take up much of a shortlist."""
        wanted = self.by_model[are_others].shortlist(vector)
        rows = stored.vectors_by_id(store, wanted)
        if len(rows) >= 0.9 * len(wanted):
            return rows
        self.by_model, self._last_id = (_SignIndex(), _SignIndex()), 0
        self.catch_up(store)
        return stored.vectors_by_id(store, self.by_model[are_others].shortlist(vector))


def _signs(vector: bytes) -> bytes:
    return np.packbits(np.frombuffer(vector, np.int8) > 0).tobytes()


def _joined(pieces: Sequence[Stretch]) -> Stretch:
    return Stretch(max(pieces, key=lambda piece: len(piece.text)).passage_id, " ".join(each.text for each in pieces))
