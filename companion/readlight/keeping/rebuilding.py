"""Makes all derived data again from the record."""

from readlight import pipeline
from readlight.reading.recording import replay_searches
from readlight.store import query_index, tables, word_index
from readlight.workspace import Workspace


def rebuild(workspace: Workspace) -> int:
    """Returns the number of visits."""
    store = workspace.store
    tables.clear_derived(store)
    word_index.rebuild(store)
    query_index.rebuild(store)
    visit_ids = tables.all_visit_ids(store)
    for visit_id in visit_ids:
        replay_searches(store, visit_id)
    pipeline.finish(workspace)
    return len(visit_ids)
