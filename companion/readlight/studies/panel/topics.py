"""Sorts queries into the categories of White and Ma's Table 4."""

import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path

import msgspec
import numpy as np

from readlight.errors import ReadlightError
from readlight.language.gists import Gister, cosines
from readlight.studies.panel.measuring import JudgedSearch, plain_query
from readlight.textfiles import read_json_lines

OTHER = "other"
_PHRASES: dict[str, list[str]] = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
TOPICS = (*_PHRASES, OTHER)
# Below this, a query is about as like one category as another.
_TELLING_COSINE = 0.2


class _Label(msgspec.Struct):
    query: str
    topic: str


def read_topics(path: Path) -> dict[str, str]:
    """The researcher's own labels, by query. A category may be spelt as in the paper: "Kids & Teens"."""
    topics: dict[str, str] = {}
    for line, label in read_json_lines(path, _Label):
        topic = "_".join(label.topic.casefold().replace("&", " and ").split())
        if topic not in TOPICS:
            raise ReadlightError(f"{path}, line {line}: `topic` must be one of {', '.join(TOPICS)}.")
        if topics.setdefault(plain_query(label.query), topic) != topic:
            raise ReadlightError(f"{path}, line {line}: an earlier line gives this query another topic.")
    if not topics:
        raise ReadlightError(f"{path} holds no query.")
    return topics


def topics_of(searches: Sequence[JudgedSearch], given: Mapping[str, str] | None = None) -> list[str]:
    """With labels `given`, nothing is guessed. Otherwise health and news go by the signs that live ranking uses."""
    if given is not None:
        return [given.get(search.text, OTHER) for search in searches]
    guessed = guess_topics([search.text for search in searches if not search.guarded_topic])
    return [search.guarded_topic or guessed[search.text] for search in searches]


def guess_topics(queries: Sequence[str]) -> dict[str, str]:
    gister = Gister()
    phrases = [gister.gist(phrase, may_bridge=False) for own in _PHRASES.values() for phrase in own]
    owners = [topic for topic, own in _PHRASES.items() for _ in own]
    topics = {}
    for query in set(queries):
        similarity = cosines([gister.gist(query)], phrases)[0]
        topics[query] = owners[int(np.argmax(similarity))] if similarity.max() >= _TELLING_COSINE else OTHER
    return topics
