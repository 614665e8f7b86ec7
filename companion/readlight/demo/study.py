"""The study `demo`: simulated participants go through study.toml, by way of the real pipeline and rankers."""

import random
from collections.abc import Mapping, Sequence
from pathlib import Path

import msgspec
from msgspec.structs import replace

from readlight import pipeline
from readlight.clock import DAY_MS, now_ms
from readlight.demo.participant import DISPLAY, SimulatedParticipant
from readlight.language.gists import Gister
from readlight.protocol import events
from readlight.ranking.metrics import search_error_score
from readlight.settings import change_settings
from readlight.settings.ranking import RankingSettings
from readlight.studies.balancing import conditions_by_task
from readlight.studies.folders import Study, create_study, enrol, save_participant
from readlight.studies.protocol import METHODS
from readlight.studies.records import Answer, IdealOrder, Participant, TaskRun
from readlight.studies.report.reranking import GistSharingWorkspace
from readlight.workspace import Workspace

NAME = "demo"
PARTICIPANTS = 6
_LIKINGS = [1.0, 0.6, 0.25, 0.0]
# How far a result's own appeal strays from that of its subject.
_TASTE_SD = 0.15


class _Sense(msgspec.Struct):
    site: str
    title: str
    passages: list[str]
    results: list[tuple[str, str]]


def add_demo_study(workspace: Workspace) -> None:
    folder = Path(__file__).parent
    study = create_study(workspace.home, NAME, (folder / "study.toml").read_text(encoding="utf-8"))
    senses = msgspec.toml.decode((folder / "study_pages.toml").read_bytes(), type=dict[str, list[_Sense]])
    # On a whole second, so that the pulse falls on the same moments, and every demo gives the same scores.
    began_ms = now_ms() // 1000 * 1000 - DAY_MS
    for number in range(1, PARTICIPANTS + 1):
        t_ms = began_ms + number * 3_600_000
        participant = enrol(study, t_ms, pooled=True, simulated=True, pseudonym=f"SIM{number:02}")
        with GistSharingWorkspace(study.home_of(participant.pseudonym), workspace.shared(Gister)) as own:
            person = SimulatedParticipant(own.store, random.Random(number), t_ms)
            save_participant(study, _take_part(study, participant, person, own, senses))


def _take_part(
    study: Study,
    participant: Participant,
    person: SimulatedParticipant,
    workspace: Workspace,
    senses: Mapping[str, Sequence[_Sense]],
) -> Participant:
    likings = {query: person.rng.sample(_LIKINGS, len(_LIKINGS)) for query in senses}
    conditions = conditions_by_task(study.protocol, participant.condition_order)
    calibration, runs, ideals, answers = person.calibrate(), [], [], []
    for task in study.protocol.tasks:
        person.wait(15_000)
        start_ms, condition = person.t_ms, study.protocol.condition(conditions.get(task.name))
        if condition is None:
            for query in senses:
                _browse(person, query, senses[query], likings[query])
        else:
            change_settings(workspace.store, RankingSettings, ranker=METHODS[condition.ranker][1])
            ideals.append(_search(person, workspace, task.name, senses[task.name], likings[task.name]))
            error = search_error_score([ideals[-1].order.index(index) + 1 for index in ideals[-1].shown])
            point = min(max(round(person.rng.gauss(7.5 - 0.6 * error, 0.7)), 1), 7)
            answers.append(Answer(study.protocol.questions[0].name, task.name, ideals[-1].t_ms, point))
        runs.append(TaskRun(task.name, conditions.get(task.name), start_ms, person.t_ms))
        pipeline.finish(workspace)
    return replace(
        participant,
        display=DISPLAY,
        calibrations=(calibration,),
        runs=tuple(runs),
        answers=tuple(answers),
        ideal_orders=tuple(ideals),
        finished_ms=person.t_ms,
    )


def _browse(person: SimulatedParticipant, query: str, senses: Sequence[_Sense], likings: Sequence[float]) -> None:
    openings = [sense.passages[0] for sense in senses]
    person.read(f"https://words.example/{query}", f"Four meanings of {query}", openings, likings, chosen=True)
    for sense, liking in person.rng.sample(list(zip(senses, likings, strict=True)), len(senses)):
        person.read(f"https://{sense.site}/{query}", sense.title, sense.passages, [liking] * 2, chosen=False)


def _search(
    person: SimulatedParticipant, workspace: Workspace, query: str, senses: Sequence[_Sense], likings: Sequence[float]
) -> IdealOrder:
    """They open the result that they like best among the first ten shown, then put all twenty in order."""
    listed = [(sense, number) for sense in range(len(senses)) for number in range(len(senses[sense].results))]
    random.Random(query).shuffle(listed)
    results = [
        events.Result(f"https://{senses[sense].site}/{query}/{number + 1}", *senses[sense].results[number])
        for sense, number in listed
    ]
    appeal = [person.rng.gauss(likings[sense], _TASTE_SD) for sense, _ in listed]
    ranking, t_ms = pipeline.rerank(workspace, query, results, person.t_ms), person.t_ms
    clicked = max(ranking.order[:10], key=appeal.__getitem__)
    search = events.Searched(0, t_ms, "demo", query, results, ranking.order, "ranked", ranking.ranking)
    key = person.search(f"https://search.example/?q={query}", search, appeal, clicked)
    person.wait(9_000)
    result, sense = results[clicked], listed[clicked][0]
    person.read(result.url, result.title, senses[sense].passages, [likings[sense]] * 2, chosen=False)
    order = sorted(range(len(results)), key=lambda index: -appeal[index])
    return IdealOrder(query, person.t_ms, key, t_ms, "demo", query, tuple(results), tuple(ranking.order), tuple(order))
