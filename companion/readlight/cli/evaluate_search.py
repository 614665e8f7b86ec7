import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import click
import msgspec
from msgspec import Meta

from readlight.cli.progress import progress
from readlight.cli.study_lookup import find_study
from readlight.errors import ReadlightError
from readlight.home import Home, find_home
from readlight.memory import known_items
from readlight.memory.known_items import MEASURES, Retrieved, Tuned
from readlight.memory.query import parse_query
from readlight.memory.words import index_words
from readlight.reading.privacy import clean_url
from readlight.studies.folders import pseudonyms
from readlight.studies.histories import derive_all
from readlight.studies.text_tables import text_table
from readlight.textfiles import read_json_lines
from readlight.workspace import Workspace

_MOST_TASKS = 10_000
_OWN = "you"
_BASELINES = {"content": False, "content+context": True}


class _Task(msgspec.Struct):
    query: Annotated[str, Meta(pattern=r"\S")]
    relevant: Annotated[list[str], Meta(min_length=1)]
    participant: str | None = None

    def __post_init__(self) -> None:
        try:
            self.relevant = [clean_url(url) for url in self.relevant]
        except ReadlightError as error:
            raise ValueError(str(error).rstrip(".")) from error


@click.command()
@click.argument("tasks", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--study", metavar="NAME", help="Search the history of each task's `participant` in this study.")
@click.option("--json", "as_json", is_flag=True, help="Print the figures unrounded.")
def search(tasks: Path, study: str | None, as_json: bool) -> None:
    """Compare the wristband scores of Kelly and Jones, each with w, k and a tuned, on known-item tasks.

    TASKS is JSON Lines of {"query": "jaguar when:evening", "relevant": ["https://…"]}.
    """
    by_home = _read(tasks, study)
    has_context = any(parse_query(t.query, with_said_time=False).fields for own in by_home.values() for t in own)
    retrieved: dict[str, list[Retrieved]] = {name: [] for name, flag in _BASELINES.items() if has_context or not flag}
    with progress("Searching", sum(map(len, by_home.values()))) as advance:
        for home, own in by_home.items():
            with Workspace(home) as workspace:
                derive_all(workspace)
                while index_words(workspace):
                    pass
                for task in own:
                    asked = task.participant or _OWN, task.query, set(task.relevant)
                    for name, found in retrieved.items():
                        found.append(known_items.retrieve_for(workspace.store, *asked, with_context=_BASELINES[name]))
                    advance(1)
    if not any(task.is_relevant.any() for found in retrieved.values() for task in found):
        raise ReadlightError("No query finds any of its relevant pages. Give their addresses as History shows them.")
    if as_json:
        click.echo(msgspec.json.encode({name: _figures(found) for name, found in retrieved.items()}))
    else:
        click.echo("\n\n".join(part for name, found in retrieved.items() for part in _parts(name, found)))


def _read(path: Path, study_name: str | None) -> dict[Home, list[_Task]]:
    study, by_home = find_study(study_name) if study_name else None, defaultdict(list)
    known: Sequence[str | None] = pseudonyms(study) if study else [None]
    for count, (line, task) in enumerate(read_json_lines(path, _Task), 1):
        if count > _MOST_TASKS:
            raise ReadlightError(f"{path} has more than the limit of {_MOST_TASKS:,} tasks.")
        if task.participant not in known:
            cause = f"`participant` must be one of {study.name}'s" if study else "a `participant` needs --study"
            raise ReadlightError(f"{path}, line {line}: {cause}.")
        by_home[study.home_of(task.participant) if study and task.participant else find_home()].append(task)
    if not by_home:
        raise ReadlightError(f"{path} holds no task.")
    return by_home


def _figures(tasks: Sequence[Retrieved]) -> dict[str, object]:
    scores = [each._asdict() | {"tuning": each.tuning._asdict()} for each in known_items.compare(tasks)]
    return {"measures": MEASURES, "baseline": known_items.baseline(tasks), "scores": scores}


def _parts(name: str, tasks: Sequence[Retrieved]) -> Iterator[str]:
    baseline, compared = known_items.baseline(tasks), known_items.compare(tasks)
    found, relevant = sum(task.is_relevant.sum() for task in tasks), sum(task.relevant_count for task in tasks)
    yield f"# BM25 on {name}\n\nTasks: {len(tasks)}. Relevant pages retrieved: {found} of {relevant}."
    yield text_table(["Subject", *MEASURES], [[who, *(f"{v:.4f}" for v in own)] for who, own in baseline.items()])
    if not compared:
        yield "No page that was retrieved has a wristband reading, so there is no score to compare."
        return
    yield "Change with each score, as in Table 1. Held out, each task has the values tuned on the others."
    rows = [[each.formula, *_tuning(each), *map(_percent, [*each.change, each.held_out])] for each in compared]
    yield text_table(["Score", "w", "k", "a", *MEASURES, "AveP, held out"], rows)
    if len(baseline) > 1:
        yield f"By subject, as in Table 2: {', '.join(MEASURES)}."
        rows = [[e.formula, *(" ".join(map(_percent, own)) for own in e.by_subject.values())] for e in compared]
        yield text_table(["Score", *baseline], rows)


def _tuning(tuned: Tuned) -> list[str]:
    w, *shape = (f"{value:g}" for value in tuned.tuning)
    return [w, *(shape if tuned.formula.startswith("sigm") else "--")]


def _percent(change: float) -> str:
    return "-" if math.isnan(change) else f"{round(change):+d}%"
