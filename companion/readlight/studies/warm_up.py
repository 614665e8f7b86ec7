"""Gets a study's rankers ready. One that had still to load would keep its results back for longer than the others."""

from collections.abc import Iterable

from readlight.clock import now_ms
from readlight.language.gists import Gister
from readlight.protocol.events import Result
from readlight.ranking.history import Search
from readlight.ranking.rankers import rank
from readlight.ranking.stored import StoredHistory
from readlight.settings.ranking import RankingSettings
from readlight.studies.protocol import METHODS, Treatment
from readlight.workspace import Workspace

_RESULTS = [Result("https://first.invalid/", "The first result"), Result("https://second.invalid/", "Another result")]


def warm_up(workspace: Workspace, treatments: Iterable[Treatment]) -> None:
    """Ranks a made-up search with each, and keeps nothing."""
    for ranker in {METHODS[treatment][1] for treatment in treatments}:
        search = Search("result", _RESULTS, now_ms())
        rank(search, StoredHistory(workspace), workspace.shared(Gister), RankingSettings(ranker=ranker))
