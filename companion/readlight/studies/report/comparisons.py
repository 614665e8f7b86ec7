"""The report's tables: rankers against the engine, each sensor left out, and the protocol's conditions."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from readlight.studies.protocol import Protocol
from readlight.studies.records import Participant
from readlight.studies.report.reranking import ENGINE, SENSORS_OF, SHOWN, Ranked, Ranker
from readlight.studies.report.scores import scores_of
from readlight.studies.report.searches import Basis, StudySearch
from readlight.studies.report.statistics import (
    Difference,
    Observation,
    group_difference,
    paired_difference,
    participant_means,
)


class Measure(NamedTuple):
    """`better` is 1 where more is better, -1 where less is, and 0 where that is for the reader to say."""

    title: str
    better: int = 1
    digits: int = 3


MEASURES = {
    "ses": Measure("Search error score", -1, 2),
    "ses_undivided": Measure("Search error score, undivided", -1, 1),
    "ses_reduction_percent": Measure("Reduction of the error (%)", 1, 1),
    "ndcg_5": Measure("nDCG@5"),
    "ndcg_10": Measure("nDCG@10"),
    "ap": Measure("MAP"),
    "p_5": Measure("P@5"),
    "p_10": Measure("P@10"),
    "rr": Measure("MRR"),
}
RANKER_TITLES = {
    ENGINE: "Engine",
    SHOWN: "As shown",
    "default": "Readlight",
    "paper": "Xu et al.",
    "time": "Attention time",
}
SENSOR_TITLES = {"gaze": "gaze", "expression": "expression", "heart_rate": "heart rate"}


@dataclass(frozen=True)
class Figure:
    """One cell: the mean of the participants' means, and how it differs from the first column's."""

    values: list[float]
    mean: float
    difference: Difference | None


@dataclass(frozen=True)
class Comparison:
    """The first column is the baseline. A cell is None where there is nothing to average."""

    title: str
    columns: list[str]
    rows: list[tuple[Measure, list[Figure | None]]]
    paired: bool = True

    def series(self, figures: Sequence[Figure | None]) -> list[tuple[str, list[float]]]:
        """One row's values, by column."""
        return [(column, figure.values) for column, figure in zip(self.columns, figures, strict=True) if figure]


def compare(
    title: str, columns: Mapping[str, Mapping[Measure, Sequence[Observation]]], *, paired: bool = True
) -> Comparison:
    baseline, difference_of = next(iter(columns.values())), paired_difference if paired else group_difference

    def figure(column: Mapping[Measure, Sequence[Observation]], measure: Measure) -> Figure | None:
        if not (observations := column.get(measure)):
            return None
        difference = None if column is baseline else difference_of(observations, baseline.get(measure, ()))
        return Figure([value for _, value in observations], fmean(participant_means(observations).values()), difference)

    found = dict.fromkeys(measure for column in columns.values() for measure in column)
    measures = [each for each in MEASURES.values() if each in found] + [each for each in found if not each.better]
    rows = [(measure, [figure(column, measure) for column in columns.values()]) for measure in measures]
    return Comparison(title, list(columns), rows, paired)


def of_rankers(ranked: Sequence[Ranked], basis: Basis) -> Comparison:
    columns = {title: _scores(ranked, name, basis) for name, title in RANKER_TITLES.items() if name in ranked[0].orders}
    return compare("Rankers against the engine", columns)


def of_sensors(ranked: Sequence[Ranked], basis: Basis) -> Iterator[Comparison]:
    """One for each ranker that can use a sensor which was recorded."""
    for method, usable in SENSORS_OF.items():
        sensors = [sensor for sensor in usable if any(sensor in each.sensors for each in ranked)]
        if sensors and method in ranked[0].orders:
            rankers = {"All sensors": Ranker(method)}
            rankers |= {f"No {SENSOR_TITLES[sensor]}": Ranker(method, frozenset([sensor])) for sensor in sensors}
            rankers |= {"No sensors": Ranker(method, frozenset(usable))} if len(sensors) > 1 else {}
            columns = {title: _scores(ranked, ranker.name, basis) for title, ranker in rankers.items()}
            yield compare(f"{RANKER_TITLES[method]}, with each sensor left out", columns)


def of_conditions(
    protocol: Protocol, participants: Sequence[Participant], ranked: Sequence[Ranked], failed: Sequence[StudySearch]
) -> Comparison | None:
    """The orders that were shown, judged by the ideal ones, and the answers on scales and in numbers.

    A search that `failed` says nothing of its condition, and neither does an answer about its task.
    """
    ranked = [each for each in ranked if not each.search.has_failed]
    spoilt = {(search.pseudonym, search.run.task) for search in failed if search.run}
    columns = {
        condition.name: _scores(
            [each for each in ranked if each.search.run and each.search.run.condition == condition.name], SHOWN, "ideal"
        )
        for condition in protocol.conditions
    }
    scales = {
        each.name: Measure(f"{each.text} (1 to {each.points})" if each.kind == "scale" else each.text, 0, 2)
        for each in protocol.questions
        if each.when != "start"
    }
    paired = protocol.design == "within"
    for participant in participants:
        kept = [run for run in participant.runs if (participant.pseudonym, run.task) not in spoilt]
        condition_of: dict[str | None, str | None] = {run.task: run.condition for run in kept}
        # Between subjects, what is asked at the end is about the one condition too.
        if not paired and len(kept) == len(participant.runs):
            condition_of[None] = next(iter(participant.condition_order), None)
        for answer in participant.answers:
            column = columns.get(condition_of.get(answer.task) or "")
            if column is not None and isinstance(answer.value, int | float) and answer.question in scales:
                column[scales[answer.question]].append((participant.pseudonym, answer.value))
    return compare("Conditions", columns, paired=paired) if len(columns) > 1 and any(columns.values()) else None


def _scores(ranked: Sequence[Ranked], ranker: str, basis: Basis) -> dict[Measure, list[Observation]]:
    observations: dict[Measure, list[Observation]] = defaultdict(list)
    for each in ranked:
        for name, value in scores_of(each.search, each.orders[ranker], basis).items():
            observations[MEASURES[name]].append((each.search.pseudonym, value))
    return observations
