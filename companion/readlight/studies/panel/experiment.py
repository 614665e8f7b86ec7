"""White and Ma, section 3.1: a baseline, and a ranker for each aggregation's heart rate, on disjoint query sets."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from readlight.errors import ReadlightError
from readlight.ranking.heart_rate import AGGREGATIONS, Aggregation, Floats
from readlight.ranking.metrics import ndcg
from readlight.ranking.panel.columns import PULSE_COLUMNS, Listing, Values, column_names, table_of
from readlight.ranking.panel.forest import Tree
from readlight.ranking.panel.moves import moved, pulls_of
from readlight.studies.panel.features import Features
from readlight.studies.panel.lambdamart import fit, trees_of
from readlight.studies.panel.measuring import JudgedSearch
from readlight.studies.panel.members import FOLDS

CUTOFFS = (1, 2, 3, 4, 5)
LEAST_QUERIES = 5
_HELD_OUT_SHARE = 0.2


class QuerySets(NamedTuple):
    train: list[JudgedSearch]
    validation: list[JudgedSearch]
    test: list[JudgedSearch]


@dataclass(frozen=True)
class Outcome:
    """One ranker. The arrays have a row for each test search, and the nDCGs a column for each of CUTOFFS.

    `moved_ndcgs` are of the engine's order after the bounded moves of live ranking.
    """

    trees: list[Tree]
    validation_ndcg: float
    ndcgs: Floats
    moved_ndcgs: Floats
    is_covered: NDArray[np.bool_]


@dataclass(frozen=True)
class Experiment:
    """`outcomes` go by the aggregation of their heart-rate features. The baseline's is None."""

    sets: QuerySets
    outcomes: dict[Aggregation | None, Outcome]

    @property
    def chosen(self) -> Aggregation | None:
        """By the validation queries alone. The baseline wins a tie."""
        return max(self.outcomes, key=lambda by: self.outcomes[by].validation_ndcg)

    @property
    def engine_ndcgs(self) -> Floats:
        return _ndcgs(self.sets.test, [range(len(search.grades)) for search in self.sets.test])


def run_experiment(features: Features, least_people: int) -> Experiment:
    sets = split_by_query(features.searches)
    for name, searches in sets._asdict().items():
        if (people := len({search.person for search in searches})) < least_people:
            raise ReadlightError(
                f"The {name} queries were judged by only {people} of the {least_people} people that a figure takes. "
                "Pool more participants."
            )
    return Experiment(sets, {by: _outcome(features, sets, by) for by in (None, *AGGREGATIONS)})


def split_by_query(searches: Sequence[JudgedSearch]) -> QuerySets:
    """Every search for one query is in the same set. The digests put the queries in a fixed, arbitrary order."""
    queries = sorted({search.query for search in searches})
    if len(queries) < LEAST_QUERIES:
        raise ReadlightError(
            f"Training, validation and test take {LEAST_QUERIES} different queries with a click or an ideal order, "
            f"and the panel has {len(queries)}. `readlight panel demo` writes a simulated one to try."
        )
    held_out = round(len(queries) * _HELD_OUT_SHARE)
    parts = map(set, (queries[2 * held_out :], queries[held_out : 2 * held_out], queries[:held_out]))
    return QuerySets(*([search for search in searches if search.query in part] for part in parts))


def rows_of(features: Features, searches: Sequence[JudgedSearch], pulse_by: Aggregation | None) -> Values:
    """Nothing that a searcher did is in their own rows, which come from the other folds.

    Leaving out only the searcher would not do: trees can tell a key's total, and read their clicks from what is gone.
    """
    pages = np.vstack([search.listing.pages for search in searches])
    digests = np.vstack([search.listing.digests for search in searches])
    folds = np.repeat([search.fold for search in searches], [len(search.grades) for search in searches])
    table = np.empty((len(pages), len(column_names(pulse_by))), np.float32)
    for fold in range(FOLDS):
        lookups = {by: aggregates.lookup(fold) for by, aggregates in features.aggregates.items()}
        table[folds == fold] = table_of(Listing(pages[folds == fold], digests[folds == fold]), lookups, pulse_by)
    return table


def query_means(searches: Sequence[JudgedSearch], values: Floats) -> Floats:
    """A row for each query, from a row for each search. Searches for one query are not independent."""
    _, query_of = np.unique(np.array([search.query for search in searches], np.uint64), return_inverse=True)
    return np.column_stack([np.bincount(query_of, column) / np.bincount(query_of) for column in values.T])


def _outcome(features: Features, sets: QuerySets, pulse_by: Aggregation | None) -> Outcome:
    booster = fit(rows_of(features, sets.train, pulse_by), [search.grades for search in sets.train])

    def scored(searches: Sequence[JudgedSearch]) -> list[tuple[Values, Floats]]:
        table, starts = rows_of(features, searches, pulse_by), np.cumsum([len(each.grades) for each in searches])[:-1]
        scores = np.asarray(booster.predict(table, num_threads=1))
        return list(zip(np.split(table, starts), np.split(scores, starts), strict=True))

    validation, test = scored(sets.validation), scored(sets.test)
    is_pulse = [name.endswith(PULSE_COLUMNS) for name in column_names(pulse_by)]
    return Outcome(
        trees_of(booster),
        float(query_means(sets.validation, _ndcgs(sets.validation, _orders(validation))).mean()),
        _ndcgs(sets.test, _orders(test)),
        _ndcgs(sets.test, [moved(range(len(scores)), pulls_of(table, scores)) for table, scores in test]),
        np.array([not np.isnan(table[:, is_pulse]).all() for table, _ in test]),
    )


def _orders(scored: Sequence[tuple[Values, Floats]]) -> list[list[int]]:
    return [np.argsort(-scores, kind="stable").tolist() for _, scores in scored]


def _ndcgs(searches: Sequence[JudgedSearch], orders: Sequence[Sequence[int]]) -> Floats:
    shown = ([search.grades[index] for index in order] for search, order in zip(searches, orders, strict=True))
    return np.array([[ndcg(grades, cutoff) for cutoff in CUTOFFS] for grades in shown])
