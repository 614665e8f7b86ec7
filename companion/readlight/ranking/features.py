"""What is known of one result when it is ranked, and how that becomes a score and an order.

A score is a logarithm of odds. The engine's part is −ln(rank − ½), so the lift needed grows with the size of the move:
passing the first result takes ten times the lift that passing the ninth does.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from msgspec import Struct
from msgspec.structs import replace
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Lift = Literal["reading", "returning", "site"]
LIFTS: tuple[Lift, ...] = get_args(Lift)


class Features(Struct, frozen=True, omit_defaults=True):
    """Stored with each ranking. It holds no time and no count, which would outlive a forgotten visit.

    `chosen` is the result's place, from 1, among those that the reader chose for this query before. `left` is true if
    they opened it and left at once. The sensors' figures are those of the passage that lifted it most. `causes` name
    what made a difference to its place.
    """

    reading: float = 0.0
    returning: float = 0.0
    site: float = 0.0
    chosen: int = 0
    left: bool = False
    is_lasting: bool = False
    attention_s: float | None = None
    concentration: float | None = None
    arousal: float | None = None
    dislike: float = 0.0
    page_id: int | None = None
    causes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Assessment:
    """`reasons` are the ids of the passages that speak for the result, strongest first."""

    features: Features
    reasons: Sequence[int] = ()

    def changed(self, **changes: object) -> "Assessment":
        return Assessment(replace(self.features, **changes), self.reasons)

    def because_of(self, *causes: str) -> "Assessment":
        return self.changed(causes=(*self.features.causes, *causes))


def engine_score(index: int) -> float:
    return -math.log(index + 0.5)


def place_scores(order: Sequence[int]) -> Floats:
    """What each result would score, had the engine itself given this order."""
    return np.array([engine_score(place) for place in np.argsort(order).tolist()])


def lifts_of(features: Sequence[Features]) -> dict[str, Floats]:
    return {name: np.array([0.0 if each.left else getattr(each, name) for each in features]) for name in LIFTS}


def order_by(features: Sequence[Features], parts: Mapping[str, Floats]) -> list[int]:
    """`parts` are what each signal adds to the engine's score.

    Earlier choices go first. Of the rest, a page that the reader returns to never falls, and one they left never rises.
    """
    scores = _scores(len(features), parts)
    chosen = sorted((index for index, each in enumerate(features) if each.chosen), key=lambda i: features[i].chosen)
    others = [index for index, each in enumerate(features) if not each.chosen]
    waiting, order = sorted(others, key=lambda index: -scores[index]), []
    for due in others:
        # `due` is the result that the engine has in this place.
        if features[due].returning and due in waiting:
            pick = due
        else:
            pick = next((index for index in waiting if not (features[index].left and index > due)), waiting[0])
        waiting.remove(pick)
        order.append(pick)
    return [*chosen, *order]


def causes_of(features: Sequence[Features], parts: Mapping[str, Floats], order: Sequence[int]) -> list[list[str]]:
    """For each result, what its place depends on, strongest first. A signal that lowered it is named with a minus."""
    scores, places = _scores(len(features), parts), np.argsort(order)

    def place_at(index: int, score: float) -> int:
        return int(np.count_nonzero(np.delete(scores, index) > score))

    # What all results have alike moves none. A lift is measured from the least, and a learned part from the middle.
    leads = {name: part - (part.min() if name in LIFTS else np.median(part)) for name, part in parts.items()}
    causes = []
    for index, each in enumerate(features):
        score, moved = scores[index], np.sign(index - places[index])
        own = {name: lead[index] for name, lead in leads.items() if abs(lead[index]) > 1e-6}
        names = sorted(own, key=lambda name: -abs(own[name]))
        telling = [name for name in names if place_at(index, score - own[name]) != place_at(index, score)]
        if not telling and place_at(index, score - sum(own.values())) != place_at(index, score):
            # Each would have been enough without the others.
            telling = [name for name in names if np.sign(own[name]) == (moved or 1)]
        found = [name if own[name] > 0 else f"-{name}" for name in telling]
        if each.returning and place_at(index, score) > places[index] and "returning" not in found:
            found.insert(0, "returning")
        causes.append(["chosen"] if each.chosen else ["left"] if each.left else found)
    return causes


def _scores(count: int, parts: Mapping[str, Floats]) -> Floats:
    scores: Floats = sum(parts.values(), np.array([engine_score(index) for index in range(count)]))
    return scores
