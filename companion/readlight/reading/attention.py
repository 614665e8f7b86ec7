"""From a visit and its camera samples to attention and interest for each word."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from readlight.reading import stand_in
from readlight.reading.gaze import NO_GAZE, Gaze, covered_ms, held_ms, viewport_at
from readlight.reading.spreading import gaussian_sums, shared_sums
from readlight.reading.viewport import Floats, Indices, inside, words_in_view
from readlight.reading.visit import Visit
from readlight.settings.attention import Method

Sensor = Literal["gaze", "expression", "pointer", "selection"]

RESTING_CONCENTRATION = 0.5
# Ordinary reading takes a quarter of a second a word. Time counts in full up to four such readings, then ever less.
FULL_CREDIT_S_PER_WORD = 1.0
MOST_CREDIT_S_PER_WORD = 2.0
# A round Gaussian's mean distance from its centre is 1.25 deviations.
_SIGMA_PER_ERROR = 0.8
# The eyes take in about a word around the point that they rest on.
_SIGMA_PER_WORD = 0.5


@dataclass(frozen=True)
class Estimate:
    """Arrays follow `Visit.words`, and are NaN for a word that was never on screen.

    `concentrated_s` is attention weighted by concentration, or None if no face was seen. `gaze_share` is the part of
    the dwell for which the camera knew where the reader looked.
    """

    attention_s: Floats
    concentrated_s: Floats | None
    interest: Floats
    gaze_share: float


def estimate_interest(
    visit: Visit,
    gaze: Gaze = NO_GAZE,
    arousal: float | None = None,
    method: Method = "default",
    leave_out: Collection[Sensor] = (),
) -> Estimate:
    """To leave the wristband out, give no `arousal`. Only the default method uses it, the pointer or selections."""
    unknown = np.full(len(gaze.t_ms), np.nan)
    if "gaze" in leave_out:
        gaze = replace(gaze, x_page_px=unknown, y_page_px=unknown)
    if "expression" in leave_out or method == "time":
        gaze = replace(gaze, neutral=unknown, concentration=unknown)
    if "pointer" in leave_out or method != "default":
        visit = replace(visit, moves=[], clicks=[])
    if "selection" in leave_out or method != "default":
        visit = replace(visit, selections=[])
    gaze = gaze.where(viewport_at(visit.viewports, gaze.t_ms) >= 0)
    located = gaze.where(~np.isnan(gaze.x_page_px + gaze.y_page_px))
    gaze_share = float(held_ms(located.t_ms, visit.presence_ms).sum()) / 1000 / (visit.dwell_s or 1)

    if method == "default":
        attention_s, concentrated_s = _bounded(visit, _likely_seconds(visit, gaze, located))
        interest = concentrated_s * (arousal or 1)
    elif len(located.t_ms):
        attention_s, concentrated_s, concentration_sum = _published_sums(visit, located)
        interest = concentration_sum if method == "paper" else attention_s
    else:
        attention_s, concentrated_s = _likely_seconds(visit, gaze, located)
        interest = concentrated_s
    face_seen = not np.isnan(gaze.concentration).all()
    return Estimate(attention_s, concentrated_s if face_seen else None, interest, gaze_share)


def reading_concentration(neutral: Floats) -> Floats:
    """Equation 1. Without a face to judge, every sample weighs the same."""
    return 1 - np.nan_to_num(neutral, nan=0)


def _published_sums(visit: Visit, gaze: Gaze) -> Floats:
    """Equations 2 and 3, summed over the samples' seconds, their seconds times equation 1, and equation 1 alone."""
    seconds, concentration = held_ms(gaze.t_ms, visit.presence_ms) / 1000, reading_concentration(gaze.neutral)
    amounts = np.array([seconds, seconds * concentration, concentration]) * _in_window(visit, gaze)
    points_px, sigmas_px = _points_px(gaze), np.broadcast_to(visit.mean_word_size_px, (len(seconds), 2))
    totals = _Totals(3, len(visit.words))
    samples = _by_viewport(visit, viewport_at(visit.viewports, gaze.t_ms))
    for view, own in zip(words_in_view(visit.viewports), samples, strict=True):
        totals.add(view.words, gaussian_sums(view, points_px[own], sigmas_px[own], amounts[:, own]))
    return totals.specified()


def _likely_seconds(visit: Visit, gaze: Gaze, located: Gaze) -> Floats:
    """Each word's seconds, plain and weighted by concentration: from gaze, or else from the stand-in."""
    viewports = visit.viewports
    durations_ms = np.array([viewport.end_ms - viewport.start_ms for viewport in viewports], float)
    located_ms = held_ms(located.t_ms, visit.presence_ms)
    amounts = np.array([located_ms, located_ms * _relative_concentration(located)]) * _in_window(visit, located) / 1000
    points_px = _points_px(located)
    sigmas_px = np.hypot(
        _SIGMA_PER_ERROR * located.error_px[:, None], _SIGMA_PER_WORD * np.array(visit.mean_word_size_px)
    )

    unseen_s = (durations_ms - covered_ms(viewports, located.t_ms, located_ms)) / 1000
    raised_ms = covered_ms(
        viewports, gaze.t_ms, held_ms(gaze.t_ms, visit.presence_ms), _relative_concentration(gaze) - 1
    )
    unseen_amounts = np.array([unseen_s, unseen_s * (1 + raised_ms / durations_ms)])
    pointing, weights = stand_in.pointing_of(visit), stand_in.selection_weights(visit)

    totals = _Totals(2, len(visit.words))
    samples = _by_viewport(visit, viewport_at(viewports, located.t_ms))
    moves = _by_viewport(visit, pointing.viewports)
    for index, (view, own, pointed) in enumerate(zip(words_in_view(viewports), samples, moves, strict=True)):
        sums = shared_sums(view, points_px[own], sigmas_px[own], amounts[:, own])
        if unseen_s[index] > 1e-4 and len(view.words):
            pointer_page_px = pointing.points_client_px[pointed] + viewports[index].frame_page_px[:2]
            fresh = pointing.seconds[pointed] * 1000 / durations_ms[index]
            shares = stand_in.likely_shares(view, weights[view.words], pointer_page_px, fresh)
            sums += unseen_amounts[:, index, None] * shares
        totals.add(view.words, sums)
    return totals.specified()


def _bounded(visit: Visit, seconds: Floats) -> Floats:
    """Scales down each passage that had more time than its words on screen could take to read."""
    passages, seen = visit.passage_of_words(), ~np.isnan(seconds[0])
    per_word_s = np.bincount(passages, np.nan_to_num(seconds[0])) / np.bincount(passages, seen).clip(min=1)
    room_s = MOST_CREDIT_S_PER_WORD - FULL_CREDIT_S_PER_WORD
    per_word_s = per_word_s.clip(min=FULL_CREDIT_S_PER_WORD)
    credit_s = FULL_CREDIT_S_PER_WORD + room_s * np.tanh((per_word_s - FULL_CREDIT_S_PER_WORD) / room_s)
    bounded: Floats = seconds * (credit_s / per_word_s)[passages]
    return bounded


def _relative_concentration(gaze: Gaze) -> Floats:
    """1 for a resting face and for none, so that switching the camera on does not change the scale of interest."""
    return np.nan_to_num(gaze.concentration / RESTING_CONCENTRATION, nan=1)


def _in_window(visit: Visit, gaze: Gaze) -> Floats:
    frames = np.array([viewport.frame_page_px for viewport in visit.viewports]).reshape(-1, 4)
    return inside(frames[viewport_at(visit.viewports, gaze.t_ms)].T, gaze.x_page_px, gaze.y_page_px).astype(float)


def _points_px(gaze: Gaze) -> Floats:
    return np.nan_to_num(np.column_stack([gaze.x_page_px, gaze.y_page_px]), posinf=0, neginf=0)


def _by_viewport(visit: Visit, shown: Indices) -> Iterator[slice]:
    firsts = np.searchsorted(shown, np.arange(len(visit.viewports) + 1)).tolist()
    return (slice(first, last) for first, last in pairwise(firsts))


class _Totals:
    """Sums for each word, which stay unspecified until the word has been on screen."""

    def __init__(self, rows: int, word_count: int) -> None:
        self._sums = np.zeros((rows, word_count))
        self._seen = np.zeros(word_count, bool)

    def add(self, words: Indices, sums: Floats) -> None:
        self._seen[words] = True
        for total, row in zip(self._sums, sums, strict=True):
            np.add.at(total, words, row)

    def specified(self) -> Floats:
        return np.where(self._seen, self._sums, np.nan)
