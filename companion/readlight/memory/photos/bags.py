"""The visual score of Reyes, section 3.2: the cosine between weighted bags of visual words."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from readlight.language.embeddings import unit
from readlight.memory.photos.cells import Floats, coverage
from readlight.memory.photos.codebook import WORDS
from readlight.settings.photos import QueryMask, TargetWeights
from readlight.store.objects import Box
from readlight.store.photo_index import PackedWords

_CENTRE = Box(0.5, 0.5, 0.5, 0.5)


def query_weights(rows: int, columns: int, box: Box, mask: QueryMask) -> Floats:
    """The weight of each cell in f(Q), row by row."""
    if mask == "full":
        return np.ones(rows * columns, np.float32)
    if mask == "soft":
        return _inverse_distance(rows, columns, box)
    covered = coverage(rows, columns, box).ravel()
    # A box smaller than a cell still has to hold one.
    inside: Floats = (covered >= min(0.5, covered.max())).astype(np.float32)
    return inside


def target_weights(photo: PackedWords, weighting: TargetWeights) -> Floats:
    """The weight of each cell in g(i), row by row. Their scale does not matter to a cosine."""
    if weighting == "centre":
        return _centre_bias(photo.grid_rows, photo.grid_columns)
    saliency = np.frombuffer(photo.saliency, np.uint8).astype(np.float32)
    return saliency if weighting == "saliency" else np.ones_like(saliency)


@cache
def _centre_bias(rows: int, columns: int) -> Floats:
    return _inverse_distance(rows, columns, _CENTRE)


def _inverse_distance(rows: int, columns: int, box: Box) -> Floats:
    """1 / (1 + d), L2-normalised, with d in cells from a cell's centre to the box. A plain 1 / d is infinite inside."""
    y, x = np.indices((rows, columns)) + 0.5
    distance = np.hypot(x - x.clip(box.x0 * columns, box.x1 * columns), y - y.clip(box.y0 * rows, box.y1 * rows))
    return unit(1 / (1 + distance.ravel()))


def query_vector(examples: Sequence[tuple[PackedWords, Box]], mask: QueryMask) -> Floats:
    """f(Q): the mean of the examples' weighted word frequencies."""
    bags = [
        np.bincount(_words(photo), query_weights(photo.grid_rows, photo.grid_columns, box, mask), WORDS)
        for photo, box in examples
    ]
    return unit(np.mean(bags, axis=0))


def similarities(query: Floats, photos: Sequence[PackedWords], weighting: TargetWeights) -> Floats:
    """Each photo's score, through an inverted file of which only the query's words are read."""
    from scipy import sparse

    words = [_words(photo) for photo in photos]
    weights = np.concatenate([target_weights(photo, weighting) for photo in photos])
    owners = np.repeat(np.arange(len(photos)), [len(cells) for cells in words])
    postings = sparse.csr_array((weights, (np.concatenate(words), owners)), shape=(WORDS, len(photos)))
    lengths = np.sqrt(postings.power(2).sum(axis=0))
    asked = np.flatnonzero(query)
    cosines: Floats = query[asked] @ postings[asked] / np.maximum(lengths, np.float32(1e-12))
    return cosines


def _words(photo: PackedWords) -> NDArray[np.uint16]:
    return np.frombuffer(photo.words, "<u2")
