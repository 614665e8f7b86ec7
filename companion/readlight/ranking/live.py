"""A search in a home: a ranker's order with the user's corrections on top, and the record of it. It only reads."""

import random
import secrets
from collections.abc import Mapping, Sequence

import msgspec

from readlight.language.gists import Gister
from readlight.ranking.corrections import corrected, ruling_site, site_of_result
from readlight.ranking.dislikes import dislike_of
from readlight.ranking.features import Assessment
from readlight.ranking.history import Search
from readlight.ranking.interleaving import team_draft
from readlight.ranking.panel.moves import moved
from readlight.ranking.panel.stored import panel_pulls
from readlight.ranking.rankers import RANKERS, Proposal, rank
from readlight.ranking.stored import StoredHistory
from readlight.settings import load_settings
from readlight.settings.ranking import RankingSettings
from readlight.store.corrections import dislikes, site_rules
from readlight.store.rankings import KEPT_CHARS, RankedResult, RankingRecord, Team, add_ranking
from readlight.workspace import Workspace


class Ranking(msgspec.Struct, frozen=True):
    """Goes to the result page's tab, so it holds nothing from the history. Results go by the engine's index.

    `order` has every result, the `hidden` ones last. `explained` are those for which `explain` has a reason.
    """

    order: list[int]
    ranking: str = ""
    hidden: list[int] = []
    explained: list[int] = []
    interleaved: bool = False


def warm(workspace: Workspace) -> None:
    """Loads what the chosen ranker needs, so that a search need not wait for it."""
    RANKERS[load_settings(workspace.store, RankingSettings).ranker].warm(workspace)


def may_move(workspace: Workspace, query: str) -> bool:
    """Whether the query's results may be reordered, told before they are known."""
    ranker = RANKERS[load_settings(workspace.store, RankingSettings).ranker]
    ranker.warm(workspace)
    return ranker.may_move(workspace, query)


def rerank(workspace: Workspace, search: Search) -> tuple[Ranking, RankingRecord | None]:
    """The answer, and what the caller should `keep` once it has given that."""
    store, unmoved = workspace.store, list(range(len(search.results)))
    settings = load_settings(store, RankingSettings)
    ranker = RANKERS[settings.ranker]
    if not search.results or not ranker.reorders:
        return Ranking(unmoved), None
    gister, history = workspace.shared(Gister), StoredHistory(workspace)
    proposal = rank(search, history, gister, settings)
    if ranker.uses_panel:
        proposal = _with_panel(workspace, search, proposal, settings.strength_percent / 100)

    sites, all_rules = [site_of_result(result.url) for result in search.results], site_rules(store)
    rules = [all_rules.get(ruling_site(site, all_rules)) for site in sites]
    dislike = dislike_of(search, dislikes(store), history, gister)
    assessments = [each.changed(dislike=value) for each, value in zip(proposal.assessments, dislike, strict=True)]
    order = corrected(proposal.order, rules, dislike)
    teams: dict[int, Team] = {}
    if settings.interleave:
        # The user's corrections hold on both sides, so only the ranker is on trial.
        order, teams = team_draft(order, corrected(unmoved, rules, dislike), random.Random())
    record = RankingRecord(secrets.token_hex(8), search.t_ms, settings.ranker, _rows(search, sites, assessments, teams))
    has_reason = [
        rule or each.features.dislike or each.features.causes for rule, each in zip(rules, assessments, strict=True)
    ]
    return Ranking(
        order,
        record.id,
        hidden=[index for index in unmoved if rules[index] == "hide"],
        explained=[index for index in unmoved if has_reason[index] and not teams],
        interleaved=bool(teams),
    ), record


def keep(workspace: Workspace, record: RankingRecord) -> None:
    add_ranking(workspace.store, record)


def _with_panel(workspace: Workspace, search: Search, proposal: Proposal, strength: float) -> Proposal:
    """The reader's own habits outrank other people's, so the panel is ignored where it would overrule one."""
    pulls = panel_pulls(workspace, search.query, search.results, strength)
    order = moved(proposal.order, pulls)
    for place, index in enumerate(proposal.order):
        features, fall = proposal.assessments[index].features, order.index(index) - place
        if (fall > 0 and (features.chosen or features.returning)) or (fall < 0 and features.left):
            return proposal
    assessments = list(proposal.assessments)
    for index, pull in enumerate(pulls):
        if pull * (proposal.order.index(index) - order.index(index)) > 0:
            assessments[index] = assessments[index].because_of("panel" if pull > 0 else "-panel")
    return Proposal(order, assessments)


def _rows(
    search: Search, sites: Sequence[str], assessments: Sequence[Assessment], teams: Mapping[int, Team]
) -> list[RankedResult]:
    return [
        RankedResult(
            sites[index],
            result.title[:KEPT_CHARS],
            result.snippet[:KEPT_CHARS],
            teams.get(index),
            msgspec.json.encode(assessment.features).decode(),
            msgspec.json.encode(assessment.reasons).decode(),
        )
        for index, (result, assessment) in enumerate(zip(search.results, assessments, strict=True))
    ]
