"""A visit rebuilt from its events: what was on screen, and what the reader did, while they were present.

Events come from a page, so one that refers to a passage or offset that does not exist is passed over.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from readlight.protocol import events
from readlight.reading.viewport import Indices, Layout, Placed, Viewport

# (passage, start, end): a stretch of a passage's text, in code points.
Span = tuple[int, int, int]


@dataclass(frozen=True, slots=True)
class Pointer:
    t_ms: int
    x_client_px: float
    y_client_px: float


@dataclass(frozen=True, slots=True)
class Selection:
    t_ms: int
    spans: tuple[Span, ...]


@dataclass
class Visit:
    """A word is known everywhere by its index in `words`. Passages with the same text share the first one's number.

    `viewports` are in order, do not overlap, and cover exactly the time in `presence_ms`.
    """

    texts: dict[int, str] = field(default_factory=dict)
    words: list[Span] = field(default_factory=list)
    viewports: list[Viewport] = field(default_factory=list)
    presence_ms: list[tuple[float, float]] = field(default_factory=list)
    moves: list[Pointer] = field(default_factory=list)
    clicks: list[Pointer] = field(default_factory=list)
    selections: list[Selection] = field(default_factory=list)
    has_layout: bool = True

    @property
    def dwell_s(self) -> float:
        return sum(end - start for start, end in self.presence_ms) / 1000

    @cached_property
    def mean_word_size_px(self) -> tuple[float, float]:
        """The mean width and height of the boxes, and at least a pixel."""
        layouts = dict.fromkeys(placed.layout for viewport in self.viewports for placed in viewport.placed)
        sizes_px = np.concatenate([np.empty((0, 2)), *(layout.boxes_px[:, 2:] for layout in layouts)])
        width_px, height_px = (sizes_px.sum(axis=0) / max(1, len(sizes_px))).clip(min=1).tolist()
        return width_px, height_px

    def passage_of_words(self) -> Indices:
        return np.array([passage for passage, _, _ in self.words], np.intp)


def reconstruct(visit_events: Iterable[events.AnyEvent]) -> Visit:
    player = _Player()
    for event in visit_events:
        player.advance(event.t_ms)
        player.apply(event)
    return player.visit


class _Player:
    """Holds the state of the tab between one event and the next."""

    def __init__(self) -> None:
        self.visit = Visit()
        self._now_ms = 0
        self._present = False
        self._screen_changed = True
        self._window: events.WindowPlaced | None = None
        self._view = events.ViewportShown(0, 0, 0, 0, [])
        self._layouts: dict[int, Layout] = {}
        self._first_number_of_text: dict[str, int] = {}
        self._shared_number: dict[int, int] = {}
        self._word_index: dict[Span, int] = {}

    def advance(self, t_ms: int) -> None:
        start_ms, self._now_ms = self._now_ms, max(self._now_ms, t_ms)
        if not self._present or not 0 < t_ms - start_ms <= events.LONGEST_SILENCE_MS:
            return
        presence, viewports = self.visit.presence_ms, self.visit.viewports
        unbroken = bool(presence) and presence[-1][1] == start_ms
        presence.append((presence.pop()[0] if unbroken else start_ms, t_ms))
        if unbroken and not self._screen_changed:
            viewports[-1].end_ms = t_ms
        else:
            viewports.append(self._viewport(start_ms, t_ms))
        self._screen_changed = False

    def apply(self, event: events.AnyEvent) -> None:
        match event:
            case events.PointerMoved():
                self.visit.moves.append(Pointer(self._now_ms, event.x_client_px, event.y_client_px))
            case events.ViewportShown():
                self._view, self._screen_changed = event, True
            case events.Presence():
                self._present = event.present
            case events.WindowPlaced():
                self._window, self._screen_changed = event, True
            case events.PassagesFound():
                self._add_passages(event)
            case events.WordsLaidOut():
                self._lay_out(event)
            case events.VisitBegan():
                self.visit.has_layout = event.has_layout
            case events.Clicked():
                self.visit.clicks.append(Pointer(self._now_ms, event.x_client_px, event.y_client_px))
            case events.Selected():
                spans = tuple(filter(None, (self._span(*selected) for selected in event.ranges)))
                self.visit.selections.append(Selection(self._now_ms, spans))

    def _add_passages(self, event: events.PassagesFound) -> None:
        for number, text in enumerate(event.texts, event.first):
            if number not in self._shared_number:
                shared = self._shared_number[number] = self._first_number_of_text.setdefault(text, number)
                self.visit.texts[shared] = text

    def _span(self, number: int, start: int, end: int) -> Span | None:
        shared = self._shared_number.get(number)
        if shared is None:
            return None
        end = min(end, len(self.visit.texts[shared]))
        return (shared, start, end) if start < end else None

    def _lay_out(self, event: events.WordsLaidOut) -> None:
        words, boxes = [], []
        for box in event.boxes:
            span = self._span(event.passage, box.start, box.end)
            if span is None or box.width_px <= 0 or box.height_px <= 0:
                continue
            if span not in self._word_index:
                self._word_index[span] = len(self.visit.words)
                self.visit.words.append(span)
            words.append(self._word_index[span])
            boxes.append((box.x_px, box.y_px, box.width_px, box.height_px))
        self._layouts[event.passage] = Layout(np.array(words, np.intp), np.array(boxes, float).reshape(-1, 4))
        self._screen_changed = True

    def _viewport(self, start_ms: int, end_ms: int) -> Viewport:
        view, window = self._view, self._window
        x, y = view.scroll_x_px, view.scroll_y_px
        placed = tuple(
            Placed(
                self._layouts[shown.passage],
                shown.x_client_px + x,
                shown.y_client_px + y,
                shown.clip and (shown.clip[0] + x, shown.clip[1] + y, shown.clip[2] + x, shown.clip[3] + y),
            )
            for shown in view.shown
            if shown.passage in self._layouts
        )
        width, height = (window.width_px, window.height_px) if window else (0, 0)
        return Viewport(start_ms, end_ms, (x, y, x + width, y + height), placed, window)
