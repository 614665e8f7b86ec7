"""The measures and the training of Reyes, sections 4.2 and 4.3."""

from collections.abc import Callable, Collection, Iterable
from statistics import fmean

import numpy as np

SWEEP = [step / 100 for step in range(101)]


def average_precision(order: Iterable[int], relevant: Collection[int]) -> float:
    """Equation 4.2. Its mean over the queries is the MAP of equation 4.1."""
    ranks = (rank for rank, photo in enumerate(order, 1) if photo in relevant)
    return sum(found / rank for found, rank in enumerate(ranks, 1)) / len(relevant)


def reciprocal_rank(order: Iterable[int], relevant: Collection[int]) -> float:
    """0 if no relevant photo is in the order."""
    return next((1 / rank for rank, photo in enumerate(order, 1) if photo in relevant), 0.0)


def mrr(reciprocal_ranks: Iterable[float]) -> float:
    """Equation 4.3, over the queries of one day."""
    return fmean(reciprocal_ranks)


def a_mrr(days: Iterable[Iterable[float]]) -> float:
    """Equation 4.4: each day counts alike, however many queries it has."""
    return fmean(map(mrr, days))


def learn_threshold(a_mrr_at: Callable[[float], float]) -> float:
    """Sweeps from 0 to 1 in steps of 0.01. Of thresholds that tie, the middle one is furthest from doing worse."""
    measured = np.array([a_mrr_at(threshold) for threshold in SWEEP])
    best = np.flatnonzero(np.isclose(measured, measured.max()))
    return SWEEP[int(best[len(best) // 2])]
