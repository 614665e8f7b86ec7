"""Remembered context, scored as fields (Kelly and Jones, sections 3 and 4.3)."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from readlight.language.folding import fold
from readlight.memory.dates import days_named
from readlight.memory.kinds import KINDS
from readlight.store import history, word_index
from readlight.store.database import Store
from readlight.store.history import Period, VisitSummary
from readlight.store.word_index import Phrase

FIELD_WEIGHT = 2.0
# Keeps a word that is on both pages of a two-page history from counting for nothing.
_IMAGINED_ITEMS = 10
_PAGES_OF_A_TIME = 500
_PAGES_OF_A_FIELD = 2_000

_MONTHS = "january february march april may june july august september october november december"
_DAYS = "monday tuesday wednesday thursday friday saturday sunday"
# The paper names the parts of the week and of the day, but does not bound them.
PERIOD_GROUPS = {
    "Month": {name: Period("month", (number,)) for number, name in enumerate(_MONTHS.split(), start=1)},
    "Day": {name: Period("weekday", (number,)) for number, name in enumerate(_DAYS.split())},
    "Part of the week": {
        "weekday": Period("weekday", range(5)),
        "weekend": Period("weekday", (5, 6)),
        "early-week": Period("weekday", (0, 1)),
        "midweek": Period("weekday", (1, 2, 3)),
        "late-week": Period("weekday", (3, 4, 5, 6)),
    },
    "Part of the day": {
        "morning": Period("hour", range(5, 12)),
        "afternoon": Period("hour", range(12, 17)),
        "evening": Period("hour", range(17, 22)),
        "night": Period("hour", (22, 23, 0, 1, 2, 3, 4)),
    },
}
_PERIODS = {name: period for group in PERIOD_GROUPS.values() for name, period in group.items()}
_PERIODS |= {name[:3]: _PERIODS[name] for name in f"{_MONTHS} {_DAYS}".split()}

Field = Phrase | Period


class Recalled(NamedTuple):
    """A page's score for the context, the visit that fits it best, and the dwell of all its visits."""

    score: float
    visit: VisitSummary
    dwell_s: float


def idf(count: int, total: int) -> float:
    """BM25's rarity of something that `count` of `total` items have, in the form that is never negative."""
    return math.log(1 + (total + _IMAGINED_ITEMS - count + 0.5) / (count + 0.5))


def fields_named(name: str, value: str) -> list[Field]:
    """What `name:value` in a query asks for. Nothing, if either is unknown."""
    match name.lower(), value.lower():
        case "when", when:
            when = "-".join(when.replace("_", " ").split())
            period = _PERIODS.get(when) or days_named(when, datetime.now().astimezone().date())
            return [period] if period else []
        case "kind", kind if kind in KINDS:
            return [word_index.of_kind(kind)]
        case "site", site if words := fold(site.rpartition("://")[2].partition("/")[0].removeprefix("www.")):
            return [Phrase(tuple(words), column="site")]
        case "title", title:
            return [Phrase((word,), len(word) == 1 and not word.isascii(), "title") for word in fold(title)]
    return []


@dataclass
class Context:
    """A field holds one value, so its BM25 is the IDF of that value where it matches, and 0 elsewhere."""

    periods: list[Period]
    period_scores: list[float]
    pages_by_field: list[tuple[list[int], float]]

    @classmethod
    def look_up(cls, store: Store, fields: Collection[Field], page_count: int) -> "Context":
        periods = [field for field in fields if isinstance(field, Period)]
        visit_count, *counts = history.count_visits_in(store, periods) if periods else [0]
        found = [[*word_index.pages_with_all(store, [field])] for field in fields if isinstance(field, Phrase)]
        return cls(
            periods,
            [FIELD_WEIGHT * idf(count, visit_count) for count in counts],
            [(page_ids, FIELD_WEIGHT * idf(len(page_ids), page_count)) for page_ids in found],
        )

    def likeliest_pages(self, store: Store, candidates: Collection[int]) -> list[int]:
        """The pages of the rarest field, narrowed by each other field that leaves some. Latest first.

        Of those visited at a time that recurs for years, it has the latest and any of the `candidates`.
        """
        lists = [page_ids for page_ids, _ in self.pages_by_field]
        if self.periods:
            also = {*candidates, *min(filter(None, lists), key=len, default=[])[:_PAGES_OF_A_FIELD]}
            lists.append(history.pages_visited_in(store, self.periods, _PAGES_OF_A_TIME, also))
        kept, *others = sorted(filter(None, lists), key=len) or [[]]
        for other in map(set, others):
            kept = [page_id for page_id in kept if page_id in other] or kept
        return kept

    def recall(self, store: Store, page_ids: Collection[int]) -> dict[int, Recalled]:
        """Times are matched within one visit: a Monday morning and a Friday night do not make a Monday night."""
        visits: dict[int, list[VisitSummary]] = {}
        for visit in history.visits_to(store, page_ids, self.periods):
            visits.setdefault(visit.page_id, []).append(visit)
        fields = [(set(found), score) for found, score in self.pages_by_field]
        recalled = {}
        for page_id, choices in visits.items():
            best = max(choices, key=self._time_score)
            score = self._time_score(best) + sum(score for found, score in fields if page_id in found)
            recalled[page_id] = Recalled(score, best, sum(visit.dwell_s for visit in choices))
        return recalled

    def _time_score(self, visit: VisitSummary) -> float:
        return sum(score for bit, score in enumerate(self.period_scores) if visit.in_periods >> bit & 1)
