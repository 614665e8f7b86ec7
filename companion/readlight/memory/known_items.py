"""The experiment of Kelly and Jones (section 5): each static score, tuned, against BM25 alone on known-item tasks."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from readlight.memory.biometric_scores import Floats, Readings, Tuning
from readlight.memory.published import retrieve
from readlight.memory.query import parse_query
from readlight.memory.static_scores import EQUATIONS, readings_of, score_by
from readlight.settings.biometrics import Formula
from readlight.store import history
from readlight.store.database import Store

MEASURES = ("AveP", "P@5", "P@10")
# The paper gives neither its grid nor the values that it found. Of those that tie, the first is taken.
WEIGHTS = (0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0)
MIDPOINTS = (0.5, 0.25, 0.75, 0.1, 1.0, 2.0)
STEEPNESSES = (1.0, 2.0, 0.5, 4.0)


@dataclass(frozen=True)
class Retrieved:
    """What BM25 found for one task, best first. `relevant_count` includes the pages that it missed."""

    subject: str
    scores: Floats
    is_relevant: NDArray[np.bool_]
    relevant_count: int
    readings: dict[str, Readings]


class Tuned(NamedTuple):
    """The changes are in per cent of the baseline, by MEASURES, and NaN where that is 0.

    `change` is the mean of the subjects' changes, as in Table 1. `held_out` is the change in AveP when each task is
    scored with values tuned on the others.
    """

    formula: Formula
    tuning: Tuning
    change: list[float]
    by_subject: dict[str, list[float]]
    held_out: float


def retrieve_for(store: Store, subject: str, typed: str, relevant: Collection[str], *, with_context: bool) -> Retrieved:
    """`relevant` are addresses."""
    scores = retrieve(store, parse_query(typed, with_said_time=False), with_context=with_context)
    names = history.page_names(store, scores)
    is_relevant = np.array([names[page_id][0] in relevant for page_id in scores], np.bool_)
    return Retrieved(subject, np.array([*scores.values()]), is_relevant, len(relevant), readings_of(store, [*scores]))


def baseline(tasks: Sequence[Retrieved]) -> dict[str, list[float]]:
    """Each subject's means of the MEASURES."""
    return {subject: means.tolist() for subject, means in _by_subject(tasks, _unaided(tasks)).items()}


def compare(tasks: Sequence[Retrieved]) -> list[Tuned]:
    """Every equation whose signal was recorded. As in section 4.4, one tuning serves all the subjects."""
    signals = {signal for task in tasks for signal in task.readings}
    return [_tune(tasks, formula) for formula, (signal, _) in EQUATIONS.items() if signal in signals]


def _tune(tasks: Sequence[Retrieved], formula: Formula) -> Tuned:
    shapes = list(product(MIDPOINTS, STEEPNESSES))[: None if formula.startswith("sigm") else 1]
    grid = [Tuning(w, k, a) for w in WEIGHTS for k, a in shapes]
    measured = np.array([_measures(task, _static(task, formula, shapes)) for task in tasks])
    precisions = measured[:, :, 0]
    best = int(precisions.sum(axis=0).round(9).argmax())
    best_without = (precisions.sum(axis=0) - precisions).round(9).argmax(axis=1)
    changes = _changes(tasks, measured[:, best])
    held_out = _mean(_changes(tasks, measured[range(len(tasks)), best_without]))[0] if len(tasks) > 1 else np.nan
    return Tuned(formula, grid[best], _mean(changes), {name: own.tolist() for name, own in changes.items()}, held_out)


def _static(task: Retrieved, formula: Formula, shapes: Sequence[tuple[float, float]]) -> Floats:
    """A row for each point of the grid. Every equation is w times something."""
    if EQUATIONS[formula][0] not in task.readings:
        return np.zeros((len(WEIGHTS) * len(shapes), len(task.scores)))
    unweighted = np.array([score_by(formula, task.readings, Tuning(1, k, a)) for k, a in shapes])
    return np.concatenate([w * unweighted for w in WEIGHTS])


def _measures(task: Retrieved, static: Floats) -> Floats:
    """A row of MEASURES for each row of static scores."""
    hits = task.is_relevant[np.argsort(-(task.scores + static), axis=1, kind="stable")]
    precisions = hits.cumsum(axis=1) / np.arange(1, len(task.scores) + 1)
    average = (precisions * hits).sum(axis=1) / task.relevant_count
    return np.column_stack([average, hits[:, :5].sum(axis=1) / 5, hits[:, :10].sum(axis=1) / 10])


def _unaided(tasks: Sequence[Retrieved]) -> Floats:
    return np.array([_measures(task, np.zeros((1, len(task.scores))))[0] for task in tasks])


def _by_subject(tasks: Sequence[Retrieved], measured: Floats) -> dict[str, Floats]:
    subjects = np.array([task.subject for task in tasks])
    return {subject: measured[subjects == subject].mean(axis=0) for subject in dict.fromkeys(subjects.tolist())}


def _changes(tasks: Sequence[Retrieved], measured: Floats) -> dict[str, Floats]:
    before, after = _by_subject(tasks, _unaided(tasks)), _by_subject(tasks, measured)
    return {subject: 100 * (after[subject] / np.where(old > 0, old, np.nan) - 1) for subject, old in before.items()}


def _mean(changes: dict[str, Floats]) -> list[float]:
    """A subject for whom the baseline found nothing is left out, as Subject 2 is in the paper."""
    known = [column[~np.isnan(column)] for column in np.array([*changes.values()]).T]
    return [float(column.mean()) if len(column) else np.nan for column in known]
