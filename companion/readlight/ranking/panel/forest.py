"""Regression trees as plain numbers, and their sum over rows."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from msgspec import Meta, Struct

from readlight.ranking.heart_rate import Floats
from readlight.ranking.panel.columns import Values

MOST_TREES = 500
MOST_LEAVES = 32


class Split(Struct, frozen=True, array_like=True):
    """A value up to the threshold goes left. A child numbers one of the tree's splits, or past those, a leaf."""

    column: Annotated[int, Meta(ge=0)]
    threshold: float
    missing_goes_left: bool
    left: int
    right: int


class Tree(Struct, frozen=True, forbid_unknown_fields=True):
    splits: list[Split]
    leaves: Annotated[list[Annotated[float, Meta(ge=-1e9, le=1e9)]], Meta(max_length=MOST_LEAVES)]

    def __post_init__(self) -> None:
        if len(self.leaves) != len(self.splits) + 1:
            raise ValueError("A tree has one leaf more than it has splits")
        # So every walk ends.
        for number, split in enumerate(self.splits):
            if not all(number < child <= 2 * len(self.splits) for child in (split.left, split.right)):
                raise ValueError("A split's children come after it in its tree")


class Forest:
    """All the nodes lie in one set of arrays, so that every row steps down every tree at once."""

    def __init__(self, trees: Sequence[Tree]) -> None:
        nodes: list[tuple[float, ...]] = []
        roots = []
        for tree in trees:
            roots.append(root := len(nodes))
            nodes += [
                (s.column, s.threshold, s.missing_goes_left, root + s.left, root + s.right, 0) for s in tree.splits
            ]
            nodes += [(0, 0, False, at, at, value) for at, value in enumerate(tree.leaves, len(nodes))]
        column, self._threshold, missing_goes_left, left, right, self._value = np.array(nodes, np.float64).T
        self._column, self._left, self._right = (each.astype(np.intp) for each in (column, left, right))
        self._missing_goes_left = missing_goes_left.astype(np.bool_)
        self._roots = np.array(roots)

    def scores(self, table: Values) -> Floats:
        nodes = np.tile(self._roots, (len(table), 1))
        while (self._left[nodes] != nodes).any():
            values = np.take_along_axis(table, self._column[nodes], axis=1)
            goes_left = np.where(np.isnan(values), self._missing_goes_left[nodes], values <= self._threshold[nodes])
            nodes = np.where(goes_left, self._left[nodes], self._right[nodes])
        scores: Floats = self._value[nodes].sum(axis=1)
        return scores
