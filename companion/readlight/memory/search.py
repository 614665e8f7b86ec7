"""Finds pages in the history by their words. What was really read ranks higher."""

import math

import msgspec
import regex

from readlight.store.passage_search import matching_passages
from readlight.workspace import Workspace

_MOST_WORDS = 64
_PASSAGES_PER_PAGE = 20
_READING_WEIGHT = 0.1


class Hit(msgspec.Struct):
    url: str
    title: str
    snippet: str
    score: float


def search_history(workspace: Workspace, query: str, count: int = 20) -> list[Hit]:
    words = regex.findall(r"\w+", query)[:_MOST_WORDS]
    best: dict[str, Hit] = {}
    for match in matching_passages(workspace.store, words, count * _PASSAGES_PER_PAGE) if words else []:
        score = match.bm25 * (1 + _READING_WEIGHT * math.log1p(match.interest))
        if match.url not in best or score > best[match.url].score:
            best[match.url] = Hit(match.url, match.title, match.text, score)
    return sorted(best.values(), key=lambda hit: -hit.score)[:count]
