"""What the server asks of ranking. Each function runs in the analyst, on either of its threads."""

import random
import secrets
from collections.abc import Mapping, Sequence

import msgspec
from msgspec.structs import replace

from readlight.clock import now_ms
from readlight.errors import UnavailableError
from readlight.language.gists import Gist, Gister
from readlight.protocol.events import Result
from readlight.ranking import default, paper
from readlight.ranking.corrections import corrected, dislike_of, ruling_site, site_of_result
from readlight.ranking.default import Assessment
from readlight.ranking.interests import Interest, strongest_interests
from readlight.ranking.interleaving import team_draft
from readlight.ranking.learned.stored import learned_order
from readlight.ranking.panel.stored import with_panel
from readlight.ranking.results import summaries, whole_text, with_saved_texts
from readlight.ranking.stored import current_index, current_profile, index_some, pages_near, without_arousal
from readlight.ranking.topics import heart_rate_counts
from readlight.settings import load_settings
from readlight.settings.ranking import RankingSettings
from readlight.store.corrections import dislikes, site_rules
from readlight.store.database import Store
from readlight.store.gists import saved_texts
from readlight.store.rankings import KEPT_CHARS, RankedResult, Team, add_ranking
from readlight.store.wrist import HEART_RATE, latest_sample
from readlight.workspace import Workspace

__all__ = ["Interest", "Ranking", "index_some", "rerank", "strongest_interests", "warm"]

SAVED_PASSAGES = 30


class Ranking(msgspec.Struct, frozen=True):
    """Goes to the result page's tab, so it holds nothing from the history. Results go by the engine's index.

    `order` has every result, the `hidden` ones last. `explained` are those for which `explain` has a reason.
    """

    order: list[int]
    ranking: str = ""
    hidden: list[int] = []
    explained: list[int] = []
    interleaved: bool = False


def rerank(workspace: Workspace, query: str, results: list[Result]) -> Ranking:
    store, unmoved = workspace.store, list(range(len(results)))
    settings = load_settings(store, RankingSettings)
    if not results or settings.ranker == "engine":
        return Ranking(unmoved)
    results = with_saved_texts(results, saved_texts(store, [result.url for result in results], SAVED_PASSAGES))
    ranker: str = settings.ranker
    if ranker == "paper":
        order, assessments = _as_published(workspace, query, results)
    else:
        assessments = assess(workspace, query, results)
        features, strength = [each.features for each in assessments], settings.strength_percent / 100
        order = default.order_by_features(features, strength)
        if learned := learned_order(workspace, query, results, features, strength):
            ranker, order = "learned", learned
        order = with_panel(workspace, query, results, order, strength)
        if not strength:
            assessments = [Assessment(each.features) for each in assessments]
    assessments = _with_dislikes(workspace, query, results, assessments)

    sites, all_rules = [site_of_result(result.url) for result in results], site_rules(store)
    rules = [all_rules.get(ruling_site(site, all_rules)) for site in sites]
    dislike = [each.features.dislike for each in assessments]
    order = corrected(order, rules, dislike)
    teams: dict[int, Team] = {}
    if settings.interleave:
        # The user's corrections hold on both sides, so only the ranker is on trial.
        order, teams = team_draft(order, corrected(unmoved, rules, dislike), random.Random())
    return Ranking(
        order,
        _keep(store, ranker, results, assessments, teams),
        hidden=[index for index in unmoved if rules[index] == "hide"],
        explained=[
            index for index in unmoved if not teams and (rules[index] or dislike[index] or assessments[index].reasons)
        ],
        interleaved=bool(teams),
    )


def assess(workspace: Workspace, query: str, results: Sequence[Result], t_ms: int | None = None) -> list[Assessment]:
    """The default ranker's features and reasons for each result. `t_ms` is when, if not now."""
    gister, t_ms = workspace.shared(Gister), t_ms or now_ms()
    query_gist, *gists = gister.gists([query, *summaries(results)])
    pages = pages_near(workspace, query_gist, gists, t_ms)
    has_arousal = any(passage.arousal != 1 for page in pages for passage in page.passages)
    if has_arousal and not heart_rate_counts(workspace.store, query, results, gister):
        pages = list(map(without_arousal, pages))
    return default.assess(query_gist, gists, pages, t_ms)


def foresee(workspace: Workspace, query: str) -> dict[str, bool]:
    """Whether a search for this may be reordered, judged before its results are known."""
    warm(workspace)
    if load_settings(workspace.store, RankingSettings).ranker == "engine":
        return {"may_move": False}
    gist = workspace.shared(Gister).gist(query)
    with current_index(workspace) as index:
        is_near = index.likeness(gist)[0].max(initial=0) > 0.2
    is_waiting = bool(workspace.store.value("SELECT 1 FROM unindexed_pages"))
    return {"may_move": bool(is_near or is_waiting or site_rules(workspace.store) or dislikes(workspace.store))}


def warm(workspace: Workspace) -> None:
    """Loads what a search needs, while the result page is still on its way."""
    ranker = load_settings(workspace.store, RankingSettings).ranker
    if ranker == "paper":
        with current_profile(workspace) as profile:
            profile.arrange()
    if ranker == "default":
        workspace.shared(Gister).load()
        if latest_sample(workspace.store, HEART_RATE):
            heart_rate_counts(workspace.store, "", gister=workspace.shared(Gister))
    with current_index(workspace):
        pass


def _as_published(workspace: Workspace, query: str, results: Sequence[Result]) -> tuple[list[int], list[Assessment]]:
    """The paper knows words and not passages, so the reasons given are the passages that share the most words."""
    with current_profile(workspace) as profile:
        order = paper.order_as_published(profile, [whole_text(result) for result in results])
    query_gist, *gists = map(Gist.of_terms, [query, *summaries(results)])
    return order, default.assess_by_shared_terms(gists, pages_near(workspace, query_gist, gists, now_ms()))


def _with_dislikes(
    workspace: Workspace, query: str, results: Sequence[Result], assessments: list[Assessment]
) -> list[Assessment]:
    disliked = [Gist(each.vector, each.terms) for each in dislikes(workspace.store)]
    if not disliked:
        return assessments
    query_gist, *gists = workspace.shared(Gister).gists([query, *summaries(results)])
    return [
        Assessment(replace(each.features, dislike=dislike), each.reasons)
        for each, dislike in zip(assessments, dislike_of(gists, disliked, query_gist), strict=True)
    ]


def _keep(
    store: Store, ranker: str, results: Sequence[Result], assessments: Sequence[Assessment], teams: Mapping[int, Team]
) -> str:
    """Stores the ranking and returns its id. With a full disk there is none, and the order is still good."""
    ranking = secrets.token_hex(8)
    rows = [
        RankedResult(
            site_of_result(result.url),
            result.title[:KEPT_CHARS],
            result.snippet[:KEPT_CHARS],
            teams.get(index),
            msgspec.json.encode(assessment.features).decode(),
            msgspec.json.encode(assessment.reasons).decode(),
        )
        for index, (result, assessment) in enumerate(zip(results, assessments, strict=True))
    ]
    try:
        add_ranking(store, ranking, now_ms(), ranker, rows)
    except UnavailableError:
        return ""
    return ranking
