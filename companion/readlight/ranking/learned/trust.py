"""How far each of the default's lifts is still trusted, given what the reader did with the results that it moved.

A reader has seen the results down to their last click (Joachims and others, 2005). Among those, the ones that a lift
raises should be clicked no less than the ones that they pass.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from readlight.ranking.features import LIFTS, Features, Floats, lifts_of, order_by, place_scores
from readlight.ranking.similarity import ramp

# A lift is judged on the latest searches that tell anything of it, so that it follows a reader who changes.
TRUST_SEARCHES = 30
# Before any click, both kinds of result count as seen this often, and clicked half of the time.
PRIOR_LOOKS = 20
# The standard errors by which raised results trail when a lift starts to weaken, and when it is down to half. Then it
# is switched off: any weaker, its results would go unseen, and so it would never be judged again.
DOUBT = (1.0, 1.6)


@dataclass(frozen=True)
class Example:
    """A search as it stood when it was ranked, by the engine's index. `table` has COLUMNS, where they are needed."""

    features: Sequence[Features]
    shown: Sequence[int]
    clicked: Sequence[int]
    table: Floats | None = None


def fit_trust(examples: Sequence[Example]) -> dict[str, float]:
    """From 0 to 1 for each lift that has moved anything. Takes examples in order of time.

    A lift that is off is still worked out and stored, so clicks on what it would have raised bring it back.
    """
    trust: dict[str, float] = {}
    for lift in LIFTS:
        if tallies := list(islice(_tallies(examples[::-1], lift), TRUST_SEARCHES)):
            clicks, looks = np.sum(tallies, axis=0) + np.array([[PRIOR_LOOKS / 2], [PRIOR_LOOKS]])
            raised, passed = rates = clicks / looks
            error = np.sqrt(np.sum(rates * (1 - rates) / looks))
            doubt = float(ramp((passed - raised) / error, *DOUBT))
            trust[lift] = round(1 - doubt / 2, 2) if doubt < 1 else 0.0
    return trust


def _tallies(examples: Sequence[Example], lift: str) -> Iterator[Floats]:
    """Clicks and looks, on raised results and on passed ones, for each search in which a raised one was seen."""
    for example in examples:
        features = example.features
        if not any(getattr(each, lift) for each in features):
            continue
        lifts, places = lifts_of(features), np.argsort(example.shown)
        others = {name: part for name, part in lifts.items() if name != lift}
        moves = place_scores(order_by(features, lifts)) - place_scores(order_by(features, others))
        # On each side the longest move counts in full, and shorter ones in proportion.
        shares = np.maximum([moves, -moves], 0)
        shares /= np.maximum(shares.max(axis=1, keepdims=True), 1e-9)
        looks = shares @ (places <= places[list(example.clicked)].max())
        if looks[0] >= 0.5:
            yield np.array([shares[:, list(example.clicked)].sum(axis=1), looks])
