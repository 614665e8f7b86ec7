"""Visual words: a k-means codebook over local convolutional features (Reyes, sections 2.2 and 4.3)."""

import io
from collections.abc import Iterable
from typing import NamedTuple, Self

import numpy as np

from readlight.language.embeddings import unit
from readlight.memory.photos.cells import FEATURE_PART, Floats, unpack_cells
from readlight.store.photo_index import PackedWords
from readlight.store.photos import PackedCells

WORDS = 1024
_DIMENSIONS = 128
_CELLS_PER_WORD = 12
_ITERATIONS = 5


class Codebook(NamedTuple):
    """Features are centred, whitened by `projection` and scaled to length 1 before they meet the centroids."""

    mean: Floats
    projection: Floats
    centroids: Floats

    @classmethod
    def fit(cls, grids: Iterable[PackedCells]) -> Self:
        from sklearn.cluster import KMeans
        from threadpoolctl import threadpool_limits

        cells = np.concatenate([unpack_cells(grid)[:, FEATURE_PART] for grid in grids])
        # Without twins, since k-means needs more distinct cells than words and blank pictures have few.
        sample = np.unique(np.random.default_rng(0).permutation(cells)[: WORDS * _CELLS_PER_WORD], axis=0)
        mean = sample.mean(axis=0)
        variances, axes = np.linalg.eigh((sample - mean).T @ (sample - mean) / len(sample))
        projection = (axes / np.sqrt(np.maximum(variances, 1e-6)))[:, -_DIMENSIONS:].astype(np.float32)
        words = max(1, len(sample) // _CELLS_PER_WORD)
        # On one thread the sums are always added in the same order, so the same photos give the same words.
        with threadpool_limits(1):
            clusters = KMeans(words, init="random", n_init=1, max_iter=_ITERATIONS, random_state=0)
            clusters.fit(unit((sample - mean) @ projection))
        return cls(mean, projection, clusters.cluster_centers_.astype(np.float32))

    def assign(self, grid: PackedCells) -> PackedWords:
        """The assignment map: each cell's nearest centroid."""
        features = unit((unpack_cells(grid)[:, FEATURE_PART] - self.mean) @ self.projection)
        words = (features @ self.centroids.T - np.square(self.centroids).sum(axis=1) / 2).argmax(axis=1)
        return PackedWords(grid.grid_rows, grid.grid_columns, grid.saliency, words.astype("<u2").tobytes())

    def to_bytes(self) -> bytes:
        content = io.BytesIO()
        np.savez(content, *self)
        return content.getvalue()

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        with np.load(io.BytesIO(content)) as arrays:
            return cls(*arrays.values())
