"""The reader's own ranker. It starts as the default one, and each weight moves when the clicks show cause."""

import math
from collections.abc import Sequence

import numpy as np
from msgspec import Struct

from readlight.ranking.features import Features, Floats, lifts_of, order_by, place_scores
from readlight.ranking.learned.choices import Choices
from readlight.ranking.learned.columns import COLUMNS, SIGNAL_OF_COLUMN, SIGNALS
from readlight.ranking.learned.trust import Example, fit_trust

# The odds against a further signal before any click, and how large its weights may be if it has any.
PRIOR_ODDS = 20
PRIOR_SPREAD = 0.5


class Model(Struct, frozen=True):
    """`trust` multiplies each of the default's lifts. The other weights are by column, and start at 0.

    A value counts by its distance from the column's centre, so a missing one counts for nothing.
    """

    trust: dict[str, float] = {}
    centres: dict[str, float] = {}
    weights: dict[str, float] = {}

    def parts(self, features: Sequence[Features], table: Floats | None = None) -> dict[str, Floats]:
        """What each signal adds to the engine's score."""
        parts = {name: self.trust.get(name, 1.0) * lift for name, lift in lifts_of(features).items()}
        if table is not None:
            centres, weights = ([each.get(name, 0.0) for name in COLUMNS] for each in (self.centres, self.weights))
            by_column = np.nan_to_num(table - centres) * weights
            parts |= {signal: by_column[:, signal == SIGNAL_OF_COLUMN].sum(axis=1) for signal in self.signals}
        return parts

    @property
    def signals(self) -> list[str]:
        """Those beyond the default's lifts that have earned a weight."""
        return [signal for signal in SIGNALS if any(COLUMNS.get(name) == signal for name in self.weights)]

    def order(self, example: Example) -> list[int]:
        return order_by(example.features, self.parts(example.features, example.table))


def fit(examples: Sequence[Example]) -> Model:
    """Takes examples in order of time, with their tables. Further signals join one by one, the most telling first."""
    trust = fit_trust(examples)
    stacked = np.vstack([example.table for example in examples if example.table is not None])
    counts = np.maximum((~np.isnan(stacked)).sum(axis=0), 1)
    centres = np.nansum(stacked, axis=0) / counts
    spreads = np.sqrt(np.nansum((stacked - centres) ** 2, axis=0) / counts)
    columns = {signal: np.flatnonzero((signal == SIGNAL_OF_COLUMN) & (spreads > 1e-6)).tolist() for signal in SIGNALS}
    # Each signal gets the same room, however many columns it has.
    scales = np.maximum(spreads * np.sqrt([len(columns[signal]) for signal in COLUMNS.values()]), 1e-6)
    table, choices, scores = (
        np.nan_to_num(stacked - centres) / scales,
        Choices.of([(example.shown, example.clicked) for example in examples]),
        _scores(examples, Model(trust)),
    )

    used: list[int] = []
    weights, evidence = choices.weigh(scores, table[:, used])
    waiting = [each for each in columns.values() if each]
    while waiting:
        trials = [choices.weigh(scores, table[:, used + each], PRIOR_SPREAD) for each in waiting]
        best = int(np.argmax([each[1] for each in trials]))
        if trials[best][1] < evidence + math.log(PRIOR_ODDS):
            break
        (weights, evidence), used = trials[best], used + waiting.pop(best)
    names = [list(COLUMNS)[column] for column in used]
    return Model(
        trust, *(dict(zip(names, each.tolist(), strict=True)) for each in (centres[used], weights / scales[used]))
    )


def _scores(examples: Sequence[Example], model: Model) -> Floats:
    """By the moves that the lifts make. Beyond the top, more of a lift predicts no more clicks."""
    return np.concatenate([place_scores(order_by(each.features, model.parts(each.features))) for each in examples])
