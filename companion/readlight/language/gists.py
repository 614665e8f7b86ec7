"""A gist is what a text is about, in a form that can be compared: a sentence vector and weighted terms."""

import hashlib
import os
import threading
from collections import OrderedDict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from typing import Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from readlight.language.download import is_installed
from readlight.language.embeddings import (
    BRIDGED_LANGUAGES,
    DIMENSIONS,
    EnglishEncoder,
    Flags,
    MultilingualEncoder,
    Vector,
    are_bridged,
    bridge_factors,
    pack,
    unit,
    unpack,
)
from readlight.language.frequencies import ENGLISH, guess_language
from readlight.language.terms import TERM, Terms, heaviest, split_words, weigh_terms

TERMS_PER_TEXT = 32
TERMS_PER_BLEND = 48
NO_VECTOR = bytes(DIMENSIONS)
_THREADS = min(4, os.cpu_count() or 1)

T = TypeVar("T")
Matrix = NDArray[np.float32]


@dataclass(frozen=True, slots=True)
class Gist:
    """Packed as in the store. Text in a language that no model knows has NO_VECTOR, and is compared by its terms."""

    vector: bytes
    terms: bytes

    @classmethod
    def of_terms(cls, text: str) -> Self:
        """Needs no model."""
        words = split_words(text)
        return cls(NO_VECTOR, weigh_terms(words, guess_language(words), TERMS_PER_TEXT).tobytes())

    def unpacked_terms(self) -> Terms:
        return np.frombuffer(self.terms, TERM)


class Gister:
    """Makes gists, and remembers the latest. Safe to share between threads."""

    def __init__(self, remembered: int | None = 2_000) -> None:
        self._limit = remembered
        self._known: OrderedDict[bytes, Gist] = OrderedDict()
        self._lock = threading.Lock()
        self.english = _once(EnglishEncoder)
        self.multilingual = _once(lambda: MultilingualEncoder() if is_installed() else None)

    def gist(self, text: str, expected: str = ENGLISH, *, may_bridge: bool = True) -> Gist:
        """`expected` is the language of the text around it. Without `may_bridge`, only English gets a vector."""

        def make() -> Gist:
            words = split_words(text)
            language, vector = guess_language(words, expected), NO_VECTOR
            if words and language == ENGLISH:
                vector = pack(self.english().embed(text))
            elif words and may_bridge and language in BRIDGED_LANGUAGES:
                vector = self.bridged(text)
            return Gist(vector, weigh_terms(words, language, TERMS_PER_TEXT).tobytes())

        return self._remembered(f"{expected} {may_bridge} {text}", make)

    def gists(self, texts: Sequence[str], expected: str = ENGLISH, *, may_bridge: bool = True) -> list[Gist]:
        """On several cores, for when someone is waiting."""
        distinct = list(dict.fromkeys(texts))
        with ThreadPoolExecutor(_THREADS) as pool:
            gists = pool.map(lambda text: self.gist(text, expected, may_bridge=may_bridge), distinct)
            made = dict(zip(distinct, gists, strict=True))
        return [made[text] for text in texts]

    def outline(self, text: str) -> Gist:
        """`Gist.of_terms`, remembered."""
        return self._remembered(f"outline {text}", lambda: Gist.of_terms(text))

    def bridged(self, text: str) -> bytes:
        """NO_VECTOR if the multilingual model is not installed."""
        encoder = self.multilingual()
        return pack(encoder.embed(text), is_bridged=True) if encoder else NO_VECTOR

    def _remembered(self, name: str, make: Callable[[], Gist]) -> Gist:
        key = hashlib.blake2b(name.encode(errors="replace"), digest_size=12).digest()
        with self._lock:
            if known := self._known.get(key):
                self._known.move_to_end(key)
                return known
        made = make()
        with self._lock:
            self._known[key] = made
            if self._limit is not None and len(self._known) > self._limit:
                self._known.popitem(last=False)
        return made


def _once(load: Callable[[], T]) -> Callable[[], T]:
    """A second thread waits for the first to load it, and nothing else does."""
    lock, loaded = threading.Lock(), cache(load)

    def get() -> T:
        with lock:
            return loaded()

    return get


def language_of(texts: Sequence[str]) -> str:
    """Of several texts together, each with an equal part."""
    each = max(200 // max(len(texts), 1), 10)
    return guess_language([word for text in texts[:20] for word in split_words(text)[:each]])


def vectors_of(gists: Sequence[Gist]) -> Vector:
    return unpack(b"".join(gist.vector for gist in gists))


def bridged_of(gists: Sequence[Gist]) -> Flags:
    return are_bridged(b"".join(gist.vector for gist in gists))


def cosines(rows: Sequence[Gist], columns: Sequence[Gist]) -> Matrix:
    """Of each pair's vectors, on the English model's scale."""
    return vectors_of(rows) @ vectors_of(columns).T * bridge_factors(bridged_of(rows), bridged_of(columns))


def blend_vectors(gists: Sequence[Gist], weights: Sequence[float]) -> bytes:
    """One vector for several texts. It counts as bridged if most of its weight is."""
    shares, vectors = np.asarray(weights, np.float32), vectors_of(gists)
    is_bridged = 2 * (shares @ bridged_of(gists)) > shares @ vectors.any(axis=1)
    return pack(unit(shares @ vectors), is_bridged=bool(is_bridged))


def blend(gists: Sequence[Gist], weights: Sequence[float]) -> Gist:
    """One gist for several texts."""
    weighted_keys = (
        (key, weight * term_weight)
        for gist, weight in zip(gists, weights, strict=True)
        for key, term_weight in gist.unpacked_terms().tolist()
    )
    return Gist(blend_vectors(gists, weights), heaviest(weighted_keys, TERMS_PER_BLEND).tobytes())


def term_cosines(rows: Sequence[Gist], columns: Sequence[Gist], without: Gist | None = None) -> Matrix:
    """The cosine of each pair's terms, once the terms of `without` are taken out of both."""
    ignored = without.unpacked_terms()["key"] if without else np.empty(0, np.uint32)
    sides = [_flat_terms(gists, ignored) for gists in (rows, columns)]
    shared = np.intersect1d(sides[0][1], sides[1][1])
    dense = []
    for gists, (owners, keys, weights) in zip((rows, columns), sides, strict=True):
        matrix, kept = np.zeros((len(gists), len(shared)), np.float32), np.isin(keys, shared)
        matrix[owners[kept], np.searchsorted(shared, keys[kept])] = weights[kept]
        dense.append(matrix)
    return dense[0] @ dense[1].T


def term_coverage(gist: Gist, others: Sequence[Gist]) -> NDArray[np.bool_]:
    """For each of `others`, which of the gist's terms it has."""
    owners, keys, _ = _flat_terms(others, np.empty(0, np.uint32))
    wanted = gist.unpacked_terms()["key"]
    found, which = np.nonzero(keys[:, None] == wanted)
    covered = np.zeros((len(others), len(wanted)), np.bool_)
    covered[owners[found], which] = True
    return covered


def _flat_terms(
    gists: Sequence[Gist], ignored: NDArray[np.uint32]
) -> tuple[NDArray[np.intp], NDArray[np.uint32], NDArray[np.float64]]:
    """Every term as (owner, key, weight), with each owner's weights a unit vector."""
    terms = np.frombuffer(b"".join(gist.terms for gist in gists), TERM)
    owners = np.repeat(np.arange(len(gists)), [len(gist.terms) // TERM.itemsize for gist in gists] or 0)
    weights = terms["weight"].astype(np.float64) * ~np.isin(terms["key"], ignored)
    lengths = np.sqrt(np.bincount(owners, weights**2, len(gists))) + 1e-9
    return owners, terms["key"], weights / lengths[owners]
