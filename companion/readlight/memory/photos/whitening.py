"""What the cells of one person's photos are usually like, so that an object can be told by how it differs."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self, TypeVar

import numpy as np

from readlight.memory.photos.cells import DIMENSIONS, Floats, unpack_cells
from readlight.store.photos import PackedCells

SAMPLE_PHOTOS = 256

T = TypeVar("T")


def spread_sample(photos: Sequence[T]) -> list[T]:
    """The photos to fit to: evenly spread over those given."""
    count = min(len(photos), SAMPLE_PHOTOS)
    return [photos[index * len(photos) // count] for index in range(count)]


class Whitening(NamedTuple):
    mean: Floats
    covariance: Floats

    @classmethod
    def fit(cls, grids: Iterable[PackedCells]) -> Self:
        cells = np.concatenate([unpack_cells(grid) for grid in grids])
        mean = cells.mean(axis=0, dtype=np.float64).astype(np.float32)
        cells -= mean
        return cls(mean, (cells.T @ cells / len(cells)).astype(np.float32))

    def to_bytes(self) -> bytes:
        return np.vstack([self.mean, self.covariance]).astype("<f4").tobytes()

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        rows = np.frombuffer(content, "<f4").reshape(-1, DIMENSIONS)
        return cls(rows[0], rows[1:])
