"""The text as it lay on the page. Each layout and arrangement is listed once, as scrolling only moves the frame."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from msgspec import Struct

from readlight.reading.viewport import MAX_WORDS_PLACED, Layout, Placed, Rectangle
from readlight.reading.visit import Visit
from readlight.studies.replay.clock import ReplayClock

# Only words have boxes. The punctuation that touches one is drawn beside it.
_MOST_MARKS = 3
_OPENING = re.compile(rf"(?<!\S)[^\w\s]{{1,{_MOST_MARKS}}}\Z")
_CLOSING = re.compile(rf"[^\w\s]{{1,{_MOST_MARKS}}}")


class Box(NamedTuple):
    word: int
    x_px: float
    y_px: float
    width_px: float
    height_px: float


class Word(NamedTuple):
    opening: str
    text: str
    closing: str


class Part(NamedTuple):
    layout: int
    x_page_px: float
    y_page_px: float
    clip_page_px: Rectangle | None


class Frame(NamedTuple):
    """What the window showed from `at_ms`, which was `t_ms` by the clock."""

    at_ms: float
    t_ms: float
    scene: int
    left_page_px: float
    top_page_px: float
    width_px: float
    height_px: float


class Scenery(Struct):
    words: list[Word]
    layouts: list[list[Box]]
    scenes: list[tuple[Part, ...]]
    frames: list[Frame]


def scenery_of(visit: Visit, clock: ReplayClock) -> Scenery:
    layouts: dict[Layout, int] = {}
    scenes: dict[tuple[Part, ...], int] = {}
    frames = []
    starts_at_ms = clock.at_ms([viewport.start_ms for viewport in visit.viewports]).tolist()
    for viewport, at_ms in zip(visit.viewports, starts_at_ms, strict=True):
        scene = scenes.setdefault(tuple(_parts(viewport.placed, layouts)), len(scenes))
        left, top, right, bottom = viewport.frame_page_px
        frames.append(Frame(at_ms, viewport.start_ms, scene, left, top, round(right - left, 1), round(bottom - top, 1)))
    return Scenery(
        [_word(visit.texts[passage], start, end) for passage, start, end in visit.words],
        [
            [Box(word, *box) for word, box in zip(layout.words.tolist(), layout.boxes_px.tolist(), strict=True)]
            for layout in layouts
        ],
        list(scenes),
        frames,
    )


def _parts(placed: tuple[Placed, ...], layouts: dict[Layout, int]) -> Iterator[Part]:
    """Numbers the layouts that it meets. An origin is a sum of two rounded figures, and wavers as the page scrolls."""
    count = 0
    for layout, x_page_px, y_page_px, clip_page_px in placed:
        count += len(layout.words)
        if count > MAX_WORDS_PLACED:
            return
        yield Part(layouts.setdefault(layout, len(layouts)), round(x_page_px), round(y_page_px), clip_page_px)


def _word(text: str, start: int, end: int) -> Word:
    opening, closing = _OPENING.search(text, max(0, start - _MOST_MARKS), start), _CLOSING.match(text, end)
    return Word(opening[0] if opening else "", text[start:end], closing[0] if closing else "")
