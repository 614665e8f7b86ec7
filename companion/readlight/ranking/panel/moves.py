"""How far a panel's opinion may change an order."""

from collections.abc import Sequence

import numpy as np

from readlight.ranking.heart_rate import Floats
from readlight.ranking.panel.columns import PAGE_COLUMNS, Values

MOST_PLACES = 2
# Enough to pass a neighbour. Two results that are pulled towards each other pass from MOST_PLACES apart, and no more.
_PULL_PLACES = (MOST_PLACES + 0.8) / 2


def pulls_of(table: Values, scores: Floats, strength: float = 1.0) -> list[float]:
    """In places, upwards. `table` and `scores` are of the engine's leading results, in its order.

    A result is pulled the way that the panel would move it in the engine's order, so agreeing with the engine
    undoes nothing that the user's reading did. A result of which the panel knows nothing is not pulled.
    """
    ranks = np.argsort(np.argsort(-scores, kind="stable"))
    is_known = ~np.isnan(table[:, len(PAGE_COLUMNS) :]).all(axis=1)
    pulls: list[float] = (np.sign(np.arange(len(scores)) - ranks) * is_known * _PULL_PLACES * min(strength, 1)).tolist()
    return pulls


def moved(order: Sequence[int], pulls: Sequence[float]) -> list[int]:
    """No result moves over MOST_PLACES."""
    places = {index: place - (pulls[index] if index < len(pulls) else 0) for place, index in enumerate(order)}
    return sorted(order, key=places.__getitem__)
