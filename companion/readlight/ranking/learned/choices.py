"""A model of which result gets the click (conditional logit), and how well a set of weights explains the clicks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from readlight.ranking.features import Floats

# Clicks thin out down the page as a power of the position, over and above the engine's own score.
_POSITION_PRIOR = (0.5, 0.5)
_MOST_STEPS = 50


@dataclass(frozen=True)
class Choices:
    """Searches laid end to end, a row for each result. `starts` are each search's first row."""

    starts: np.ndarray
    clicks: Floats
    positions: Floats

    @classmethod
    def of(cls, searches: Sequence[tuple[Sequence[int], Sequence[int]]]) -> Self:
        """Takes each search's order as shown, and its clicked results."""
        starts = np.cumsum([0, *(len(shown) for shown, _ in searches[:-1])])
        clicks = [np.isin(np.arange(len(shown)), clicked).astype(float) for shown, clicked in searches]
        return cls(starts, np.concatenate(clicks), np.concatenate([np.argsort(shown) + 1.0 for shown, _ in searches]))

    def weigh(self, scores: Floats, columns: Floats, spread: float = 1.0) -> tuple[Floats, float]:
        """The likeliest weights for `columns` on top of `scores`, given a normal prior on each.

        Also the logarithm of the evidence for having those columns at all, by Laplace's approximation. It charges for
        each weight, so a column of noise lowers it.
        """
        table = np.column_stack([-np.log(self.positions), columns])
        means, spreads = np.array([_POSITION_PRIOR, *[(0.0, spread)] * columns.shape[1]]).T
        search_of = np.repeat(np.arange(len(self.starts)), np.diff([*self.starts, len(table)]))
        counts = np.add.reduceat(self.clicks, self.starts)

        def judge(weights: Floats) -> tuple[float, Floats]:
            totals = scores + table @ weights
            logs = totals - np.logaddexp.reduceat(totals, self.starts)[search_of]
            return float(self.clicks @ logs - np.sum(((weights - means) / spreads) ** 2) / 2), np.exp(logs)

        weights = means
        value, chances = judge(weights)
        for _ in range(_MOST_STEPS):
            centred = table - np.add.reduceat(table * chances[:, None], self.starts)[search_of]
            curvature = (centred.T * (chances * counts[search_of])) @ centred + np.diag(spreads**-2)
            step = np.linalg.solve(curvature, self.clicks @ centred - (weights - means) / spreads**2)
            # Newton's step overshoots where the chances are near 0 or 1.
            while (better := judge(weights + step))[0] < value and np.abs(step).max() > 1e-6:
                step /= 2
            weights, (value, chances) = weights + step, better
            if np.abs(step).max() < 1e-4:
                break
        return weights[1:], value - float(np.log(spreads).sum() + np.linalg.slogdet(curvature)[1] / 2)
