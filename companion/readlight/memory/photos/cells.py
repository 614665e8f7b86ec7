"""A photo as a grid of cells, each described by the network's features and by its colours, at four bits a number."""

import numpy as np
from numpy.typing import NDArray

from readlight.store.objects import Box
from readlight.store.photos import PackedCells

Floats = NDArray[np.float32]

FEATURES, HUES, GREYS = 192, 12, 4
DIMENSIONS = FEATURES + HUES + GREYS
FEATURE_PART, COLOUR_PART = slice(FEATURES), slice(FEATURES, None)

# A level stands for `level * _STEP + _ZERO`. Features form a unit vector, of whose numbers 99.8 % lie within 0.24 of
# zero. Colours lie from 0 to 1.
_STEP = np.repeat(np.array([0.03, 1 / 15], np.float32), [FEATURES, HUES + GREYS])
_ZERO = np.repeat(np.array([-0.225, 0], np.float32), [FEATURES, HUES + GREYS])
_HALF = DIMENSIONS // 2


def pack_cells(cells: Floats, saliency: Floats) -> PackedCells:
    """`cells` is rows by columns by DIMENSIONS."""
    levels = np.clip(np.rint((cells - _ZERO) / _STEP), 0, 15).astype(np.uint8)
    salience = np.rint(saliency * (255 / max(float(saliency.max()), 1e-12))).astype(np.uint8)
    packed = levels[..., :_HALF] << 4 | levels[..., _HALF:]
    return PackedCells(cells.shape[0], cells.shape[1], salience.tobytes(), packed.tobytes())


def unpack_cells(grid: PackedCells) -> Floats:
    """One cell a row."""
    packed = np.frombuffer(grid.cells, np.uint8).reshape(-1, _HALF)
    cells: Floats = np.hstack([packed >> 4, packed & 15]) * _STEP + _ZERO
    return cells


def project_cells(packed_cells: bytes, weights: Floats) -> Floats:
    """`unpack_cells(...) @ weights` for cells laid end to end. Scaling the weights spares scaling every cell."""
    packed, scaled = np.frombuffer(packed_cells, np.uint8).reshape(-1, _HALF), weights * _STEP
    high = (packed >> 4).astype(np.float32) @ scaled[:_HALF]
    projected: Floats = high + (packed & 15).astype(np.float32) @ scaled[_HALF:] + weights @ _ZERO
    return projected


def coverage(rows: int, columns: int, box: Box) -> Floats:
    """The share of each cell that lies inside the box."""

    def along(count: int, start: float, end: float) -> Floats:
        edges = np.clip(np.arange(count + 1), start * count, end * count)
        return np.diff(edges).astype(np.float32)

    return np.outer(along(rows, box.y0, box.y1), along(columns, box.x0, box.x1))
