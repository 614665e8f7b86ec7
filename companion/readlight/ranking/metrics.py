"""Measures of an order's quality."""

import math
from collections.abc import Sequence

Z_95 = 1.959964
_SES_RESULTS = 20


def ndcg(grades: Sequence[float], cutoff: int = 10) -> float:
    """Normalised discounted cumulative gain of the grades in the order shown, with gain 2^grade - 1. 0 if all are 0."""
    best = _dcg(sorted(grades, reverse=True)[:cutoff])
    return _dcg(grades[:cutoff]) / best if best else 0.0


def search_error_score(ideal_ranks: Sequence[int], *, divided: bool = True) -> float:
    """Xu et al., equations 6 and 7. Takes the rank, from 1, that the user would give each result shown.

    The paper's own tables leave out the division by the weights.
    """
    shown = ideal_ranks[:_SES_RESULTS]
    weights = [max(2.5 - 0.5 * ((ideal - 1) // 5), 1.0) for ideal in shown]
    errors = [abs(ideal - rank) for rank, ideal in enumerate(shown, 1)]
    total = math.fsum(weight * error for weight, error in zip(weights, errors, strict=True))
    return total / sum(weights) if divided and shown else total


def wilson_interval(successes: int, trials: int) -> tuple[float, float]:
    """The 95 % score interval of a proportion, which holds for few trials too."""
    if trials == 0:
        return 0.0, 1.0
    z_squared = Z_95**2
    centre = (successes + z_squared / 2) / (trials + z_squared)
    half = Z_95 * math.sqrt(successes * (trials - successes) / trials + z_squared / 4) / (trials + z_squared)
    return max(centre - half, 0.0), min(centre + half, 1.0)


def _dcg(grades: Sequence[float]) -> float:
    return sum((math.pow(2, grade) - 1) / math.log2(rank + 1) for rank, grade in enumerate(grades, 1))
