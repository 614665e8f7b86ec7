"""Tells health and news searches, on which White and Ma found that heart rate does harm (Table 4).

A false alarm only leaves heart rate out of one search, so any one sign is enough.
"""

import re
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

from readlight.language.gists import Gister, cosines
from readlight.protocol.events import Result
from readlight.ranking.corrections import site_of_result
from readlight.ranking.results import SUMMARY_CHARS, shown_text
from readlight.settings import load_settings
from readlight.settings.learning import LearningSettings
from readlight.store.database import Store

Topic = Literal["health", "news"]

LEADING_RESULTS = 10
# One result of ten can be on anything.
TELLING_SHARE = 0.3
TELLING_COSINE = 0.3


@dataclass(frozen=True)
class _Signs:
    text: re.Pattern[str]
    sites: tuple[str, ...]
    paths: re.Pattern[str]
    examples: list[str]

    def mark(self, result: Result) -> bool:
        return bool(
            f".{site_of_result(result.url)}".endswith(self.sites)
            or self.paths.search(result.url)
            or self.text.search(shown_text(result)[:SUMMARY_CHARS].lower())
        )


def heart_rate_counts(store: Store, query: str, results: Sequence[Result] = (), gister: Gister | None = None) -> bool:
    return load_settings(store, LearningSettings).heart_rate_on_health_and_news or not topic_of(query, results, gister)


def topic_of(query: str, results: Sequence[Result] = (), gister: Gister | None = None) -> Topic | None:
    """By the query's words, by the leading results, and, given a `gister`, by what an English query means."""
    leading = results[:LEADING_RESULTS]
    for topic, signs in _signs().items():
        if signs.text.search(query.lower()):
            return topic
    for topic, signs in _signs().items():
        if leading and sum(map(signs.mark, leading)) / len(leading) >= TELLING_SHARE:
            return topic
    if gister is None:
        return None
    meaning = gister.gist(query, may_bridge=False)
    best_cosines = {
        topic: float(cosines([meaning], list(map(gister.gist, signs.examples))).max())
        for topic, signs in _signs().items()
    }
    return max(best_cosines, key=best_cosines.__getitem__) if max(best_cosines.values()) >= TELLING_COSINE else None


@cache
def _signs() -> dict[Topic, _Signs]:
    listed = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {"health": _compiled(listed["health"]), "news": _compiled(listed["news"])}


def _compiled(listed: dict[str, Any]) -> _Signs:
    words = [*listed["words"].split(), *listed["phrases"]]
    wanted = _any_of(word for word in words if not word.startswith("!"))
    excepted = "".join(rf"(?!{word[1:]}\b)" for word in words if word.startswith("!"))
    return _Signs(
        re.compile(rf"\b{excepted}(?:{wanted})\b|{_any_of(listed['parts'])}"),
        tuple(f".{site}" for site in listed["sites"].split()),
        re.compile(listed["paths"]),
        listed["examples"],
    )


def _any_of(words: Iterable[str]) -> str:
    return "|".join(word.replace("*", r"\w{0,20}") for word in words)
