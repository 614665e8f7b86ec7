"""The report's account of what participants were really shown: failed rankings, conditions, and where they looked."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, median
from typing import NamedTuple

from readlight.store.database import Store
from readlight.studies.folders import Study
from readlight.studies.protocol import IDEAL_ORDER_LENGTH, Protocol
from readlight.studies.records import Participant
from readlight.studies.report import comparisons
from readlight.studies.report.comparisons import RANKER_TITLES, Comparison
from readlight.studies.report.reranking import ENGINE, SHOWN, Ranked
from readlight.studies.report.scores import scores_of
from readlight.studies.report.searches import StudySearch, searches_of
from readlight.studies.report.statistics import participant_means
from readlight.studies.result_dwell import ResultDwell, dwell_on_results

# Gaze that only passes over a result stays for less than a short fixation.
LOOKED_S = 0.2


class Delivery(NamedTuple):
    """One condition's searches. `failures` are counts by outcome, and `late` came after the fixed delay."""

    condition: str
    searches: int
    failures: dict[str, int]
    late: int
    median_wait_ms: float | None


class ErrorRow(NamedTuple):
    """A line of Xu et al.'s Tables 2 and 3: by ranker, the undivided error and its reduction from the engine's (%)."""

    label: str
    cells: dict[str, tuple[float, float | None]]


class Cell(NamedTuple):
    seconds: float | None
    looked: bool
    clicked: bool
    shown_rank: int


class DwellRow(NamedTuple):
    """`cells` are in the engine's order. With no gaze, their seconds are those on screen."""

    search: StudySearch
    has_gaze: bool
    coarse: bool
    cells: list[Cell]


@dataclass(frozen=True)
class Validity:
    searches: int
    failed: int
    deliveries: list[Delivery]
    conditions: Comparison | None
    errors: list[ErrorRow]
    dwells: dict[str, list[DwellRow]]
    looked_s: float = LOOKED_S


def validity_of(study: Study, participants: Sequence[Participant], ranked: Sequence[Ranked]) -> Validity:
    searches: list[StudySearch] = []
    dwells: dict[str, list[DwellRow]] = defaultdict(list)
    # A task is often named after its query, which the report must not hold.
    labels = {task.name: f"Task {number}" for number, task in enumerate(study.protocol.tasks, 1)}
    for participant in participants:
        with Store(study.home_of(participant.pseudonym).database) as store:
            for search in searches_of(participant, store):
                searches.append(search)
                if search.run and any(found := dwell_on_results(store, search)):
                    dwells[search.run.task].append(_dwell_row(search, found))
    failed = [search for search in searches if search.has_failed]
    return Validity(
        len(searches),
        len(failed),
        list(_deliveries(study.protocol, searches)),
        comparisons.of_conditions(study.protocol, participants, ranked, failed),
        _error_rows(ranked, labels),
        {label: dwells[task] for task, label in labels.items() if task in dwells},
    )


def _deliveries(protocol: Protocol, searches: Sequence[StudySearch]) -> Iterator[Delivery]:
    for name in [*(condition.name for condition in protocol.conditions), None]:
        if own := [search for search in searches if (search.run and search.run.condition) == name]:
            waits_ms = [search.waited_ms for search in own if search.waited_ms is not None and not search.has_failed]
            yield Delivery(
                name or "(none)",
                len(own),
                Counter(search.outcome for search in own if search.has_failed),
                sum(search.is_late(protocol.result_delay_ms) for search in own),
                median(waits_ms) if waits_ms else None,
            )


def _error_rows(ranked: Sequence[Ranked], labels: dict[str, str]) -> list[ErrorRow]:
    """One for each task, and their mean. As in the paper, a reduction is that of the row's own scores."""
    by_task = {
        label: own
        for task, label in labels.items()
        if (own := [each for each in ranked if each.search.ideal and each.search.run and each.search.run.task == task])
    }
    if not by_task:
        return []
    names = [name for name in RANKER_TITLES if name != SHOWN and name in ranked[0].orders]
    rows = {task: {name: _mean_error(own, name) for name in names} for task, own in by_task.items()}
    rows["Average"] = {name: fmean(row[name] for row in rows.values()) for name in names}
    return [
        ErrorRow(label, {RANKER_TITLES[name]: (error, _reduction(row, name)) for name, error in row.items()})
        for label, row in rows.items()
    ]


def _mean_error(ranked: Sequence[Ranked], ranker: str) -> float:
    errors = [(e.search.pseudonym, scores_of(e.search, e.orders[ranker], "ideal")["ses_undivided"]) for e in ranked]
    return fmean(participant_means(errors).values())


def _reduction(errors: dict[str, float], ranker: str) -> float | None:
    return 100 * (1 - errors[ranker] / errors[ENGINE]) if ranker != ENGINE and errors[ENGINE] else None


def _dwell_row(search: StudySearch, dwells: Sequence[ResultDwell | None]) -> DwellRow:
    has_gaze = any(each and each.gaze_s is not None for each in dwells)
    clicked, cells = {index for _, index in search.clicks}, []
    for index, each in enumerate(dwells[:IDEAL_ORDER_LENGTH]):
        seconds = None if each is None else each.gaze_s if has_gaze else each.viewport_s
        looked = has_gaze and (seconds or 0) >= LOOKED_S
        cells.append(Cell(seconds, looked, index in clicked, search.shown.index(index) + 1))
    return DwellRow(search, has_gaze, any(each and each.coarse for each in dwells), cells)
