"""A search and a history as the rankers see them, whether they come from the store or from a batch case."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from readlight.clock import DAY_MS
from readlight.language.gists import Gist, blend
from readlight.protocol.events import Result
from readlight.ranking.features import Features, Floats
from readlight.ranking.paper import WordProfile
from readlight.store.habits import PastClick, PastVisit

# A page is known by the passages that were read longest.
PASSAGES_PER_PAGE = 40
# So many of its first passages stand for a result that is in the history.
SAVED_PASSAGES = 30
_TITLE_CHARS = 100
# Reading counts for 0.79 after a day, 0.5 after a week and 0.14 after a year.
_FORGETTING_EXPONENT = 1 / 3


@dataclass(frozen=True)
class Search:
    query: str
    results: Sequence[Result]
    t_ms: int


@dataclass(frozen=True, slots=True)
class WeightedPassage:
    """Summed over visits: `base_interest` is `attention_s` times concentration. Some searches leave `arousal` out."""

    id: int
    gist: Gist
    attention_s: float
    base_interest: float
    arousal: float = 1.0

    @property
    def interest(self) -> float:
        return self.base_interest * self.arousal


@dataclass(frozen=True, slots=True)
class ReadPage:
    """`emphasis` is the user's correction. `pages_since` counts the other pages read at the same time or later."""

    passages: Sequence[WeightedPassage]
    read_ms: int
    emphasis: float = 1.0
    pages_since: int = 0

    @property
    def interest(self) -> float:
        return sum(passage.interest for passage in self.passages)

    def gist(self) -> Gist:
        return blend([passage.gist for passage in self.passages], [passage.interest for passage in self.passages])


class History(Protocol):
    """All that a ranker may ask. `stored.StoredHistory` and `batch.BatchHistory` only fetch, and judge nothing."""

    def saved_texts(self, urls: Collection[str]) -> Mapping[str, str]:
        """The opening text of those pages that are in the history."""

    def has_other_languages(self) -> bool:
        """Whether anything read needed the multilingual model."""

    def pages_near(self, search: Search, query: Gist, results: Sequence[Gist]) -> list[ReadPage]:
        """The shortlist: the few pages that could bear on the search."""

    def word_profile(self) -> AbstractContextManager[WordProfile]: ...

    def visits_at(self, urls: Collection[str]) -> Mapping[str, Sequence[PastVisit]]: ...

    def count_pages_read(self, site: str, since_ms: int, most: int) -> int: ...

    def clicks_for(self, query_key: str) -> Sequence[PastClick]: ...

    def weighted(self, search: Search, features: Sequence[Features]) -> dict[str, Floats]:
        """What each signal adds to the engine's score, by the weights that this reader's clicks have led to."""


def in_context(title: str, passage: str) -> str:
    """The text that a passage's gist is made from. The title says what its "it" and "they" are."""
    title = " ".join(title.split())[:_TITLE_CHARS]
    return passage if passage.startswith(title) else f"{title} {passage}"


def recency(read_ms: ArrayLike, now_ms: int) -> Floats:
    """A power law, which tells today from last week and still gives last year some weight."""
    age_days = np.maximum(now_ms - np.asarray(read_ms, np.float64), 0) / DAY_MS
    return np.power(1 + age_days, -_FORGETTING_EXPONENT)
