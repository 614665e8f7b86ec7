"""Tells the reader what learning is worth: fits a ranker to the earlier searches, and tries it on the later ones."""

import math
from collections.abc import Sequence

import numpy as np
from msgspec import Struct

from readlight.ranking.features import LIFTS, Floats, engine_score, order_by
from readlight.ranking.learned.columns import SIGNAL_OF_COLUMN, SIGNALS
from readlight.ranking.learned.model import Model, fit
from readlight.ranking.learned.position import click_weight, position_bias
from readlight.ranking.learned.trust import Example
from readlight.ranking.metrics import Z_95

LEAST_SEARCHES = 30
MOST_TRIAL_SEARCHES = 300


class Gain(Struct, frozen=True):
    """A mean of paired differences, with its standard error."""

    mean: float
    error: float

    @property
    def interval(self) -> tuple[float, float]:
        return self.mean - Z_95 * self.error, self.mean + Z_95 * self.error


class Worth(Struct, frozen=True):
    """`searches` had the signal. `share` is its part in the scores, and `gain` the nDCG lost without it, if tried."""

    searches: int
    share: float
    gain: Gain | None


class Trial(Struct, frozen=True):
    """`gain` is the nDCG of a model less the default's, on the searches that it was `tried_on` and not `fitted_to`."""

    fitted_to: int
    tried_on: int
    gain: Gain
    worth: dict[str, Worth]


def evaluate_holdout(examples: Sequence[Example], in_use: Model) -> Trial | None:
    """Takes examples in order of time. None while they are too few. The shares are those of the model `in_use`."""
    if len(examples) < LEAST_SEARCHES:
        return None
    split = len(examples) - min(len(examples) // 3, MOST_TRIAL_SEARCHES)
    earlier, later = examples[:split], examples[split:]
    bias = position_bias((len(each.shown), map(list(each.shown).index, each.clicked)) for each in earlier)
    model = fit(earlier)
    ours, parts = list(map(model.order, later)), [model.parts(each.features, each.table) for each in later]
    shares = _shares(in_use, later)
    worth = {"engine": Worth(len(examples), shares["engine"], None)}
    for signal in *LIFTS, *SIGNALS:
        without = [
            order_by(example.features, {name: part for name, part in each.items() if name != signal})
            for example, each in zip(later, parts, strict=True)
        ]
        gain = gain_over(later, ours, without, bias) if without != ours else None
        worth[signal] = Worth(sum(_has(example, signal) for example in examples), shares.get(signal, 0.0), gain)
    return Trial(len(earlier), len(later), gain_over(later, ours, list(map(Model().order, later)), bias), worth)


def gain_over(
    examples: Sequence[Example], orders: Sequence[Sequence[int]], others: Sequence[Sequence[int]], bias: float
) -> Gain:
    """The difference in nDCG, estimated from clicks that are weighted for their position.

    All searches share one normaliser. Each one's own would divide the weights out again.
    """
    differences, ideal = [], 0.0
    for example, order, other in zip(examples, orders, others, strict=True):
        gains = {row: click_weight(example.shown.index(row), bias) for row in example.clicked}
        differences.append(_dcg(gains, order) - _dcg(gains, other))
        ideal += _dcg(gains, sorted(gains, key=lambda row: -gains[row])) / len(examples)
    return _mean_of(np.array(differences) / ideal)


def _shares(model: Model, examples: Sequence[Example]) -> dict[str, float]:
    """How far each signal sets the results of a search apart, as a share of all."""
    spreads = {"engine": sum(engine_score(0) - engine_score(len(example.features) - 1) for example in examples)}
    for example in examples:
        for signal, part in model.parts(example.features, example.table).items():
            spreads[signal] = spreads.get(signal, 0.0) + float(np.ptp(part))
    return {signal: spread / sum(spreads.values()) for signal, spread in spreads.items()}


def _has(example: Example, signal: str) -> bool:
    if signal in LIFTS:
        return any(getattr(each, signal) for each in example.features)
    return example.table is not None and bool(np.nan_to_num(example.table[:, signal == SIGNAL_OF_COLUMN]).any())


def _dcg(gains: dict[int, float], order: Sequence[int]) -> float:
    return sum(gains.get(row, 0) / math.log2(rank + 1) for rank, row in enumerate(order, 1))


def _mean_of(differences: Floats) -> Gain:
    return Gain(float(differences.mean()), float(differences.std(ddof=1)) / math.sqrt(len(differences)))
