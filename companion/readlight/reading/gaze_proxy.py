"""Where the reader probably looked, for the time in which no camera saw it."""

from typing import NamedTuple

import numpy as np

from readlight.reading.gaze import held_ms, viewport_at
from readlight.reading.kernels import shared_sums
from readlight.reading.viewport import Floats, Indices, WordsInView
from readlight.reading.visit import Visit

# The eyes are near a pointer in use for part of the time, but not near one that has been put aside.
POINTER_SHARE = 0.4
POINTER_FRESH_MS = 2_000
POINTER_SIGMA_PX = (160.0, 60.0)
SELECTED_WEIGHT = 4.0


class Pointing(NamedTuple):
    """Moves and clicks in order of time, with the viewport of each and the share of its time that each draws."""

    viewports: Indices
    points_page_px: Floats
    shares: Floats


def pointing_of(visit: Visit) -> Pointing:
    rows = np.array(sorted((p.t_ms, p.x_client_px, p.y_client_px) for p in visit.moves + visit.clicks)).reshape(-1, 3)
    shown = viewport_at(visit.viewports, rows[:, 0])
    rows, shown = rows[shown >= 0], shown[shown >= 0]
    table = np.array([(v.start_ms, v.end_ms, *v.frame_page_px[:2]) for v in visit.viewports]).reshape(-1, 4)[shown]
    start_ms, end_ms, scrolls_px = table[:, 0], table[:, 1], table[:, 2:]
    # Scrolling takes the text away from under the pointer.
    fresh_ms = np.minimum(held_ms(rows[:, 0], visit.presence_ms, POINTER_FRESH_MS), end_ms - rows[:, 0])
    return Pointing(shown, rows[:, 1:] + scrolls_px, POINTER_SHARE * fresh_ms / (end_ms - start_ms))


def selection_weights(visit: Visit) -> Floats:
    """A word that was selected at any time weighs more throughout: selecting takes a moment, and follows reading."""
    selected = {span for selection in visit.selections for span in selection.spans}
    marks = {passage: bytearray(len(visit.texts[passage])) for passage in {span[0] for span in selected}}
    for passage, start, end in selected:
        marks[passage][start:end] = b"\1" * (end - start)
    chosen = [passage in marks and 1 in marks[passage][start:end] for passage, start, end in visit.words]
    return np.where(chosen, SELECTED_WEIGHT, 1.0)


def likely_shares(view: WordsInView, weights: Floats, pointer_page_px: Floats, pointer_shares: Floats) -> Floats:
    """Each word's share of a viewport's time: what the pointer draws to it, and its weight's part of the rest."""
    if not len(pointer_shares):
        return weights / float(weights.sum())
    sigmas_px = np.full(pointer_page_px.shape, POINTER_SIGMA_PX)
    pointed: Floats = shared_sums(view, weights, pointer_page_px, sigmas_px, pointer_shares[None])[0]
    return pointed + weights * float((1 - pointed.sum()) / weights.sum())
