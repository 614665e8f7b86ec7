"""Keeps what is derived up with the record. The server, the commands and the demo all run these steps."""

import logging
import time
from collections.abc import Callable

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


# Each does one short piece of work and tells whether more remains. Earlier ones feed later ones.
STEPS: list[Callable[[Workspace], bool]] = [derive_some, index_words, index_some, learn_some, tidy_some, embed_some]


def step(workspace: Workspace) -> bool:
    return any(work(workspace) for work in STEPS)


def finish(workspace: Workspace) -> None:
    bring_forward(workspace.store)
    while step(workspace):
        pass


def rerank(workspace: Workspace, query: str, results: list[Result], t_ms: int | None = None) -> live.Ranking:
    """Ranks and stores the ranking, for a caller that nobody is waiting on. `t_ms` is when, if not now."""
    ranking, record = live.rerank(workspace, Search(query, results, t_ms or now_ms()))
    if record:
        live.keep(workspace, record)
    return ranking
