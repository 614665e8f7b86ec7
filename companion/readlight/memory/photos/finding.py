"""Where an object was last seen, by any method. The dashboard and `batch find` both come here."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from readlight.memory.photos import bags, temporal
from readlight.memory.photos.cells import Floats
from readlight.memory.photos.codebook import Codebook
from readlight.memory.photos.sightings import Sightings, last_sightings
from readlight.memory.photos.template import make_template, match
from readlight.memory.photos.whitening import Whitening
from readlight.settings.photos import CandidateRule, PhotoSettings, QueryMask
from readlight.store.objects import Box
from readlight.store.photo_index import PackedWords
from readlight.store.photos import PackedCells

# Learned as in section 4.3 of the thesis, by tests/benchmarks/bench_find_quality.py.
THRESHOLDS: dict[CandidateRule, dict[QueryMask, float]] = {
    "tvss": {"full": 0.26, "hard": 0.13, "soft": 0.22},
    "nndr": {"full": 0.45, "hard": 0.6, "soft": 0.67},
}


class Album(Protocol):
    """The photos to search, oldest first."""

    @property
    def times_ms(self) -> Sequence[int]: ...

    def grids(self) -> Iterable[PackedCells]: ...

    def whitening(self) -> Whitening: ...

    def words(self) -> tuple[Codebook, Sequence[PackedWords]]: ...


class Example(NamedTuple):
    """A box round the object. `index_in_album` is the photo's place there, if it is one of them."""

    grid: PackedCells
    box: Box
    look: Floats
    index_in_album: int | None = None


class Finding(NamedTuple):
    """`spots` says where in each photo the object would be, if the method can tell."""

    sightings: Sightings
    scores: Floats
    spots: Floats | None = None


def find(album: Album, examples: Sequence[Example], settings: PhotoSettings) -> Finding:
    count = len(album.times_ms)
    if settings.method == "newest" or not count:
        return Finding(Sightings(temporal.newest_first(count), count), np.zeros(count, np.float32))
    if settings.method == "paper":
        scores = paper_scores(album, examples, settings)
        return Finding(paper_order(scores, settings, threshold_of(settings)), scores)
    scores, spots = match(make_template([example.look for example in examples], album.whitening()), album.grids())
    marked = np.zeros(count, bool)
    marked[[example.index_in_album for example in examples if example.index_in_album is not None]] = True
    return Finding(last_sightings(scores, album.times_ms, marked), scores, spots)


def threshold_key(rule: CandidateRule, query: QueryMask) -> str:
    return f"{rule}-{query}"


def threshold_of(settings: PhotoSettings) -> float:
    """The one learned from the user's sightings, if there is one."""
    rule, query = settings.candidates, settings.query
    return settings.thresholds.get(threshold_key(rule, query), THRESHOLDS[rule][query])


def paper_scores(album: Album, examples: Sequence[Example], settings: PhotoSettings) -> Floats:
    codebook, photos = album.words()
    query = bags.query_vector([(codebook.assign(example.grid), example.box) for example in examples], settings.query)
    return bags.similarities(query, photos, settings.target)


def paper_order(scores: Floats, settings: PhotoSettings, threshold: float) -> Sightings:
    candidates = (temporal.tvss if settings.candidates == "tvss" else temporal.nndr)(scores, threshold)
    if settings.order == "visual":
        order = temporal.visual_order(scores)
    else:
        order = (temporal.time_sorted if settings.order == "time" else temporal.interleaved)(candidates)
    return Sightings(order, int(candidates.sum()))
