"""Corrects clicks for position: a result far down is rarely looked at, so a click on it says more."""

from collections.abc import Iterable

import numpy as np

# Weights stop growing here and at this slope, or one deep click would outvote all the others.
DEEPEST_RANK = 10
STEEPEST_BIAS = 1.2
# Clicks thin out down the page because people look less, and because the results are worse. Telling the two apart
# would take shuffling the user's results. Leaving a part to the second cause errs towards the order that was shown.
SHARE_DUE_TO_POSITION = 0.8


def position_bias(searches: Iterable[tuple[int, Iterable[int]]]) -> float:
    """The b for which rank r is looked at with a chance of r^-b, from each search's length and clicked positions."""
    slopes, ranks = np.linspace(0, 3, 61), np.arange(1, DEEPEST_RANK + 1)
    chances = np.power.outer(ranks, -slopes)
    totals = np.cumsum(chances, axis=0)
    likelihood = np.zeros(len(slopes))
    for length, positions in searches:
        depth = min(length, DEEPEST_RANK)
        for position in positions:
            if position < depth:
                likelihood += np.log(chances[position] / totals[depth - 1])
    return min(SHARE_DUE_TO_POSITION * float(slopes[likelihood.argmax()]), STEEPEST_BIAS)


def click_weight(position: int, bias: float) -> float:
    """The inverse of the chance that the position, from 0, was looked at."""
    return float(min(position + 1, DEEPEST_RANK) ** bias)
