"""Word interest as Xu, Jiang and Lau published it, in their sections 3.2 and 4."""

import numpy as np

from readlight.reading.gaze import Gaze, held_ms, viewport_at
from readlight.reading.kernels import WordTotals, gaussian_sums, runs_by_viewport
from readlight.reading.viewport import Floats, words_in_view
from readlight.reading.visit import Visit


def reading_concentration(neutral: Floats) -> Floats:
    """Equation 1. Without a face to judge, every sample weighs the same."""
    return 1 - np.nan_to_num(neutral, nan=0)


def published_sums(visit: Visit, located: Gaze) -> Floats:
    """Equations 2 and 3, thrice: over the samples' seconds, their seconds times equation 1, and equation 1 alone."""
    kept = np.isfinite(located.x_page_px + located.y_page_px)
    seconds, gaze = held_ms(located.t_ms, visit.presence_ms)[kept] / 1000, located.where(kept)
    concentration = reading_concentration(gaze.neutral)
    amounts = np.array([seconds, seconds * concentration, concentration])
    points_px = np.column_stack([gaze.x_page_px, gaze.y_page_px])
    sigmas_px = np.broadcast_to(visit.mean_word_size_px, points_px.shape)
    totals = WordTotals(len(amounts), len(visit.words))
    runs = runs_by_viewport(viewport_at(visit.viewports, gaze.t_ms), len(visit.viewports))
    for view, run in zip(words_in_view(visit.viewports), runs, strict=True):
        totals.add(view.words, gaussian_sums(view, points_px[run], sigmas_px[run], amounts[:, run]))
    return totals.specified()
