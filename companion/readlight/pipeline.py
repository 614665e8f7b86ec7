"""Keeps what is derived up with the record. The server, the commands and the demo all run these steps."""

import logging
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from readlight.clock import now_ms
from readlight.errors import UnavailableError
from readlight.memory.meaning import embed_some
from readlight.memory.words import index_words
from readlight.protocol.events import Result
from readlight.ranking import live
from readlight.ranking.history import Search
from readlight.ranking.indexing import index_some
from readlight.ranking.learned.stored import learn_some
from readlight.reading.derive import derive_visit
from readlight.reading.mentions import list_some
from readlight.store import erasing, word_index
from readlight.store.visits import bring_forward, mark_underivable, waiting_visits
from readlight.workspace import Workspace

_log = logging.getLogger(__name__)

_DERIVE_BUDGET_S = 0.25
FIRST_RETRY_S, _SLOWEST_RETRY_S = 30.0, 900.0
# A step that hangs holds up the others until it is ended, so it is tried the less often the longer it took.
_RETRY_PER_WASTED = 10


def derive_some(workspace: Workspace) -> bool:
    """Derives waiting visits for a moment, latest first. True if more are waiting."""
    store, deadline = workspace.store, time.monotonic() + _DERIVE_BUDGET_S
    visit_ids = waiting_visits(store, 500)
    for done, visit_id in enumerate(visit_ids):
        if time.monotonic() > deadline and done >= 3:
            return True
        try:
            derive_visit(store, visit_id)
        except UnavailableError:
            raise
        except Exception:
            # One visit must not hold up the rest for ever. Its events stay, and the dashboard shows the failure.
            _log.exception("Could not derive visit %d", visit_id)
            mark_underivable(store, visit_id)
    return len(visit_ids) == 500


def tidy_some(workspace: Workspace) -> bool:
    """Keeps searching and forgetting quick, and finishes an erasure that was cut short."""
    store = workspace.store
    if erasing.is_due(store):
        erasing.erase(store)
        return True
    return list_some(store) or word_index.merge_some(store) or erasing.prepare_some(store)


class Step(NamedTuple):
    """`work` does one piece and tells whether more remains. `aim` completes "Could not ...", for the user."""

    work: Callable[[Workspace], bool | None]
    aim: str
    # A piece can take as long as the history is large.
    may_be_long: bool = False


# Earlier ones feed later ones.
STEPS = [
    Step(derive_some, "work out what you read"),
    Step(index_words, "index words for history search"),
    Step(index_some, "update your interests"),
    Step(learn_some, "learn from your clicks"),
    Step(tidy_some, "tidy the database and finish erasing", may_be_long=True),
    Step(embed_some, "index meaning for history search"),
]


class Fault(NamedTuple):
    error: Exception
    wait_s: float
    retry_at: float


class Backlog:
    """Takes the steps in order. One that fails is passed over for a while, so that it does not block the later ones."""

    def __init__(self, steps: Sequence[Step] = ()) -> None:
        self._steps = steps or STEPS
        self.faults: dict[Step, Fault] = {}

    @property
    def is_retry_due(self) -> bool:
        return any(fault.retry_at <= time.monotonic() for fault in self.faults.values())

    def advance(self, run: Callable[[Step], bool | None]) -> bool:
        """Runs the steps up to the first that has more to do. False if none has."""
        for step in self._steps:
            fault, began = self.faults.get(step), time.monotonic()
            if fault and began < fault.retry_at:
                continue
            try:
                has_more = run(step)
            except Exception as error:
                wait_s, now = min(2 * fault.wait_s, _SLOWEST_RETRY_S) if fault else FIRST_RETRY_S, time.monotonic()
                self.faults[step] = Fault(error, wait_s, now + wait_s + _RETRY_PER_WASTED * (now - began))
                continue
            self.faults.pop(step, None)
            if has_more:
                return True
        return False


def finish(workspace: Workspace) -> None:
    """Does all that can be done, and then raises the error of a step that failed."""
    bring_forward(workspace.store)
    backlog = Backlog()
    while backlog.advance(lambda step: step.work(workspace)):
        pass
    for fault in backlog.faults.values():
        raise fault.error


def rerank(workspace: Workspace, query: str, results: list[Result], t_ms: int | None = None) -> live.Ranking:
    """Ranks and stores the ranking, for a caller that nobody is waiting on. `t_ms` is when, if not now."""
    ranking, record = live.rerank(workspace, Search(query, results, t_ms or now_ms()))
    if record:
        live.keep(workspace, record)
    return ranking
