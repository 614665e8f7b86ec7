"""Figure 3 of Ajanki and Kaski: how few unwanted items were viewed between the wanted ones, on each interface."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import get_args

from readlight.memory.photos.evaluation import average_precision
from readlight.settings.timeline import TimelineInterface
from readlight.store.database import Store
from readlight.store.visits import visit_by_key
from readlight.studies.folders import Study
from readlight.studies.records import Participant, TimelineAct
from readlight.studies.report.comparisons import Comparison, Measure, compare
from readlight.studies.report.statistics import Observation
from readlight.studies.targets import Target, parse_target

PRECISION = Measure("Mean average precision", 0)
TARGET_PRECISION = Measure("The same, with only targets as relevant", 0)
FOUND = Measure("Share of the targets picked", 0, 2)
# The paper's order, which puts the baseline first.
_INTERFACES = get_args(TimelineInterface)[::-1]

# A visit's key, or a photo's time and its place: a camera can take several in one second.
Item = str | tuple[int, int]


@dataclass(frozen=True)
class TimelineScores:
    """`overall` has a row for each measure, and `by_task` one for each task. `unscored` counts runs of a task."""

    overall: Comparison | None
    by_task: Comparison | None
    unscored: int


def precision_after_first_click(acts: Sequence[TimelineAct], relevant: Collection[Item]) -> float | None:
    """Section 3.1. None if no relevant item follows the first one clicked.

    An item is viewed when it is hovered on, or on the scrolling interface when it comes into view. The list begins
    after the view in which the first click fell, and holds each item once.
    """
    viewing = "view" if acts[0].interface == "scrolling" else "hover"
    views = [act for act in acts if act.action in (viewing, "pick")]
    click = next((at for at, act in enumerate(views) if act.action == "pick" and _item(act) in relevant), None)
    if click is None or not any(act.action == viewing for act in views):
        return None
    items = list(map(_item, views))
    first = items[click]
    seen = max((at for at in range(click) if items[at] == first), default=click)
    later = [item for item in dict.fromkeys(items[seen:]) if item != first]
    wanted = [rank for rank, item in enumerate(later) if item in relevant]
    return average_precision(range(len(later)), wanted) if wanted else None


def timeline_scores(study: Study, participants: Sequence[Participant]) -> TimelineScores | None:
    """None if nobody used the timeline. Tasks go by number, since a name can tell what was sought."""
    overall: dict[str, dict[Measure, list[Observation]]] = {name: defaultdict(list) for name in _INTERFACES}
    by_task: dict[str, dict[Measure, list[Observation]]] = {name: defaultdict(list) for name in _INTERFACES}
    order = [PRECISION, TARGET_PRECISION, FOUND]
    runs = unscored = 0
    for number, task in enumerate(study.protocol.tasks, 1):
        order.append(of_task := Measure(f"Task {number}", 0))
        targets = [target for text in task.targets if (target := parse_target(text))]
        for participant, acts in _runs_of(participants, task.name) if task.compared else ():
            is_one_interface = len({act.interface for act in acts}) == 1
            with Store(study.home_of(participant.pseudonym).database) as store:
                scores = _scores(acts, targets, _matcher(store)) if is_one_interface else {}
            for measure, value in scores.items():
                overall[acts[0].interface][measure].append((participant.pseudonym, value))
            if PRECISION in scores:
                by_task[acts[0].interface][of_task].append((participant.pseudonym, scores[PRECISION]))
            runs, unscored = runs + 1, unscored + (PRECISION not in scores)

    def compared(title: str, columns: dict[str, dict[Measure, list[Observation]]]) -> Comparison | None:
        used = {name: column for name, column in columns.items() if column}
        if not used:
            return None
        comparison = compare(title, used, paired=study.protocol.design == "within")
        comparison.rows.sort(key=lambda row: order.index(row[0]))
        return comparison

    return TimelineScores(compared("Interfaces", overall), compared("By task", by_task), unscored) if runs else None


def _runs_of(participants: Sequence[Participant], task: str) -> Iterator[tuple[Participant, Sequence[TimelineAct]]]:
    return ((each, run.timeline) for each in participants for run in each.runs if run.task == task and run.timeline)


def _scores(
    acts: Sequence[TimelineAct], targets: Sequence[Target], matches: Callable[[TimelineAct, Target], bool]
) -> dict[Measure, float]:
    """A pick that was taken back is a view and no more."""
    latest = {_item(act): act for act in acts if act.action in ("pick", "unpick")}
    picks = {item: act for item, act in latest.items() if act.action == "pick"}
    scores = {PRECISION: precision_after_first_click(acts, picks)}
    if targets:
        right = {item for item, act in picks.items() if any(matches(act, target) for target in targets)}
        scores[TARGET_PRECISION] = precision_after_first_click(acts, right)
        scores[FOUND] = sum(any(matches(act, target) for act in picks.values()) for target in targets) / len(targets)
    return {measure: value for measure, value in scores.items() if value is not None}


def _matcher(store: Store) -> Callable[[TimelineAct, Target], bool]:
    def matches(act: TimelineAct, target: Target) -> bool:
        if not isinstance(target, str):
            return act.visit_key is None and target[0] <= act.item_ms <= target[1]
        visit = visit_by_key(store, act.visit_key) if act.visit_key else None
        return visit is not None and visit.url == target

    return matches


def _item(act: TimelineAct) -> Item:
    return act.visit_key or (act.item_ms, act.position)
