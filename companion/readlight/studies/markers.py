"""The markers that a session sends out, for a recorder to line other devices up with.

Anyone who can reach the computer can read them. So they name no address, query, condition or participant: a task's
name and a visit's key join them to the exports.
"""

import json
from collections.abc import Iterable, Iterator

from readlight.clock import LATEST_MS
from readlight.protocol.events import AnyEvent, Presence, ResultClicked, VisitBegan
from readlight.studies.records import TaskRun

# A time on the session's clock, and a line of JSON.
Mark = tuple[int, str]


def task_marks(runs: Iterable[TaskRun]) -> Iterator[Mark]:
    for run in runs:
        breaks = [mark for span in run.breaks for mark in zip(span, ("break_start", "break_end"), strict=True)]
        for t_ms, event in [(run.start_ms, "task_start"), *breaks, (run.end_ms, "task_end")]:
            if t_ms is not None and t_ms < LATEST_MS:
                yield _mark(t_ms, event, task=run.task)


class PageMarks:
    """Presence is repeated while it lasts, so this remembers which visits are in front."""

    def __init__(self) -> None:
        self._in_front: set[str] = set()

    def of(self, visit: str, events: Iterable[AnyEvent]) -> Iterator[Mark]:
        for event in events:
            match event:
                case VisitBegan(role=role):
                    yield _mark(event.t_ms, "page_open", visit=visit, role=role)
                case Presence(present=present) if present != (visit in self._in_front):
                    self._in_front ^= {visit}
                    yield _mark(event.t_ms, "page_enter" if present else "page_leave", visit=visit)
                case ResultClicked(index=index):
                    yield _mark(event.t_ms, "result_click", visit=visit, engine_rank=index + 1)


def _mark(t_ms: int, event: str, **details: str | int) -> Mark:
    return t_ms, json.dumps({"event": event, **details, "t_ms": t_ms})
