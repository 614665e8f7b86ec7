"""Heat is interest as it is shown: smoothed along saved text, and word by word under the overlay's blur."""

from collections.abc import Mapping
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from readlight.protocol.events import Presence, WindowPlaced
from readlight.reading.attention import WIDTH_EXPONENT, estimate_interest
from readlight.reading.gaze import gaze_on_page
from readlight.reading.viewport import Floats, words_in_view
from readlight.reading.visit import reconstruct
from readlight.settings import load_settings
from readlight.settings.attention import AttentionSettings
from readlight.store.events import events_of_visit
from readlight.store.gaze import gaze_during
from readlight.store.visits import visit_by_key
from readlight.workspace import Workspace

# Two readings of a word. Until some word has this much the scale stays fixed, so that a glance does not look hot.
FULL_HEAT_INTEREST = 0.5
# A line has about 70 characters. At half its height the blur spans four lines with a webcam, and ten without.
GAZE_SIGMA_CHARS, VIEWPORT_SIGMA_CHARS = 120, 300
PASSAGE_GAP_CHARS = 60
_CELL_CHARS = 20


class Spot(NamedTuple):
    """A word's centre and width, and its heat from 0 to 1."""

    x_page_px: float
    y_page_px: float
    width_px: float
    heat: float


class Heat(Struct):
    """`window` lets the overlay place a gaze point exactly as attention does."""

    window: WindowPlaced | None = None
    word_height_px: float = 0
    spots: list[Spot] = []


def passage_starts(texts: Mapping[int, str]) -> dict[int, int]:
    """Where each passage begins along the whole text, in characters. The gap between two counts as a line."""
    starts = accumulate((len(text) + PASSAGE_GAP_CHARS for text in texts.values()), initial=0)
    return dict(zip(texts, starts, strict=False))


def smoothed_interest(spans_chars: Floats, interest: Floats, gaze_share: float, at_chars: Floats) -> Floats:
    """The interest that a word of ordinary length would have at each place, as finely as its source can tell.

    Each word that was on screen has a start and end along the text. Gaze gives a long word more time for its width
    alone, so that is divided out.
    """
    if not len(interest):
        return np.zeros(len(at_chars))
    lengths = np.diff(spans_chars).ravel().clip(min=1)
    expected = (lengths / lengths.mean()) ** (WIDTH_EXPONENT * gaze_share)
    middles = spans_chars.mean(axis=1)
    origin = middles.min()
    cells = ((middles - origin) / _CELL_CHARS).round().astype(np.intp)
    sigma = np.interp(gaze_share, [0, 1], [VIEWPORT_SIGMA_CHARS, GAZE_SIGMA_CHARS]) / _CELL_CHARS
    reach = round(3 * sigma)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    total, weight = (np.convolve(np.bincount(cells, each), kernel) for each in (interest, expected))
    places = origin + (np.arange(len(total)) - reach) * _CELL_CHARS
    smoothed: Floats = np.interp(at_chars, places, total / weight.clip(min=1e-9), left=0, right=0)
    return smoothed


def heat_of_visit(workspace: Workspace, key: str) -> Heat:
    """Worked out from the record, since the stored interest of a visit in progress is up to half a minute old."""
    store = workspace.store
    stored = visit_by_key(store, key)
    if stored is None or not (events := events_of_visit(store, stored.id)):
        return Heat()
    # A viewport is a span of time, so the latest screen needs a moment of presence to become one.
    last = events[-1]
    visit = reconstruct([*events, Presence(last.seq, last.t_ms, True), Presence(last.seq, last.t_ms + 1, True)])
    gaze = gaze_on_page(visit.viewports, gaze_during(store, visit.presence_ms))
    interest = estimate_interest(visit, gaze, method=load_settings(store, AttentionSettings).method).interest
    (view,) = words_in_view(visit.viewports[-1:])
    heat = interest[view.words] / np.nanmax(interest, initial=FULL_HEAT_INTEREST)
    spots = np.column_stack([view.x_page_px, view.y_page_px, view.width_px, heat]).round(2)
    return Heat(visit.viewports[-1].window, visit.mean_word_size_px[1], list(map(Spot._make, spots.tolist())))
