"""The table of rankers. The result page, `batch rerank` and the study report all come through `rank`."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from msgspec.structs import asdict

from readlight.language.gists import Gist, Gister
from readlight.ranking import paper, preflight, reading
from readlight.ranking.features import Assessment, Features, causes_of, order_by
from readlight.ranking.habits import habits_of
from readlight.ranking.history import History, Search
from readlight.ranking.results import gists_of, summaries, whole_text, with_saved_texts
from readlight.settings.ranking import RankerName, RankingSettings
from readlight.workspace import Workspace


@dataclass(frozen=True)
class Proposal:
    """`order` has every index, best first. `assessments` go by the engine's index."""

    order: list[int]
    assessments: list[Assessment]


@dataclass(frozen=True)
class Ranker:
    """All that differs between rankers. `warm` and `may_move` are asked before a search's results are known."""

    propose: Callable[[Search, History, Gister, float], Proposal]
    warm: Callable[[Workspace], None]
    may_move: Callable[[Workspace, str], bool]
    # If not, the user's corrections do not apply either, and no ranking is stored.
    reorders: bool = True
    uses_panel: bool = False


def rank(search: Search, history: History, gister: Gister, settings: RankingSettings) -> Proposal:
    if not search.results:
        return Proposal([], [])
    texts = history.saved_texts([result.url for result in search.results])
    search = replace(search, results=with_saved_texts(search.results, texts))
    return RANKERS[settings.ranker].propose(search, history, gister, settings.strength_percent / 100)


def _default(search: Search, history: History, gister: Gister, strength: float) -> Proposal:
    query, gists = gists_of(search.query, search.results, gister, history.has_other_languages())
    by_reading = reading.assess(query, gists, history.pages_near(search, query, gists), search.t_ms)
    assessments = [
        each.changed(**{name: value for name, value in asdict(habits).items() if value})
        for each, habits in zip(by_reading, habits_of(search, history), strict=True)
    ]
    if not strength:
        return Proposal(list(range(len(assessments))), [Assessment(each.features) for each in assessments])
    features = [each.features for each in assessments]
    # Lifts are logarithms of odds, so on an even scale most of the range would take a result to the top.
    parts = {name: part * strength**2 for name, part in history.weighted(search, features).items()}
    order = order_by(features, parts)
    return Proposal(
        order,
        [
            Assessment(each.features, each.reasons if "reading" in causes else ()).because_of(*causes)
            for each, causes in zip(assessments, causes_of(features, parts, order), strict=True)
        ],
    )


def _paper(search: Search, history: History, _gister: Gister, _strength: float) -> Proposal:
    """The paper knows words and not passages, so the reasons given are the passages that share the most words."""
    with history.word_profile() as profile:
        order = paper.order_as_published(profile, [whole_text(result) for result in search.results])
    query, *gists = map(Gist.of_terms, [search.query, *summaries(search.results)])
    assessments = reading.assess_by_shared_terms(gists, history.pages_near(search, query, gists))
    return Proposal(
        order, [each.because_of("paper") if order.index(at) != at else each for at, each in enumerate(assessments)]
    )


def _engine(search: Search, _history: History, _gister: Gister, _strength: float) -> Proposal:
    return Proposal(list(range(len(search.results))), [Assessment(Features()) for _ in search.results])


RANKERS: dict[RankerName, Ranker] = {
    "default": Ranker(_default, preflight.load_encoders, preflight.history_bears_on, uses_panel=True),
    "paper": Ranker(_paper, preflight.load_word_profile, may_move=lambda _workspace, _query: True),
    "engine": Ranker(_engine, lambda _workspace: None, may_move=lambda _workspace, _query: False, reorders=False),
}
