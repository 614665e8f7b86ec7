"""A participant's way through a study. The next step follows from their record, so a session resumes anywhere."""

import math
from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from msgspec.structs import replace

from readlight.clock import LATEST_MS
from readlight.errors import ReadlightError
from readlight.studies.balancing import conditions_by_task
from readlight.studies.protocol import Protocol, Question, Task
from readlight.studies.records import Answer, Participant, TaskRun
from readlight.studies.words import phrase

MAX_ANSWER_CHARS = 5_000


class Step(NamedTuple):
    """`key` tells it from the participant's other steps, so that a form sent twice counts once."""

    kind: Literal["consent", "calibration", "questions", "task", "order", "farewell"]
    key: str
    task: Task | None = None
    questions: tuple[Question, ...] = ()


def next_step(protocol: Protocol, participant: Participant | None, session_began_ms: int) -> Step:
    if participant is None:
        return Step("consent", "consent")
    open_steps = _open_steps(protocol, participant, session_began_ms)
    return next((step for step in open_steps if step.key not in participant.skipped), Step("farewell", "farewell"))


def _open_steps(protocol: Protocol, participant: Participant, session_began_ms: int) -> Iterator[Step]:
    done = {run.task for run in participant.runs if run.end_ms is not None}
    # Someone who comes back sits differently, so each session calibrates afresh.
    is_calibrated = any(each.kept and each.t_ms >= session_began_ms for each in participant.calibrations)
    if "camera" in protocol.sensors and not is_calibrated and len(done) < len(protocol.tasks):
        yield Step("calibration", f"calibration:{session_began_ms}")
    yield from _unanswered(protocol, participant, "start", None)
    for task in protocol.tasks:
        if task.name not in done:
            yield Step("task", f"task:{task.name}", task)
        if task.ideal_order and task.name not in (order.task for order in participant.ideal_orders):
            yield Step("order", f"order:{task.name}", task)
        yield from _unanswered(protocol, participant, "task", task)
    yield from _unanswered(protocol, participant, "end", None)


def _unanswered(protocol: Protocol, participant: Participant, when: str, task: Task | None) -> Iterator[Step]:
    name = task.name if task else None
    answered = {answer.question for answer in participant.answers if answer.task == name}
    due = (question for question in protocol.questions if question.when == when and question.name not in answered)
    if questions := tuple(question for question in due if not question.tasks or name in question.tasks):
        yield Step("questions", f"questions:{when}:{name or ''}", task, questions)


def run_of(participant: Participant, task: Task) -> TaskRun | None:
    return next((run for run in participant.runs if run.task == task.name), None)


def run_under_way(participant: Participant | None) -> TaskRun | None:
    return next((run for run in participant.runs if run.is_under_way), None) if participant else None


def begun(protocol: Protocol, participant: Participant, task: Task, t_ms: int) -> Participant:
    """Begins the task, or takes it up again: after a break, or after it was ended too soon."""
    run = run_of(participant, task)
    if run is None:
        run = TaskRun(task.name, conditions_by_task(protocol, participant.condition_order).get(task.name), t_ms)
    elif run.end_ms is not None:
        run = replace(run, end_ms=None, breaks=(*run.breaks, (run.end_ms, t_ms)))
    else:
        run = replace(run, breaks=tuple((start, t_ms if end == LATEST_MS else end) for start, end in run.breaks))
    return _with_run(participant, run)


def interrupted(participant: Participant, t_ms: int) -> Participant:
    run = run_under_way(participant)
    return _with_run(participant, replace(run, breaks=(*run.breaks, (t_ms, LATEST_MS)))) if run else participant


def ended(participant: Participant, t_ms: int) -> Participant:
    run = run_under_way(participant)
    return _with_run(participant, replace(run, end_ms=t_ms)) if run else participant


def deadline_ms(protocol: Protocol, run: TaskRun) -> int | None:
    """When the time for a task that is under way runs out. Breaks do not count."""
    limit_s = next((task.time_limit_s for task in protocol.tasks if task.name == run.task), None)
    return limit_s and run.start_ms + 1000 * limit_s + sum(end - start for start, end in run.breaks)


def timed_out(protocol: Protocol, participant: Participant, t_ms: int) -> Participant | None:
    """None while there is time. The task ends at its limit, however late that is noticed."""
    run = run_under_way(participant)
    if run and (end_ms := deadline_ms(protocol, run)) and end_ms <= t_ms:
        return _with_run(participant, replace(run, end_ms=end_ms, timed_out=True))
    return None


def _with_run(participant: Participant, run: TaskRun) -> Participant:
    return replace(participant, runs=(*(other for other in participant.runs if other.task != run.task), run))


def skipped(participant: Participant, step: Step) -> Participant:
    return replace(participant, skipped=(*participant.skipped, step.key))


def answered(
    protocol: Protocol, participant: Participant, step: Step, given: Mapping[str, str], t_ms: int
) -> Participant:
    """`given` is by question: a scale's point, a choice's place from 1, a number, or text."""
    task = step.task.name if step.task else None
    answers = [
        Answer(each.name, task, t_ms, _value(protocol, each, given.get(each.name, "").strip()))
        for each in step.questions
    ]
    return replace(participant, answers=(*participant.answers, *answers))


def _value(protocol: Protocol, question: Question, text: str) -> int | float | str | None:
    if not text and not question.required:
        return None
    if text and question.kind == "text":
        text = text.replace("\r\n", "\n")
        if len(text) > MAX_ANSWER_CHARS:
            raise ReadlightError(f"An answer may hold at most {MAX_ANSWER_CHARS:,} characters.")
        return text
    if text and question.kind == "number":
        return _number(protocol, question, text)
    options = question.choices or range(1, question.points + 1)
    by_place: dict[str, int | str] = {str(place + 1): options[place] for place in range(len(options))}
    if text not in by_place:
        raise ReadlightError(phrase(protocol, "must_answer", question=question.text))
    return by_place[text]


def _number(protocol: Protocol, question: Question, text: str) -> float:
    """A browser sends a number with a point, whatever the participant's language."""
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not question.minimum <= number <= question.maximum:
        bounds = {"minimum": f"{question.minimum:.10g}", "maximum": f"{question.maximum:.10g}"}
        raise ReadlightError(phrase(protocol, "number_needed", question=question.text, **bounds))
    return number


def last_time_ms(participant: Participant) -> int:
    times = [participant.consent.t_ms, participant.finished_ms or 0]
    for run in participant.runs:
        times += [run.start_ms, run.end_ms or 0, *(t_ms for span in run.breaks for t_ms in span if t_ms != LATEST_MS)]
    times += [each.t_ms for each in participant.answers] + [each.t_ms for each in participant.ideal_orders]
    return max(times + [each.t_ms for each in participant.calibrations])
