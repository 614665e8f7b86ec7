"""What was on screen for a while (the snapshot of Xu, Jiang and Lau), and which words it showed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from readlight.protocol.events import WindowPlaced

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
# Left, top, right, bottom.
Rectangle = tuple[float, float, float, float]

# A 4K screen of small print holds about 10,000 words. A page that claims more is not worth the time it would take.
MAX_WORDS_PLACED = 50_000


@dataclass(frozen=True, eq=False, slots=True)
class Layout:
    """A passage's words and their boxes (x, y, width, height), measured from the passage's origin."""

    words: Indices
    boxes_px: Floats


class Placed(NamedTuple):
    """A layout with its origin on the page, and what its scroll container lets through."""

    layout: Layout
    x_page_px: float
    y_page_px: float
    clip_page_px: Rectangle | None = None


@dataclass(slots=True)
class Viewport:
    """`frame_page_px` is the part of the page in the window. `window` says where that was on the desktop."""

    start_ms: float
    end_ms: float
    frame_page_px: Rectangle
    placed: tuple[Placed, ...]
    window: WindowPlaced | None = None


class WordsInView(NamedTuple):
    """Indices into the visit's words, with the centre and width of each box."""

    words: Indices
    x_page_px: Floats
    y_page_px: Floats
    width_px: Floats


def words_in_view(viewports: Iterable[Viewport]) -> Iterator[WordsInView]:
    """For each viewport, the words whose centre it showed."""
    placed: tuple[Placed, ...] | None = None
    for viewport in viewports:
        # Scrolling moves the frame and leaves the words where they are on the page.
        if viewport.placed != placed:
            placed = viewport.placed
            words, columns = _on_page(placed)
        shown = inside(viewport.frame_page_px, columns[0], columns[1])
        yield WordsInView(words[shown], *columns.compress(shown, axis=1))


def inside(rectangle: Rectangle | Floats, x: Floats, y: Floats) -> NDArray[np.bool_]:
    """Takes one rectangle, or four rows that give each point its own."""
    left, top, right, bottom = rectangle
    return (x >= left) & (x < right) & (y >= top) & (y < bottom)


def _on_page(placed: Iterable[Placed]) -> tuple[Indices, Floats]:
    words, columns, count = [np.empty(0, np.intp)], [np.empty((3, 0))], 0
    for layout, x_page_px, y_page_px, clip in placed:
        count += len(layout.words)
        if count > MAX_WORDS_PLACED:
            break
        centred = layout.boxes_px.T.copy()
        centred[:2] += centred[2:] / 2 + ((x_page_px,), (y_page_px,))
        kept = inside(clip, centred[0], centred[1]) if clip else slice(None)
        words.append(layout.words[kept])
        columns.append(centred[:3, kept])
    return np.concatenate(words), np.concatenate(columns, axis=1)
