"""Simulated visits, as the extension and the camera would report them: for the demo, benchmarks and tests."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from readlight.protocol import events
from readlight.protocol.events import AnyEvent
from readlight.sensors.camera.concentration import RESTING_CONCENTRATION
from readlight.store.gaze import GazeSample

SCREEN = events.Screen(0, 0, 1440, 900)
TOOLBAR_PX = 100
SAMPLE_INTERVAL_MS = 66

_HEIGHT_PX = SCREEN.height_screen_px - TOOLBAR_PX
_MARGIN_X_PX, _MARGIN_Y_PX = 360, 40
_CHAR_PX, _LINE_PX, _TEXT_PX = 10, 28, 20
_LINE_CHARS = 72
_WORD = re.compile(rf"\S{{1,{_LINE_CHARS}}}")
# About 2 cm on a laptop, as a fraction of the screen's width.
_GAZE_ERROR = 0.06


@dataclass(frozen=True)
class Stay:
    """The reader brings a passage into view and reads through it once, in `seconds`, with the given face."""

    passage: int
    seconds: float
    neutral: float = 0.9
    concentration: float = RESTING_CONCENTRATION


@dataclass
class SimulatedVisit:
    events: list[AnyEvent] = field(default_factory=list)
    gaze: list[GazeSample] = field(default_factory=list)
    end_ms: int = 0


def read_through(texts: Sequence[str], dwell_s: float) -> list[Stay]:
    """Every passage in turn, at one pace."""
    total = sum(map(len, texts))
    return [Stay(number, dwell_s * len(text) / total) for number, text in enumerate(texts)]


def simulate_visit(
    url: str, title: str, texts: Sequence[str], start_ms: int, stays: Sequence[Stay], *, camera: bool = False
) -> SimulatedVisit:
    """The page is one monospace column. With `camera`, gaze falls exactly on each word in turn."""
    tab = _Tab(texts, start_ms)
    tab.emit(events.VisitBegan, url, title)
    tab.emit(events.WindowPlaced, SCREEN.width_screen_px, _HEIGHT_PX, 0, TOOLBAR_PX, 1, SCREEN)
    tab.emit(events.PassagesFound, 0, list(texts))
    tab.scroll_to(0)
    tab.emit(events.Presence, True)
    for stay in stays:
        tab.read(stay, camera)
    tab.emit(events.Presence, False)
    return tab.visit


class _Tab:
    def __init__(self, texts: Sequence[str], start_ms: int) -> None:
        self.visit = SimulatedVisit(end_ms=start_ms)
        self._boxes = [list(_word_boxes(text)) for text in texts]
        self._heights_px = [boxes[-1].y_px + _LINE_PX if boxes else 0 for boxes in self._boxes]
        self._tops_page_px: list[float] = [_MARGIN_Y_PX]
        for height_px in self._heights_px:
            self._tops_page_px.append(self._tops_page_px[-1] + height_px + _LINE_PX)
        self._laid_out: set[int] = set()
        self._scroll_px = 0.0

    def emit(self, kind: type[AnyEvent], *values: Any) -> None:
        self.visit.events.append(kind(len(self.visit.events), self.visit.end_ms, *values))

    def scroll_to(self, scroll_px: float) -> None:
        self._scroll_px, shown = scroll_px, []
        for number, height_px in enumerate(self._heights_px):
            y_client_px = self._tops_page_px[number] - scroll_px
            if -height_px < y_client_px < _HEIGHT_PX:
                shown.append(events.Shown(number, _MARGIN_X_PX, y_client_px))
                if number not in self._laid_out:
                    self._laid_out.add(number)
                    self.emit(events.WordsLaidOut, number, self._boxes[number])
        self.emit(events.ViewportShown, 0, scroll_px, shown)

    def read(self, stay: Stay, camera: bool) -> None:
        visit, boxes, top_page_px = self.visit, self._boxes[stay.passage], self._tops_page_px[stay.passage]
        if not 0 <= top_page_px - self._scroll_px <= _HEIGHT_PX - self._heights_px[stay.passage]:
            self.scroll_to(top_page_px - _MARGIN_Y_PX)
        start_ms, duration_ms = visit.end_ms, round(stay.seconds * 1000)
        for elapsed_ms in range(0, duration_ms, SAMPLE_INTERVAL_MS):
            visit.end_ms = start_ms + elapsed_ms
            if visit.end_ms - visit.events[-1].t_ms >= events.HEARTBEAT_MS:
                self.emit(events.Presence, True)
            if boxes:
                x, y = self._look_at(boxes[len(boxes) * elapsed_ms // duration_ms], top_page_px)
                if camera:
                    visit.gaze.append(GazeSample(visit.end_ms, x, y, _GAZE_ERROR, stay.neutral, stay.concentration))
        visit.end_ms = start_ms + duration_ms

    def _look_at(self, box: events.WordBox, top_page_px: float) -> tuple[float, float]:
        """Scrolls if the word is below the window, and gives its place as fractions of the screen."""
        y_page_px = top_page_px + box.y_px + box.height_px / 2
        if y_page_px - self._scroll_px > _HEIGHT_PX:
            self.scroll_to(y_page_px - _MARGIN_Y_PX)
        return (
            (_MARGIN_X_PX + box.x_px + box.width_px / 2) / SCREEN.width_screen_px,
            (TOOLBAR_PX + y_page_px - self._scroll_px) / SCREEN.height_screen_px,
        )


def _word_boxes(text: str) -> Iterator[events.WordBox]:
    line, column = 0, 0
    for word in _WORD.finditer(text):
        length = len(word[0])
        if column + length > _LINE_CHARS:
            line, column = line + 1, 0
        yield events.WordBox(word.start(), word.end(), column * _CHAR_PX, line * _LINE_PX, length * _CHAR_PX, _TEXT_PX)
        column += length + 1
