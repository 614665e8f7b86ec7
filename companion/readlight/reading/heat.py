"""The interest so far in the words now on screen, for the overlay on the page being read."""

from typing import NamedTuple

import numpy as np
from msgspec import Struct

from readlight.protocol.events import Presence, WindowPlaced
from readlight.reading.attention import estimate_interest
from readlight.reading.gaze import gaze_on_page
from readlight.reading.viewport import words_in_view
from readlight.reading.visit import reconstruct
from readlight.settings import load_settings
from readlight.settings.attention import AttentionSettings
from readlight.store.events import events_of_visit
from readlight.store.gaze import gaze_during
from readlight.store.visits import visit_by_key
from readlight.workspace import Workspace

# Two readings of a word. Until some word has this much the scale stays fixed, so that a glance does not look hot.
FULL_HEAT_INTEREST = 0.5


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
