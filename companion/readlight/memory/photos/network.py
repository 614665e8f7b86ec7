"""Describes pictures with EfficientNet-Lite0, which stands in for the thesis' VGG-16 and SalNet."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from readlight.language.embeddings import pack, unit
from readlight.memory.photos.cells import GREYS, HUES, Floats, coverage, pack_cells
from readlight.networks import open_network
from readlight.store.objects import Box
from readlight.store.photos import PackedCells

if TYPE_CHECKING:
    from PIL.Image import Image

CELL_PX = 32
# A picture keeps its shape and is given the area of this square.
SIDE_PX = 448
_MAX_ENLARGEMENT = 1.5
_MIN_CELLS, _MAX_CELLS = 2, 28

# An object is marked where it is large and clear, and then sought where it is small.
_VIEW_SCALES = (1 / 2, 5 / 7, 1)
_ALONE_SIDE_PX = 96
_ALONE_MARGIN = 0.35
_COLOUR_SAMPLES = 8


class Description(NamedTuple):
    gist: bytes
    cells: PackedCells


class Network:
    """Safe to share between threads."""

    def __init__(self) -> None:
        self._session = open_network("efficientnet_lite0.onnx")

    def describe(self, image: "Image") -> Description:
        features, head = self._layers(image, _indexing_scale(image))
        cells = np.concatenate([features, _colours(image, features.shape[0], features.shape[1])], axis=-1)
        return Description(pack(head.mean(axis=(0, 1))), pack_cells(cells, np.linalg.norm(head, axis=-1)))

    def look_of(self, image: "Image", box: Box) -> Floats:
        """A typical cell of the object in the box: the mean of three views in its place and one cut out of it."""
        cut = image.crop(_pixels(image, box))
        views = [self._mean_in(image, box, _indexing_scale(image) * scale) for scale in _VIEW_SCALES]
        views.append(self._mean_in(*_alone(cut), _ALONE_SIDE_PX / math.sqrt(cut.width * cut.height)))
        return np.concatenate([np.mean(views, axis=0), _colours(cut, 3, 3).mean(axis=(0, 1))], dtype=np.float32)

    def _mean_in(self, image: "Image", box: Box, scale: float) -> Floats:
        features = self._layers(image, scale)[0]
        weights = coverage(features.shape[0], features.shape[1], box)
        mean: Floats = np.tensordot(weights / weights.sum(), features, 2)
        return mean

    def _layers(self, image: "Image", scale: float) -> tuple[Floats, Floats]:
        """Block 14 as unit vectors, and the last layer. Both are rows by columns by channels."""
        width, height = (
            CELL_PX * min(max(round(side * scale / CELL_PX), _MIN_CELLS), _MAX_CELLS) for side in image.size
        )
        pixels = np.asarray(image.resize((width, height)), np.float32).transpose(2, 0, 1)[None] / 127.5 - 1
        outputs = self._session.run(["b14", "head"], {self._session.get_inputs()[0].name: pixels})
        features, head = (output[0].transpose(1, 2, 0) for output in outputs)
        return unit(features), head


def _indexing_scale(image: "Image") -> float:
    return min(SIDE_PX / math.sqrt(image.width * image.height), _MAX_ENLARGEMENT)


def _pixels(image: "Image", box: Box) -> tuple[int, int, int, int]:
    left, top = min(round(box.x0 * image.width), image.width - 1), min(round(box.y0 * image.height), image.height - 1)
    return left, top, max(round(box.x1 * image.width), left + 1), max(round(box.y1 * image.height), top + 1)


def _alone(cut: "Image") -> tuple["Image", Box]:
    """On grey, because a cell sees far beyond its edges and would otherwise learn the table that the object lay on."""
    from PIL import ImageOps

    margin = math.ceil(_ALONE_MARGIN * math.sqrt(cut.width * cut.height))
    framed = ImageOps.expand(cut, margin, "grey")
    x0, y0 = margin / framed.width, margin / framed.height
    return framed, Box(x0, y0, 1 - x0, 1 - y0)


def _colours(image: "Image", rows: int, columns: int) -> Floats:
    """The root of each cell's histogram of hues and greys. The network alone hardly tells a red wallet from a brown."""
    from PIL.Image import Resampling

    small = image.resize((columns * _COLOUR_SAMPLES, rows * _COLOUR_SAMPLES), Resampling.BILINEAR).convert("HSV")
    hue, saturation, value = np.split(np.asarray(small, np.float32) / 255, 3, axis=-1)
    # Hue is noise in pale and in dark pixels, which count as greys.
    vivid = np.clip((saturation - 0.1) / 0.3, 0, 1) * np.clip((value - 0.08) / 0.15, 0, 1)
    hue_distance = np.abs((hue * HUES - np.arange(HUES, dtype=np.float32) + HUES / 2) % HUES - HUES / 2)
    grey_distance = np.abs(value * (GREYS - 1) - np.arange(GREYS, dtype=np.float32))
    votes = np.dstack([np.maximum(1 - hue_distance, 0) * vivid, np.maximum(1 - grey_distance, 0) * (1 - vivid)])
    roots: Floats = np.sqrt(votes.reshape(rows, _COLOUR_SAMPLES, columns, _COLOUR_SAMPLES, -1).mean(axis=(1, 3)))
    return roots
