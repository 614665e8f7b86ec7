"""A linear ranker, fitted to pairs of a clicked and an unclicked result."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from msgspec import Struct

from readlight.ranking.heart_rate import Floats
from readlight.ranking.learned.columns import COLUMNS, SIGNAL_OF_COLUMN, Signal
from readlight.ranking.learned.position import click_weight

REGULARISATION = 0.05
LEAST_ENGINE_WEIGHT = 0.05


@dataclass(frozen=True)
class Example:
    """A search as it stood when it was ranked. `positions` tells where each clicked row was on screen, from 0."""

    table: Floats
    default_order: Sequence[int]
    positions: Mapping[int, int]


class Model(Struct, frozen=True):
    """Plain numbers by column. A value counts by its distance from the centre, so a missing one counts for nothing."""

    centres: dict[str, float]
    weights: dict[str, float]

    def contributions(self, table: Floats) -> Floats:
        centres, weights = ([by_name.get(name, 0.0) for name in COLUMNS] for by_name in (self.centres, self.weights))
        return np.nan_to_num(table - centres) * weights

    def order(self, table: Floats, strength: float = 1.0) -> list[int]:
        """`strength` acts as on the default ranker. Results that differ in nothing else keep the engine's order."""
        scores = self.contributions(table) @ np.where(SIGNAL_OF_COLUMN == "engine", 1, strength**3)
        return sorted(range(len(table)), key=lambda row: -scores[row])


def fit(examples: Sequence[Example], signals: Collection[Signal], bias: float) -> Model:
    from sklearn.linear_model import LogisticRegression

    stacked = np.vstack([example.table for example in examples])
    counts = np.maximum((~np.isnan(stacked)).sum(axis=0), 1)
    centres = np.nansum(stacked, axis=0) / counts
    spreads = np.sqrt(np.nansum((stacked - centres) ** 2, axis=0) / counts)
    used = np.isin(SIGNAL_OF_COLUMN, list(signals)) & (spreads > 1e-6)
    # Each signal gets the same room, however many columns it has.
    sizes = np.array([np.count_nonzero(used & (signal == SIGNAL_OF_COLUMN)) for signal in SIGNAL_OF_COLUMN])
    scales = (spreads * np.sqrt(sizes))[used]

    pairs = [_pairs(example, np.nan_to_num(example.table - centres)[:, used] / scales, bias) for example in examples]
    leads, weights = (np.concatenate(part) for part in zip(*pairs, strict=True))
    # The classifier needs both classes, and a pair turned round says the same.
    signs = np.resize([1, -1], len(leads))
    classifier = LogisticRegression(C=REGULARISATION, fit_intercept=False, solver="newton-cholesky")
    classifier.fit(leads * signs[:, None], signs, sample_weight=weights)

    names = np.array(list(COLUMNS))[used].tolist()
    fitted = dict(zip(names, (classifier.coef_[0] / scales).tolist(), strict=True))
    fitted["engine"] = max(fitted.get("engine", 0), LEAST_ENGINE_WEIGHT)
    return Model(dict(zip(names, centres[used].tolist(), strict=True)), fitted)


def loss(model: Model, example: Example, bias: float) -> float:
    """What `fit` minimises, on one search."""
    leads, weights = _pairs(example, model.contributions(example.table).sum(axis=1), bias)
    return float(weights @ np.logaddexp(0, -leads))


def _pairs(example: Example, values: Floats, bias: float) -> tuple[Floats, Floats]:
    """Each clicked row less each unclicked one. A click shares its weight out among its pairs."""
    unclicked = np.delete(values, list(example.positions), axis=0)
    leads = np.concatenate([values[row] - unclicked for row in example.positions])
    weights = [click_weight(position, bias) / len(unclicked) for position in example.positions.values()]
    return leads, np.repeat(weights, len(unclicked))
