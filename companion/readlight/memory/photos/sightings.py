"""The default order: from the template's scores to the last sighting. Photos are given oldest first."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from readlight.memory.photos.temporal import Flags, Order, Scores, interleaved, visual_order

# The object counts as seen if a photo scores this much.
SEEN_SCORE = 1.13
# Candidates are measured against the second best score, as in NNDR, but within limits. That score is noise if the
# object shows only once, and too high if a marked photo has a near twin.
_HIGHEST_REFERENCE = 1.4
_RATIO, _RATIO_DEVIATION = 0.83, 0.08
# An object that stays in view for longer may have been carried somewhere else.
_SIGHTING_MS = 5 * 60_000


class Sightings(NamedTuple):
    """`order` has every photo. Its first `likely` are worth showing, and none is if the object was not seen."""

    order: Order
    likely: int


def last_sightings(scores: Scores, times_ms: Sequence[int], marked: Flags) -> Sightings:
    """`marked` are the photos in which the user drew a box: they show the object whatever their score."""
    second_best = np.sort(scores[~marked])[-2:][:1].sum()
    scores = np.where(marked, np.maximum(scores, _HIGHEST_REFERENCE), scores)
    best = scores.max(initial=0)
    if best <= 0:
        return Sightings(visual_order(scores), 0)
    ratios = scores / np.clip(second_best, min(best, SEEN_SCORE), _HIGHEST_REFERENCE)
    candidates = ratios > _RATIO
    leading = dict.fromkeys([*_hedged(ratios, times_ms), *interleaved(candidates)[: candidates.sum()].tolist()])
    order = np.array(list(leading | dict.fromkeys(visual_order(scores).tolist())))
    return Sightings(order, len(leading) if best >= SEEN_SCORE else 0)


def _hedged(ratios: Scores, times_ms: Sequence[int]) -> list[int]:
    """No one threshold suits every object, so a spread of them vote, each for the last sighting that it implies.

    The photo with most votes comes first. The thresholds that did not vote for it choose the next, and so on.
    """
    thresholds = np.linspace(_RATIO - 2.5 * _RATIO_DEVIATION, 1, 21)
    thresholds = thresholds[thresholds <= ratios.max()]
    weights = np.exp(-0.5 * ((thresholds - _RATIO) / _RATIO_DEVIATION) ** 2)
    votes = np.zeros((len(thresholds), len(ratios)), bool)
    for vote, threshold in zip(votes, thresholds, strict=True):
        photo = last = int(np.flatnonzero(ratios >= threshold)[-1])
        while photo >= 0 and ratios[photo] >= threshold and times_ms[last] - times_ms[photo] <= _SIGHTING_MS:
            vote[photo] = True
            photo -= 1
    chosen = []
    while weights.any():
        chosen.append(int(np.lexsort((ratios, (weights @ votes).round(9)))[-1]))
        weights = np.where(votes[:, chosen[-1]], 0, weights)
    return chosen
