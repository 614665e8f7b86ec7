"""What the user can do from a result's marker: see why it moved, and ask for less like it."""

from typing import Any

import msgspec

from readlight.clock import now_ms
from readlight.errors import ReadlightError
from readlight.language.gists import Gister
from readlight.ranking.corrections import ruling_site
from readlight.ranking.default import Features
from readlight.store.corrections import SiteRule, add_dislike, dislikes, remove_dislike, site_rules
from readlight.store.database import Store
from readlight.store.rankings import RankedResult, ranked_result, reasons_of
from readlight.workspace import Workspace


class Explanation(msgspec.Struct, frozen=True):
    """Holds text from the history, so it is for the extension's own frames alone.

    `site` is the one that `rule` was set for. `disliked` is true if the result fell because of a "less like this".
    """

    site: str
    rule: SiteRule | None
    disliked: bool
    passages: list[dict[str, Any]]
    reasons: list[dict[str, str]]
    last_read_ms: int | None
    asked_less: bool


def explain(store: Store, ranking: str, index: int) -> Explanation:
    result, rules = _result(store, ranking, index), site_rules(store)
    site = ruling_site(result.site, rules)
    features = msgspec.json.decode(result.features_json, type=Features)
    passages = [reason._asdict() for reason in reasons_of(store, result)]
    reasons = [{"kind": "reading", "text": "It is close to what you read."}] if passages else []
    last_read_ms = store.value(
        "SELECT max(end_ms) FROM pages JOIN visits ON page_id = pages.id WHERE site = ? AND title = ?",
        [result.site, result.title],
    )
    asked_less = any((each.site, each.title) == (result.site, result.title) for each in dislikes(store))
    return Explanation(site, rules.get(site), features.dislike > 0, passages, reasons, last_read_ms, asked_less)


def undo_less_like_this(store: Store, ranking: str, index: int) -> None:
    result = _result(store, ranking, index)
    for each in dislikes(store):
        if (each.site, each.title) == (result.site, result.title):
            remove_dislike(store, each.id)


def less_like_this(workspace: Workspace, ranking: str, index: int) -> None:
    result = _result(workspace.store, ranking, index)
    gist = workspace.shared(Gister).gist(f"{result.title} {result.snippet}".strip())
    add_dislike(workspace.store, now_ms(), result.site, result.title, gist.vector, gist.terms)


def _result(store: Store, ranking: str, index: int) -> RankedResult:
    if result := ranked_result(store, ranking, index):
        return result
    raise ReadlightError("Readlight no longer has this ranking. Search again.")
