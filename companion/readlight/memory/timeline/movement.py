"""The mouse movement features x of Ajanki and Kaski's Table 1. What they call a visit to an image is a hover here."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Positions = NDArray[np.intp]

FEATURES = ("hovers", "hover_ms", "is_return", "is_flanked", "previous_hover_ms")
_RETURN_HOVERS, _FLANK_HOVERS, _PREVIOUS_HOVERS = 15, 4, 2
_SKEWED = [FEATURES.index(name) for name in ("hovers", "hover_ms", "previous_hover_ms")]


class Hover(NamedTuple):
    """One stay of the lens on the item at this position of the strip."""

    position: int
    duration_ms: float


def movement_features(hovers: Sequence[Hover]) -> tuple[Positions, Floats]:
    """Table 1: the hovered positions in order, and a row of FEATURES for each.

    The last three features look back from the item's latest hover.
    """
    trail = [hover.position for hover in hovers]
    rows: dict[int, list[float]] = {}
    for now, (position, duration_ms) in enumerate(hovers):
        count, total_ms = rows.get(position, [0, 0])[:2]
        previous_ms = [hover.duration_ms for hover in hovers[max(now - _PREVIOUS_HOVERS, 0) : now]]
        rows[position] = [
            count + 1,
            total_ms + duration_ms,
            position in trail[max(now - _RETURN_HOVERS, 0) : now],
            {position - 1, position + 1} <= set(trail[max(now - _FLANK_HOVERS, 0) : now]),
            sum(previous_ms) / max(len(previous_ms), 1),
        ]
    hovered = sorted(rows)
    table = np.array([rows[position] for position in hovered], np.float64).reshape(-1, len(FEATURES))
    return np.array(hovered, np.intp), table


def standardise(table: Floats) -> Floats:
    """The model gives all five features one Gaussian noise and no mean, so they must be centred and on one scale."""
    if not len(table):
        return table
    scaled = table.copy()
    scaled[:, _SKEWED] = np.log1p(scaled[:, _SKEWED])
    # With the floor, a feature that hardly varies is not blown up into evidence.
    standard: Floats = (scaled - scaled.mean(axis=0)) / np.maximum(scaled.std(axis=0), 0.5)
    return standard
