"""Fits a ranker to the earlier searches, and tries it against the default on the later ones."""

import math
from collections.abc import Sequence
from typing import get_args

import numpy as np
from msgspec import Struct

from readlight.ranking.heart_rate import Floats
from readlight.ranking.learned.columns import SIGNAL_OF_COLUMN, Signal
from readlight.ranking.learned.model import Example, Model, fit, loss
from readlight.ranking.learned.position import click_weight, position_bias

LEAST_SEARCHES = 90
MOST_TRIAL_SEARCHES = 300
RECENT_SEARCHES = 50
# In standard errors. The trial is repeated as searches come in, so taking over needs more than the usual 1.64.
LEAD_TO_TAKE_OVER = 2.0
LEAD_TO_STAY = 1.0
RECENT_LEAD_TO_STAY = -1.0
LEAD_TO_USE_SENSOR = 1.5

_SENSORS: tuple[Signal, ...] = ("gaze", "expression", "heart_rate")
_FOLDS = 3
_Z_95 = 1.96


class Gain(Struct, frozen=True):
    """A mean of paired differences, with its standard error."""

    mean: float
    error: float

    @property
    def lead(self) -> float:
        return self.mean / max(self.error, 1e-9)

    @property
    def interval(self) -> tuple[float, float]:
        return self.mean - _Z_95 * self.error, self.mean + _Z_95 * self.error


class Worth(Struct, frozen=True):
    """`searches` had the signal. `share` is its part in the scores, and `gain` the nDCG lost without it, if used."""

    searches: int
    share: float
    gain: Gain | None


class Trial(Struct, frozen=True):
    """`gain` is the model's nDCG less the default's, on the searches that it was `tried_on` and not `fitted_to`."""

    model: Model
    fitted_to: int
    tried_on: int
    gain: Gain
    is_winning: bool
    worth: dict[Signal, Worth]


def hold_trial(examples: Sequence[Example], *, was_winning: bool) -> Trial | None:
    """Takes examples in order of time. None while they are too few."""
    if len(examples) < LEAST_SEARCHES:
        return None
    split = len(examples) - min(len(examples) // 3, MOST_TRIAL_SEARCHES)
    earlier, later = examples[:split], examples[split:]
    bias = position_bias((len(example.table), example.positions.values()) for example in earlier)
    signals = _useful_signals(earlier, bias)
    model = fit(earlier, signals, bias)
    ours, default = _orders(model, later), [example.default_order for example in later]
    gain = gain_over(later, ours, default, bias)
    recent = gain_over(later[-RECENT_SEARCHES:], ours[-RECENT_SEARCHES:], default[-RECENT_SEARCHES:], bias)
    needed = LEAD_TO_STAY if was_winning else LEAD_TO_TAKE_OVER
    is_winning = gain.lead >= needed and recent.lead > RECENT_LEAD_TO_STAY

    shares = _shares(model, later)
    worth = {}
    for signal in get_args(Signal):
        added = None
        if signal != "engine" and shares[signal]:
            added = gain_over(later, ours, _orders(fit(earlier, signals - {signal}, bias), later), bias)
        worth[signal] = Worth(sum(_has(example, signal) for example in examples), shares[signal], added)
    return Trial(model, len(earlier), len(later), gain, is_winning, worth)


def gain_over(
    examples: Sequence[Example], orders: Sequence[Sequence[int]], others: Sequence[Sequence[int]], bias: float
) -> Gain:
    """The difference in nDCG, estimated from clicks that are weighted for their position.

    All searches share one normaliser. Each one's own would divide the weights out again.
    """
    differences, ideal = [], 0.0
    for example, order, other in zip(examples, orders, others, strict=True):
        gains = {row: click_weight(position, bias) for row, position in example.positions.items()}
        differences.append(_dcg(gains, order) - _dcg(gains, other))
        ideal += _dcg(gains, sorted(gains, key=lambda row: -gains[row])) / len(examples)
    return _mean_of(np.array(differences) / ideal)


def _useful_signals(examples: Sequence[Example], bias: float) -> set[Signal]:
    """A sensor is left out unless it clearly helps to predict clicks that the fit has not seen."""
    signals: set[Signal] = {s for s in get_args(Signal) if any(_has(example, s) for example in examples)}
    sensors = [sensor for sensor in _SENSORS if sensor in signals]
    if not sensors:
        return signals
    with_all = _unseen_losses(examples, signals, bias)
    gains = {sensor: _mean_of(_unseen_losses(examples, signals - {sensor}, bias) - with_all) for sensor in sensors}
    return signals - {sensor for sensor in sensors if gains[sensor].lead < LEAD_TO_USE_SENSOR}


def _unseen_losses(examples: Sequence[Example], signals: set[Signal], bias: float) -> Floats:
    losses: list[float] = []
    for fold in range(_FOLDS):
        start, end = (len(examples) * edge // _FOLDS for edge in (fold, fold + 1))
        model = fit([*examples[:start], *examples[end:]], signals, bias)
        losses += [loss(model, example, bias) for example in examples[start:end]]
    return np.array(losses)


def _shares(model: Model, examples: Sequence[Example]) -> dict[Signal, float]:
    """How far each signal sets the results of a search apart, as a share of all."""
    signals = get_args(Signal)
    belongs = np.equal.outer(SIGNAL_OF_COLUMN, signals)
    spreads = np.sum([np.ptp(model.contributions(each.table) @ belongs, axis=0) for each in examples], axis=0)
    return dict(zip(signals, (spreads / spreads.sum()).tolist(), strict=True))


def _has(example: Example, signal: Signal) -> bool:
    return bool(np.nan_to_num(example.table[:, signal == SIGNAL_OF_COLUMN]).any())


def _orders(model: Model, examples: Sequence[Example]) -> list[list[int]]:
    return [model.order(example.table) for example in examples]


def _dcg(gains: dict[int, float], order: Sequence[int]) -> float:
    return sum(gains.get(row, 0) / math.log2(rank + 1) for rank, row in enumerate(order, 1))


def _mean_of(differences: Floats) -> Gain:
    return Gain(float(differences.mean()), float(differences.std(ddof=1)) / math.sqrt(len(differences)))
