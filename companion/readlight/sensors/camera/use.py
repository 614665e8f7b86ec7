"""What one visit's events say about where on the screen its reader is looking."""

from typing import NamedTuple

import numpy as np

from readlight.protocol import events
from readlight.sensors.camera.centring import ANYWHERE, Text
from readlight.sensors.camera.geometry import Floats

# With little text on a page, the eyes are on other things too.
_FEWEST_WORDS, _LEAST_SPREAD = 30, 0.15
# A double click selects a word, and is one look.
_AFTER_CLICK_MS = 600


class Screenful(NamedTuple):
    """Where the text is, and since when."""

    text: Text
    shown_ms: int


class Target(NamedTuple):
    """Something that the reader pointed at, as fractions of the screen."""

    screen: events.Screen
    t_ms: int
    x: float
    y: float


class PageUse:
    def __init__(self) -> None:
        self.window: events.WindowPlaced | None = None
        # For each passage, rows of a word's start, its end, and its centre's x and y.
        self._words: dict[int, Floats] = {}
        self._view = events.ViewportShown(0, 0, 0, 0, [])
        self._shown_ms = self._clicked_ms = 0
        self._selected: list[tuple[int, int, int]] = []
        self._text: Text | None = None

    def see(self, event: events.AnyEvent) -> Target | None:
        match event:
            case events.WindowPlaced():
                self.window, self._text = event, None
            case events.WordsLaidOut():
                rows = [(b.start, b.end, b.x_px + b.width_px / 2, b.y_px + b.height_px / 2) for b in event.boxes]
                self._words[event.passage], self._text = np.array(rows, float).reshape(-1, 4), None
            case events.ViewportShown():
                # A page that only rearranges itself shows nothing of its reader.
                if not self._shown_ms or event.scroll_y_px != self._view.scroll_y_px or _scrolled_within(event):
                    self._shown_ms = event.t_ms
                self._view, self._text = event, None
            case events.Clicked():
                self._clicked_ms = event.t_ms
                return self._target(event.t_ms, np.array([event.x_client_px, event.y_client_px]))
            case events.Selected():
                before, self._selected = self._selected, event.ranges
                if event.t_ms - self._clicked_ms > _AFTER_CLICK_MS:
                    return self._target(event.t_ms, self._moved_end(before, event.ranges))
        return None

    def screenful(self) -> Screenful:
        self._text = self._text or self._measure_text()
        return Screenful(self._text, self._shown_ms)

    def _measure_text(self) -> Text:
        if (window := self.window) is None:
            return ANYWHERE
        size_px = window.width_px, window.height_px
        words = np.concatenate([np.empty((0, 2)), *(self._placed(shown)[:, 2:] for shown in self._view.shown)])
        words = words[((words >= 0) & (words <= size_px)).all(axis=1)]
        if len(words) < _FEWEST_WORDS:
            # These two points have the mean and deviation of the whole window.
            words = np.outer([0.21, 0.79], size_px)
        places = place_on_screen(words, window).clip(0, 1)
        return Text(tuple(places.mean(axis=0).tolist()), tuple(places.std(axis=0).clip(min=_LEAST_SPREAD).tolist()))

    def _placed(self, shown: events.Shown) -> Floats:
        origin_px = np.array([0, 0, shown.x_client_px, shown.y_client_px])
        return np.asarray(self._words.get(shown.passage, np.empty((0, 4))) + origin_px)

    def _moved_end(self, before: list[tuple[int, int, int]], after: list[tuple[int, int, int]]) -> Floats | None:
        """The word at the end of a selection that is being dragged, while the other end stays."""
        if not before or not after:
            return None
        same_start, same_end = before[0][:2] == after[0][:2], before[-1][::2] == after[-1][::2]
        passage, offset = after[-1][::2] if same_start else after[0][:2]
        shown = next((shown for shown in self._view.shown if shown.passage == passage), None)
        if same_start == same_end or shown is None or not len(words := self._placed(shown)):
            return None
        return np.asarray(words[np.abs(words[:, :2].mean(axis=1) - offset).argmin(), 2:])

    def _target(self, t_ms: int, client_px: Floats | None) -> Target | None:
        if self.window is None or self.window.hidden or client_px is None:
            return None
        return Target(self.window.screen, t_ms, *place_on_screen(client_px, self.window).tolist())


def _scrolled_within(view: events.ViewportShown) -> bool:
    """Text in a scroll container of its own moves while the page does not."""
    return any(shown.clip for shown in view.shown)


def place_on_screen(client_px: Floats, window: events.WindowPlaced) -> Floats:
    """Rows of (x, y), or one, as fractions of the screen that holds the window."""
    screen = window.screen
    origin_px = window.origin_x_screen_px - screen.left_screen_px, window.origin_y_screen_px - screen.top_screen_px
    return np.asarray((client_px * window.pixel_ratio + origin_px) / (screen.width_screen_px, screen.height_screen_px))
