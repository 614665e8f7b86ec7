"""Tidy CSV: one table for each kind of thing, one row for each thing, and dictionary.csv to describe the columns."""

import dataclasses
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

from msgspec.structs import astuple

from readlight.clock import LATEST_MS
from readlight.store.database import Store
from readlight.store.interest import interest_of_visit
from readlight.store.passages import passages_of_visit
from readlight.store.searches import Search, search_of_visit
from readlight.store.visits import Visit
from readlight.studies.exports.cells import Cell, write_csv
from readlight.studies.exports.dictionary import csv_tables
from readlight.studies.exports.source import Source
from readlight.studies.exports.trec import result_id
from readlight.studies.histories import derive_all, history_of, visits_of
from readlight.studies.measures import measures_of_visit
from readlight.studies.records import Participant, TaskRun
from readlight.studies.report.reranking import Ranked
from readlight.studies.report.scores import scores_of
from readlight.studies.report.searches import BASES, StudySearch, run_at, searches_of
from readlight.studies.result_dwell import ResultDwell, dwell_on_results

# A table's name, and rows for it. `tidy_rows` adds the first column: the participant.
Rows = tuple[str, Iterable[Sequence[Cell]]]


def write_tidy(source: Source, ranked: Sequence[Ranked], folder: Path) -> None:
    tables = csv_tables()
    with ExitStack() as stack:
        files = {
            name: stack.enter_context((folder / f"{name}.csv").open("w", encoding="utf-8", newline=""))
            for name in ["dictionary", *tables]
        }
        write_csv(files["dictionary"], [("table", "column", "type", "unit", "description")])
        for name, columns in tables.items():
            write_csv(files["dictionary"], [(name, heading, *column) for heading, column in columns.items()])
            write_csv(files[name], [list(columns)])
        for name, rows in tidy_rows(source, ranked):
            write_csv(files[name], rows)


def tidy_rows(source: Source, ranked: Sequence[Ranked]) -> Iterator[Rows]:
    """A table comes in many pieces. Read each before asking for the next."""
    for participant, copy in source.copies():
        derive_all(copy)
        for name, rows in _all_rows(participant, copy.store, ranked):
            yield name, ((participant.pseudonym, *row) for row in rows)


def _all_rows(participant: Participant, store: Store, ranked: Sequence[Ranked]) -> Iterator[Rows]:
    yield from _session_rows(participant)
    for visit in visits_of(store):
        yield from _visit_rows(participant, store, visit)
        if recorded := search_of_visit(store, visit.id):
            yield "clicks", _click_rows(recorded, visit)
    for search in searches_of(participant, store):
        asked = search.id, search.t_ms, search.engine, search.query
        yield "searches", [(*_task_cells(search.run), *asked, search.outcome, search.waited_ms)]
        yield "results", _result_rows(search, dwell_on_results(store, search))
    yield "scores", _score_rows([each for each in ranked if each.search.pseudonym == participant.pseudonym])
    history = history_of(store)
    yield "gaze", history.gaze
    yield "wrist", history.wrist


def _session_rows(participant: Participant) -> Iterator[Rows]:
    consent = participant.consent.t_ms, participant.panel_consent is not None
    progress = " ".join(participant.condition_order), participant.finished_ms is not None
    display = astuple(participant.display) if participant.display else (None,) * 5
    yield "participants", [(participant.simulated, *consent, *progress, *display)]
    yield "calibrations", [(each.t_ms, each.error, each.error_deg, each.kept) for each in participant.calibrations]
    yield "clock_steps", [(step.t_ms, step.step_ms) for step in participant.clock_steps]
    for run in participant.runs:
        break_s = sum(end_ms - start_ms for start_ms, end_ms in run.breaks if end_ms < LATEST_MS) / 1000
        yield "tasks", [(run.task, run.condition, run.start_ms, run.end_ms, break_s, run.timed_out)]
        yield "timeline", _timeline_rows(run)
    conditions = {run.task: run.condition for run in participant.runs}
    for answer in participant.answers:
        value = [answer.value if isinstance(answer.value, kind) else None for kind in (int, str, float)]
        yield "answers", [(answer.task, conditions.get(answer.task or ""), answer.question, answer.t_ms, *value)]


def _timeline_rows(run: TaskRun) -> Iterator[Sequence[Cell]]:
    for act in run.timeline:
        item = "visit" if act.visit_key else "photo", act.visit_key, act.item_ms, act.position + 1, act.strip_items
        yield run.task, run.condition, act.interface, act.t_ms, act.action, act.duration_ms, *item


def _visit_rows(participant: Participant, store: Store, visit: Visit) -> Iterator[Rows]:
    task, page = _task_cells(run_at(participant, visit.start_ms)), (visit.role, visit.url, visit.title)
    derived = visit.dwell_s, visit.attention_source, visit.arousal
    yield "visits", [(*task, visit.key, visit.start_ms, visit.end_ms, *page, *derived, visit.lost_events)]
    # A text that a page repeats goes by its first number.
    numbers = {passage.id: number for number, passage in reversed(passages_of_visit(store, visit.id).items())}
    for read in sorted(interest_of_visit(store, visit.id), key=lambda read: numbers[read.passage_id]):
        place = visit.key, numbers[read.passage_id]
        yield "passages", [(*place, read.text, read.attention_s, read.concentration, read.interest)]
        yield "words", [(*place, w.start, read.text[w.start : w.end], w.attention_s, w.interest) for w in read.words()]
    measured = measures_of_visit(store, visit, participant.display)
    yield "passage_measures", [(visit.key, each.passage, each.coarse, *each.measures) for each in measured.passages]
    yield "word_measures", [(visit.key, w.passage, w.start, w.coarse, *w.measures) for w in measured.words]


def _click_rows(search: Search, visit: Visit) -> Iterator[Sequence[Cell]]:
    """Every one, also those on later pages of results, which results.csv does not reach."""
    for click in search.clicks:
        url = search.results[click.index].url if click.index < len(search.results) else None
        yield visit.key, click.t_ms, click.index + 1, click.position + 1, url


def _result_rows(search: StudySearch, dwells: Sequence[ResultDwell | None]) -> Iterator[Sequence[Cell]]:
    for index, result in enumerate(search.results):
        ranks = index + 1, search.shown.index(index) + 1, search.ideal.index(index) + 1 if search.ideal else None
        clicks_ms = [t_ms for t_ms, clicked in search.clicks if clicked == index]
        clicks = len(clicks_ms), min(clicks_ms, default=None)
        had = dataclasses.astuple(own) if (own := dwells[index]) else (None,) * len(dataclasses.fields(ResultDwell))
        yield search.id, result_id(search, index), *ranks, *clicks, result.url, result.title, result.snippet, *had


def _score_rows(ranked: Sequence[Ranked]) -> Iterator[Sequence[Cell]]:
    for each in ranked:
        for ranker, order in each.orders.items():
            for basis in BASES:
                for measure, value in scores_of(each.search, order, basis).items():
                    yield each.search.id, ranker, basis, measure, value


def _task_cells(run: TaskRun | None) -> tuple[Cell, Cell]:
    return (run.task, run.condition) if run else (None, None)
