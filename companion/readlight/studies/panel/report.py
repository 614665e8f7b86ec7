"""The figures of White and Ma's Tables 2 to 4, for one panel."""

import math
from collections.abc import Mapping
from itertools import compress

import numpy as np
from msgspec import Struct
from scipy import stats

from readlight.ranking.heart_rate import AGGREGATIONS, Aggregation, Floats
from readlight.studies.panel.correlations import Correlation, table_2
from readlight.studies.panel.experiment import Experiment, query_means
from readlight.studies.panel.features import Features
from readlight.studies.panel.members import Panel
from readlight.studies.panel.topics import TOPICS, topics_of


class Change(Struct, frozen=True):
    """A ranker with heart rate against the baseline, on some test queries. The lists go from nDCG@1 to nDCG@5.

    `coverage` is the share of the queries with a heart-rate feature, and `changed` of those whose nDCG differs.
    """

    queries: int
    coverage: float
    changed: float
    baseline_ndcg: list[float]
    ndcg: list[float]
    percent: list[float | None]
    p: list[float | None]


class Report(Struct, frozen=True):
    """A topic that too few people searched for is None. `chosen` is the aggregation whose heart rate the model uses."""

    people: int
    simulated: bool
    without_consent: int
    simulated_left_out: int
    least_people: int
    searches: int
    searches_with_ideal_order: int
    queries: dict[str, int]
    engine_ndcg: list[float]
    by_aggregation: dict[Aggregation, Change]
    by_topic: dict[Aggregation, dict[str, Change | None]]
    correlations: dict[str, dict[str, Correlation | None]]
    chosen: Aggregation | None
    moved_ndcg: list[float]
    topics_guessed: bool


def report_of(
    panel: Panel,
    features: Features,
    experiment: Experiment,
    least_people: int,
    given_topics: Mapping[str, str] | None = None,
) -> Report:
    test = experiment.sets.test
    topics = topics_of(test, given_topics)
    is_on = {topic: [each == topic for each in topics] for topic in TOPICS}
    people = {topic: len({search.person for search in compress(test, is_on[topic])}) for topic in TOPICS}
    return Report(
        people=len(panel.members),
        simulated=panel.simulated,
        without_consent=panel.without_consent,
        simulated_left_out=panel.simulated_left_out,
        least_people=least_people,
        searches=len(features.searches),
        searches_with_ideal_order=sum(search.has_ideal_order for search in features.searches),
        queries={name: len({each.query for each in searches}) for name, searches in experiment.sets._asdict().items()},
        engine_ndcg=query_means(test, experiment.engine_ndcgs).mean(axis=0).tolist(),
        by_aggregation={by: _change(experiment, by, [True] * len(test)) for by in AGGREGATIONS},
        by_topic={
            by: {
                topic: _change(experiment, by, is_on[topic]) if people[topic] >= least_people else None
                for topic in TOPICS
            }
            for by in AGGREGATIONS
        },
        correlations=table_2(features.aggregates["query_url"]),
        chosen=experiment.chosen,
        moved_ndcg=query_means(test, experiment.outcomes[experiment.chosen].moved_ndcgs).mean(axis=0).tolist(),
        topics_guessed=given_topics is None,
    )


def paired_p(differences: Floats) -> float | None:
    """Two-sided, by Student's t. None where the differences have no spread to judge them by."""
    if len(differences) < 2 or np.ptp(differences) < 1e-12:
        return None
    t = differences.mean() / differences.std(ddof=1) * math.sqrt(len(differences))
    return float(2 * stats.t.sf(abs(t), len(differences) - 1))


def _change(experiment: Experiment, by: Aggregation, is_included: list[bool]) -> Change:
    searches, outcome = list(compress(experiment.sets.test, is_included)), experiment.outcomes[by]
    before = query_means(searches, experiment.outcomes[None].ndcgs[is_included])
    after = query_means(searches, outcome.ndcgs[is_included])
    baseline, ndcg = before.mean(axis=0).tolist(), after.mean(axis=0).tolist()
    return Change(
        queries=len(before),
        coverage=float((query_means(searches, outcome.is_covered[is_included, None].astype(np.float64)) > 0).mean()),
        changed=float((~np.isclose(before, after)).any(axis=1).mean()),
        baseline_ndcg=baseline,
        ndcg=ndcg,
        percent=[100 * (new / old - 1) if old else None for old, new in zip(baseline, ndcg, strict=True)],
        p=list(map(paired_p, (after - before).T)),
    )
