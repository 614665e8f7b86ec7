"""From a visit and its camera samples to attention and interest for each word."""

from dataclasses import dataclass, replace

import numpy as np

from readlight.reading import gaze_proxy
from readlight.reading.gaze import NO_GAZE, Gaze, covered_ms, held_ms, viewport_at
from readlight.reading.kernels import WordTotals, runs_by_viewport, shared_sums
from readlight.reading.published import published_sums
from readlight.reading.viewport import Floats, words_in_view
from readlight.reading.visit import Visit
from readlight.reading.weighted_gaze import relative_concentration, weigh_gaze
from readlight.settings.attention import Method

# Ordinary reading takes a quarter of a second a word. Time counts in full up to four such readings, then ever less.
FULL_CREDIT_S_PER_WORD = 1.0
MOST_CREDIT_S_PER_WORD = 2.0
# A longer word is looked at for longer, but less than in proportion.
WIDTH_EXPONENT = 0.75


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
    visit: Visit, gaze: Gaze = NO_GAZE, arousal: float | None = None, method: Method = "default"
) -> Estimate:
    """Only the default method uses `arousal`, the pointer or selections."""
    if method == "time":
        unknown = np.full(len(gaze.t_ms), np.nan)
        gaze = replace(gaze, neutral=unknown, concentration=unknown)
    if method != "default":
        visit = replace(visit, moves=[], clicks=[], selections=[])
    gaze = gaze.where(viewport_at(visit.viewports, gaze.t_ms) >= 0)
    located = gaze.where(~np.isnan(gaze.x_page_px + gaze.y_page_px))
    gaze_share = float(held_ms(located.t_ms, visit.presence_ms).sum()) / 1000 / (visit.dwell_s or 1)

    if method == "default":
        attention_s, concentrated_s = _bounded(visit, _likely_seconds(visit, gaze, located))
        interest = concentrated_s * (arousal or 1)
    elif len(located.t_ms):
        attention_s, concentrated_s, concentration_sum = published_sums(visit, located)
        interest = concentration_sum if method == "paper" else attention_s
    else:
        attention_s, concentrated_s = _likely_seconds(visit, gaze, located)
        interest = concentrated_s
    face_seen = not np.isnan(gaze.concentration).all()
    return Estimate(attention_s, concentrated_s if face_seen else None, interest, gaze_share)


def _likely_seconds(visit: Visit, gaze: Gaze, located: Gaze) -> Floats:
    """Each word's seconds, plain and weighted by concentration: from trusted gaze, and the rest from the gaze proxy."""
    weighted = weigh_gaze(visit, located)
    unwatched_s = _unwatched_seconds(visit, gaze, located, weighted.trust)
    pointing, selected = gaze_proxy.pointing_of(visit), gaze_proxy.selection_weights(visit)
    totals = WordTotals(2, len(visit.words))
    for view, looked, pointed, rest_s in zip(
        words_in_view(visit.viewports),
        runs_by_viewport(weighted.viewports, len(visit.viewports)),
        runs_by_viewport(pointing.viewports, len(visit.viewports)),
        unwatched_s,
        strict=True,
    ):
        if not len(view.words):
            continue
        sums = np.zeros((2, len(view.words)))
        if looked.start < looked.stop:
            widths = (view.width_px / visit.mean_word_size_px[0]) ** WIDTH_EXPONENT
            sums += shared_sums(
                view, widths, weighted.points_page_px[looked], weighted.sigmas_px[looked], weighted.seconds[:, looked]
            )
        if rest_s[0] > 1e-4:
            pointer_px, drawn = pointing.points_page_px[pointed], pointing.shares[pointed]
            sums += rest_s[:, None] * gaze_proxy.likely_shares(view, selected[view.words], pointer_px, drawn)
        totals.add(view.words, sums)
    return totals.specified()


def _unwatched_seconds(visit: Visit, gaze: Gaze, located: Gaze, trust: Floats) -> Floats:
    """For each viewport, the seconds that gaze does not decide: plain, and weighted by its concentration."""
    viewports, presence_ms = visit.viewports, visit.presence_ms
    durations_ms = np.array([viewport.end_ms - viewport.start_ms for viewport in viewports], float)
    seconds = (durations_ms - covered_ms(viewports, located.t_ms, held_ms(located.t_ms, presence_ms), trust)) / 1000
    raised_ms = covered_ms(viewports, gaze.t_ms, held_ms(gaze.t_ms, presence_ms), relative_concentration(gaze) - 1)
    return np.column_stack([seconds, seconds * (1 + raised_ms / durations_ms)])


def _bounded(visit: Visit, seconds: Floats) -> Floats:
    """Scales down each passage that had more time than its words on screen could take to read."""
    passages, seen = visit.passage_of_words(), ~np.isnan(seconds[0])
    per_word_s = np.bincount(passages, np.nan_to_num(seconds[0])) / np.bincount(passages, seen).clip(min=1)
    room_s = MOST_CREDIT_S_PER_WORD - FULL_CREDIT_S_PER_WORD
    per_word_s = per_word_s.clip(min=FULL_CREDIT_S_PER_WORD)
    credit_s = FULL_CREDIT_S_PER_WORD + room_s * np.tanh((per_word_s - FULL_CREDIT_S_PER_WORD) / room_s)
    bounded: Floats = seconds * (credit_s / per_word_s)[passages]
    return bounded
