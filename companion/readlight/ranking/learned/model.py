"""The reader's own ranker. It starts as the default one, and each weight moves when the clicks show cause."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from msgspec import Struct

from readlight.ranking.features import LIFTS, Features, Floats, engine_score, lifts_of, order_by
from readlight.ranking.learned.choices import Choices
from readlight.ranking.learned.columns import COLUMNS, SIGNAL_OF_COLUMN, SIGNALS

# The odds, before any click, that a weight is right where it starts. And how far it may be off, if it is not.
PRIOR_ODDS = 20
PRIOR_SPREAD = 0.5
# A lift is judged on the latest searches that had it, so that it follows a reader who changes.
TRUST_SEARCHES = 30
# So few searches are often of one sitting, and then say the same thing.
_TRUST_CLICK_WEIGHT = 0.5
# Tells the model that an earlier choice is likely to be clicked again. It is not a weight: those results go first.
_CHOSEN_SCORE = 3.0


@dataclass(frozen=True)
class Example:
    """A search as it stood when it was ranked, by the engine's index. `table` has COLUMNS, where they are needed."""

    features: Sequence[Features]
    shown: Sequence[int]
    clicked: Sequence[int]
    table: Floats | None = None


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


def fit_trust(examples: Sequence[Example]) -> dict[str, float]:
    """Each lift stays as it is, is switched off, or takes the weight that fits, whichever is the most probable.

    A lift that is off is still worked out and stored, so clicks on what it would have lifted bring it back.
    """
    trust: dict[str, float] = {}
    lifts = [lifts_of(example.features) for example in examples]
    for name in LIFTS:
        having = [at for at, each in enumerate(lifts) if np.ptp(each[name]) > 0][-TRUST_SEARCHES:]
        if not having:
            continue
        latest, lift = [examples[at] for at in having], np.concatenate([lifts[at][name] for at in having])
        choices, others = _choices(latest, _TRUST_CLICK_WEIGHT), _scores(latest, Model(trust | {name: 0.0}))
        no_columns = np.empty((len(lift), 0))
        (fitted,), evidence = choices.weigh(others, lift[:, None], 1.0, PRIOR_SPREAD)
        candidates = [
            (choices.weigh(others + lift, no_columns)[1] + math.log(PRIOR_ODDS), 1.0),
            (choices.weigh(others, no_columns)[1], 0.0),
            (evidence, max(round(float(fitted), 3), 0.0)),
        ]
        trust[name] = max(candidates)[1]
    return trust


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
        _choices(examples, 1),
        _scores(examples, Model(trust)),
    )

    used: list[int] = []
    weights, evidence = choices.weigh(scores, table[:, used])
    waiting = [each for each in columns.values() if each]
    while waiting:
        trials = [choices.weigh(scores, table[:, used + each], 0, PRIOR_SPREAD) for each in waiting]
        best = int(np.argmax([each[1] for each in trials]))
        if trials[best][1] < evidence + math.log(PRIOR_ODDS):
            break
        (weights, evidence), used = trials[best], used + waiting.pop(best)
    names = [list(COLUMNS)[column] for column in used]
    return Model(
        trust, *(dict(zip(names, each.tolist(), strict=True)) for each in (centres[used], weights / scales[used]))
    )


def _choices(examples: Sequence[Example], weight: float) -> Choices:
    return Choices.of([(example.shown, example.clicked) for example in examples], weight)


def _scores(examples: Sequence[Example], model: Model) -> Floats:
    features = [each for example in examples for each in example.features]
    engine = [engine_score(index) for example in examples for index in range(len(example.features))]
    scores: Floats = sum(
        model.parts(features).values(), engine + _CHOSEN_SCORE * np.array([f.chosen > 0 for f in features])
    )
    return scores
