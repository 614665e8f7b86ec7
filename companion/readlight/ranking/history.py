"""A history as the rankers see it, whether it comes from the store or from a batch case."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from readlight.clock import DAY_MS
from readlight.language.gists import Gist, blend

# A page is known by the passages that held the reader longest.
PASSAGES_PER_PAGE = 40
_TITLE_CHARS = 100
# Reading counts for 0.79 after a day, 0.5 after a week and 0.14 after a year.
_FORGETTING_EXPONENT = 1 / 3


@dataclass(frozen=True, slots=True)
class HeldPassage:
    """Summed over visits: `interest` is `attention_s` times concentration times `arousal`."""

    id: int
    gist: Gist
    attention_s: float
    interest: float
    arousal: float = 1.0


@dataclass(frozen=True, slots=True)
class ReadPage:
    """`emphasis` is the user's correction. `pages_since` counts the other pages read at the same time or later."""

    passages: Sequence[HeldPassage]
    read_ms: int
    emphasis: float = 1.0
    pages_since: int = 0

    @property
    def interest(self) -> float:
        return sum(passage.interest for passage in self.passages)

    def gist(self) -> Gist:
        return blend([passage.gist for passage in self.passages], [passage.interest for passage in self.passages])


def in_context(title: str, passage: str) -> str:
    """The text that a passage's gist is made from. The title says what its "it" and "they" are."""
    title = " ".join(title.split())[:_TITLE_CHARS]
    return passage if passage.startswith(title) else f"{title} {passage}"


def recency(read_ms: ArrayLike, now_ms: int) -> NDArray[np.float64]:
    """A power law, which tells today from last week and still leaves last year a say."""
    age_days = np.maximum(now_ms - np.asarray(read_ms, np.float64), 0) / DAY_MS
    return np.power(1 + age_days, -_FORGETTING_EXPONENT)
