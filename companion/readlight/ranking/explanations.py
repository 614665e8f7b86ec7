"""Why a result stands where it does, in words for the "why" box."""

from typing import Any

import msgspec

from readlight.ranking.corrections import ruling_site
from readlight.ranking.features import Features
from readlight.reading.stays import READ_S, Stay, last_read_ms
from readlight.store.corrections import SiteRule, dislike_id, site_rules
from readlight.store.database import Store
from readlight.store.habits import visits_of_page
from readlight.store.rankings import RankedResult, reasons_of

_LEARNED = {
    "clicks": "earlier clicks on this page or its site",
    "gaze": "length of your look at what it resembles",
    "expression": "expression on your face at what it resembles",
    "heart_rate": "heart rate that went with this page, its site or what it resembles",
}
# By cause. One that lowered the result has a minus.
_SENTENCES = {
    "chosen": "You chose this result for the same search before, and stayed.",
    "returning": "You keep coming back to this page.",
    "site": "You often read this site.",
    "left": "You opened this page before and did not stay, so nothing lifts it.",
    "reading": "It resembles what you read.",
    "lasting": "It resembles a topic that you have read about over weeks.",
    "paper": "The paper's ranker placed it by how much its words interested you.",
    "panel": "The panel's model moved it up.",
    "-panel": "The panel's model moved it down.",
    **{signal: f"Learned from your clicks: the {words} spoke for it." for signal, words in _LEARNED.items()},
    **{f"-{signal}": f"Learned from your clicks: the {words} spoke against it." for signal, words in _LEARNED.items()},
}


class Reason(msgspec.Struct, frozen=True):
    kind: str
    text: str


class Explanation(msgspec.Struct, frozen=True):
    """Holds text from the history, so it is for the extension's own frames alone.

    `site` is the one that `rule` was set for. `disliked` is true if the result fell because of a "less like this", and
    `asked_less` if that was said of this very result. `last_read_ms` is of the result's own page.
    """

    site: str
    rule: SiteRule | None
    disliked: bool
    passages: list[dict[str, Any]]
    reasons: list[Reason]
    last_read_ms: int | None
    asked_less: bool


def explain(store: Store, result: RankedResult) -> Explanation:
    rules, features = site_rules(store), msgspec.json.decode(result.features_json, type=Features)
    site = ruling_site(result.site, rules)
    kinds = ["lasting" if cause == "reading" and features.is_lasting else cause for cause in features.causes]
    visits = visits_of_page(store, features.page_id) if features.page_id else []
    return Explanation(
        site,
        rules.get(site),
        features.dislike > 0,
        [passage._asdict() for passage in reasons_of(store, result, READ_S)],
        [Reason(kind, _SENTENCES[kind]) for kind in kinds],
        last_read_ms([Stay(visit.read_ms, visit.seconds) for visit in visits]),
        dislike_id(store, result.site, result.title) is not None,
    )
