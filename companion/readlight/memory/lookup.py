"""History search as a person uses it: slips are forgiven, and past searches are listed among the pages."""

from typing import NamedTuple

import msgspec

from readlight.memory.past_queries import search_queries
from readlight.memory.query import hint_for, parse_query
from readlight.memory.search import MOST_HITS, Hit, catch_up, search_history
from readlight.memory.spelling import forgive_slips, is_in_history
from readlight.memory.words import SHORTEST_PREFIX
from readlight.settings import load_settings
from readlight.settings.history import HistorySettings, SearchMethod
from readlight.store.database import Store
from readlight.store.word_index import Phrase
from readlight.workspace import Workspace

_MOST_SEARCHES = 3
# These stay ahead of any past search.
_LEADING_PAGES = 3


class Answer(NamedTuple):
    """`notes` tell how the query was taken, where that is not as typed."""

    hits: list[Hit]
    notes: list[str]


def look_up(workspace: Workspace, typed: str, count: int = MOST_HITS, *, method: SearchMethod | None = None) -> Answer:
    store, notes = workspace.store, [hint] if (hint := hint_for(typed)) else []
    if (method or load_settings(store, HistorySettings).method) == "paper":
        return Answer(search_history(workspace, typed, count, method="paper"), notes)
    catch_up(workspace)
    typed, replaced = forgive_slips(store, typed)
    if replaced:
        changes = " and ".join(f"“{meant}” instead of “{word}”" for word, meant in replaced.items())
        notes.append(f"Searched for {changes}. Put a word in quotes to keep its spelling.")
    pages = search_history(workspace, typed, count, method="default")
    phrases = [_opened_if_unfinished(store, term) for term in parse_query(typed).terms]
    searches = search_queries(store, phrases)[:_MOST_SEARCHES] if phrases else []
    leading = pages[:_LEADING_PAGES]
    # A program that sorts by score gets the same order.
    searches = [msgspec.structs.replace(hit, score=leading[-1].score if leading else 0.0) for hit in searches]
    return Answer([*leading, *searches, *pages[_LEADING_PAGES:]][:count], notes)


def _opened_if_unfinished(store: Store, term: Phrase) -> Phrase:
    is_unfinished = len(term.words[-1]) >= SHORTEST_PREFIX and not is_in_history(store, term)
    return term._replace(is_open=True) if is_unfinished else term
