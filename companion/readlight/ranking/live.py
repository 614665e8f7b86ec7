"""What the server asks of ranking. Each function runs in the analyst, on either of its threads."""

import secrets

from msgspec import Struct

from readlight.clock import now_ms
from readlight.language.gists import Gister
from readlight.protocol.events import Result
from readlight.ranking import default
from readlight.ranking.interests import Interest, strongest_interests
from readlight.ranking.results import summary, with_saved_text
from readlight.ranking.stored import current_index, index_some, pages_near
from readlight.settings import load_settings
from readlight.settings.ranking import RankingSettings
from readlight.store.gists import saved_texts
from readlight.workspace import Workspace

__all__ = ["Interest", "Ranking", "index_some", "rerank", "strongest_interests", "warm"]

_SAVED_PASSAGES = 30


class Ranking(Struct, frozen=True):
    """Goes to the result page's tab, so it holds nothing from the history. Results go by the engine's index."""

    order: list[int]
    ranking: str


def rerank(workspace: Workspace, query: str, results: list[Result]) -> Ranking:
    store, t_ms = workspace.store, now_ms()
    if not results or load_settings(store, RankingSettings).ranker == "engine":
        return Ranking(list(range(len(results))), "")
    texts = saved_texts(store, [result.url for result in results], _SAVED_PASSAGES)
    summaries = [summary(with_saved_text(result, texts)) for result in results]
    query_gist, *result_gists = workspace.shared(Gister).gists([query, *summaries])
    assessments = default.assess(query_gist, result_gists, pages_near(workspace, query_gist, result_gists, t_ms), t_ms)
    return Ranking(default.order_by_features([each.features for each in assessments]), secrets.token_hex(8))


def warm(workspace: Workspace) -> None:
    """Loads what a search needs, while the result page is still on its way."""
    workspace.shared(Gister).load()
    with current_index(workspace):
        pass
