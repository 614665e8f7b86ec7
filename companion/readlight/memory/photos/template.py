"""The default visual score: a linear discriminant between an object's cells and the usual ones."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from readlight.memory.photos.cells import COLOUR_PART, DIMENSIONS, FEATURE_PART, Floats, project_cells
from readlight.memory.photos.whitening import Whitening
from readlight.store.photos import PackedCells

# Each part's weight, and how many times its mean variance is added to its covariance.
_PARTS = ((FEATURE_PART, 1.0, 2.0), (COLOUR_PART, 0.5, 1.0))
# How much examples of one object differ, beside what they share. Their mean keeps 1/n of that, which no other photo
# can match, so that scores would otherwise sink when there are few examples.
_EXAMPLE_SPREAD = 0.3
# Photos unpacked at a time, few enough to stay in the processor's cache.
_BATCH = 8
_TINY = 1e-6


class Template(NamedTuple):
    """A cell scores `cell @ weights + bias`: 0 if it is a usual one, a little over 1 if typical of the object."""

    weights: Floats
    bias: float


class Matches(NamedTuple):
    """For each photo its score, and the x and y of its best place as fractions of the picture."""

    scores: Floats
    spots: Floats


def make_template(looks: Sequence[Floats], whitening: Whitening) -> Template:
    difference = np.mean(looks, axis=0) - whitening.mean
    weights = np.zeros(DIMENSIONS, np.float32)
    for part, weight, shrinkage in _PARTS:
        covariance = whitening.covariance[part, part]
        ridge = (shrinkage * covariance.diagonal().mean() + _TINY) * np.eye(len(covariance))
        direction = np.linalg.solve(covariance + ridge, difference[part])
        weights[part] = weight * direction / np.sqrt(direction @ difference[part] + _TINY)
    weights *= (1 + _EXAMPLE_SPREAD / len(looks)) / (weights @ difference + _TINY)
    return Template(weights, -float(weights @ whitening.mean))


def match(template: Template, grids: Iterable[PackedCells]) -> Matches:
    """A photo scores the mean of its best cell, which suits a small object, and its best block of 2 by 2 cells."""
    scores, spots = [np.zeros(0)], [np.zeros((0, 2))]
    for batch in _batches(grids):
        rows, columns = batch[0][:2]
        projected = project_cells(b"".join(grid.cells for grid in batch), template.weights)
        cells = projected.reshape(-1, rows, columns) + template.bias
        pairs = cells[:, 1:] + cells[:, :-1]
        blocks = (pairs[..., 1:] + pairs[..., :-1]).reshape(len(batch), -1) / 4
        row, column = np.divmod(blocks.argmax(axis=1), columns - 1)
        scores.append((cells.max(axis=(1, 2)) + blocks.max(axis=1)) / 2)
        spots.append(np.column_stack([(column + 1) / columns, (row + 1) / rows]))
    return Matches(np.concatenate(scores, dtype=np.float32), np.concatenate(spots, dtype=np.float32))


def _batches(grids: Iterable[PackedCells]) -> Iterator[list[PackedCells]]:
    """Neighbours of one shape."""
    batch: list[PackedCells] = []
    for grid in grids:
        if batch and (len(batch) == _BATCH or grid[:2] != batch[0][:2]):
            yield batch
            batch = []
        batch.append(grid)
    if batch:
        yield batch
