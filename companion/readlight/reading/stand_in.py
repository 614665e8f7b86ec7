"""Where the reader probably looked, for the time in which no camera saw it."""

from typing import NamedTuple

import numpy as np

from readlight.reading.gaze import held_ms, viewport_at
from readlight.reading.spreading import shared_sums
from readlight.reading.viewport import Floats, Indices, WordsInView
from readlight.reading.visit import Visit

# The eyes are near a pointer in use for part of the time, but not near one that has been put aside.
POINTER_SHARE = 0.4
POINTER_FRESH_MS = 2_000
POINTER_SIGMA_PX = (160.0, 60.0)
SELECTED_WEIGHT = 4.0


class Pointing(NamedTuple):
    """Moves and clicks in order of time, with the viewport of each and how long it stayed fresh."""

    viewports: Indices
    points_client_px: Floats
    seconds: Floats


NO_POINTING = Pointing(np.empty(0, np.intp), np.empty((0, 2)), np.empty(0))


def pointing_of(visit: Visit) -> Pointing:
    rows = np.array(sorted((p.t_ms, p.x_client_px, p.y_client_px) for p in visit.moves + visit.clicks)).reshape(-1, 3)
    shown = viewport_at(visit.viewports, rows[:, 0])
    rows = rows[shown >= 0]
    return Pointing(shown[shown >= 0], rows[:, 1:], held_ms(rows[:, 0], visit.presence_ms, POINTER_FRESH_MS) / 1000)


def selection_weights(visit: Visit) -> Floats:
    """A word that was selected at any time weighs more throughout: selecting takes a moment, and follows reading."""
    selected = {span for selection in visit.selections for span in selection.spans}
    marks = {passage: bytearray(len(visit.texts[passage])) for passage in {span[0] for span in selected}}
    for passage, start, end in selected:
        marks[passage][start:end] = b"\1" * (end - start)
    chosen = [passage in marks and 1 in marks[passage][start:end] for passage, start, end in visit.words]
    return np.where(chosen, SELECTED_WEIGHT, 1.0)


def likely_shares(view: WordsInView, weights: Floats, pointer_page_px: Floats, pointer_shares: Floats) -> Floats:
    """Each word's share of a viewport's time. `pointer_shares` is the part of it for which each point was fresh."""
    shares: Floats = weights / weights.sum()
    if not len(pointer_shares):
        return shares
    sigmas_px = np.broadcast_to(POINTER_SIGMA_PX, pointer_page_px.shape)
    amounts = POINTER_SHARE * pointer_shares / max(1, pointer_shares.sum())
    pointed: Floats = shared_sums(view, pointer_page_px, sigmas_px, amounts[None])[0]
    return pointed + shares * (1 - float(pointed.sum()))
