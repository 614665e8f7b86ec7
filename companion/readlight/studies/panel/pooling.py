"""The second half of the feature step, on a worker: people's sums become aggregates. Too few people give none."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from readlight.ranking.heart_rate import FEATURES, Floats, Key
from readlight.ranking.panel.columns import CLICK_COLUMNS, PULSE_COLUMNS, Digests, Lookup, Values
from readlight.studies.panel.measuring import MEASURES
from readlight.studies.panel.members import FOLDS

# The ranker's columns come first. It never sees `grade`, which is what it is to predict.
COLUMNS = (*CLICK_COLUMNS, *PULSE_COLUMNS, "grade")
EVERYONE = FOLDS

_SHOWN, _GRADE = MEASURES.index("click_rate"), MEASURES.index("grade")
_CLICKS = [MEASURES.index(name) for name in CLICK_COLUMNS[1:]]
_PULSE = [MEASURES.index(name) for name in FEATURES]
# Whose sums go into each view: everyone outside one fold, and last, everyone.
_IN_VIEW = ~np.eye(FOLDS + 1, FOLDS, dtype=np.bool_)


@dataclass(frozen=True)
class Aggregates:
    """By rising digest. `people` were shown the key. `values[view]` has a row of COLUMNS for each key."""

    digests: Digests
    keys: list[Key]
    people: NDArray[np.int64]
    values: Values

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        digests, keys = np.concatenate([part.digests for part in parts]), [key for part in parts for key in part.keys]
        order = np.argsort(digests)
        return cls(
            digests[order],
            [keys[at] for at in order],
            np.concatenate([part.people for part in parts])[order],
            np.concatenate([part.values for part in parts], axis=1)[:, order],
        )

    def lookup(self, view: int) -> Lookup:
        """The view is a fold to be left out, or EVERYONE."""
        return Lookup(self.digests, self.values[view])

    def column(self, name: str) -> Values:
        return self.values[EVERYONE, :, COLUMNS.index(name)]


def pool(sums: NDArray[np.void], keys: dict[int, Key], fold_sizes: Sequence[int], least_people: int) -> Aggregates:
    """Takes all the SUMS of the `keys`, and passes over any others.

    Each value needs `least_people` of its own: ten may have clicked a page while one of them wore a wristband.
    """
    sums = sums[np.isin(sums["digest"], np.fromiter(keys, np.uint64))]
    digests, people = np.unique(sums["digest"][sums["measure"] == _SHOWN], return_counts=True)
    digests, people = digests[people >= least_people], people[people >= least_people]
    sums = sums[np.isin(sums["digest"], digests)]
    by_fold = np.zeros((FOLDS, len(digests), len(MEASURES), 4))
    np.add.at(
        by_fold,
        (sums["fold"], np.searchsorted(digests, sums["digest"]), sums["measure"]),
        np.column_stack([np.ones(len(sums)), sums["count"], sums["sum"], sums["squares"]]),
    )
    views = [_columns(by_fold[folds].sum(axis=0), int(folds @ fold_sizes), least_people) for folds in _IN_VIEW]
    return Aggregates(digests, [keys[digest] for digest in digests.tolist()], people, np.array(views, np.float32))


def _columns(totals: Floats, panel_size: int, least_people: int) -> Floats:
    people, counts, sums, squares = np.moveaxis(totals, -1, 0)
    counts = np.where(people >= least_people, counts, np.nan)
    means = sums / counts
    deviations = np.sqrt(np.maximum(squares - sums * means, 0) / (counts - 1))
    shown = counts[:, _SHOWN] / panel_size
    return np.column_stack([shown, means[:, _CLICKS], means[:, _PULSE], deviations[:, _PULSE], means[:, _GRADE]])
