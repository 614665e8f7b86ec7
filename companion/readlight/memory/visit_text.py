"""A past visit as it is shown: its saved text, with the heat of its reading."""

import math
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta, timezone
from typing import NamedTuple

import numpy as np

from readlight.memory.snippets import passage_link
from readlight.protocol.events import PassagesFound, Style
from readlight.reading.heat import FULL_HEAT_INTEREST
from readlight.store.events import events_of_visit
from readlight.store.interest import ReadPassage, WordInterest, interest_of_visit
from readlight.store.passages import passages_of_visit
from readlight.store.visits import Visit
from readlight.workspace import Workspace

HEAT_LEVELS = 4
# One word under a resting pointer must not make the rest look cold.
_HOTTEST_PERCENTILE = 95
_CHARS_PER_WORD = 6


class ShownPassage(NamedTuple):
    """`runs` are its whole text, each with a heat from 0 to HEAT_LEVELS. `attention_s` is None if never on screen."""

    id: int
    runs: list[tuple[str, int]]
    attention_s: float | None
    interest: float
    link: str
    style: Style


def local_time(t_ms: int, utc_offset_min: int) -> datetime:
    """As the clock stood where the visit was made."""
    return datetime.fromtimestamp(t_ms / 1000, timezone(timedelta(minutes=utc_offset_min)))


def shown_passages(workspace: Workspace, visit: Visit) -> list[ShownPassage]:
    store = workspace.store
    read = {passage.passage_id: passage for passage in interest_of_visit(store, visit.id)}
    words = {passage_id: _words(passage) for passage_id, passage in read.items()}
    interests = [word.interest for each in words.values() for word in each]
    hottest = max(float(np.percentile(interests or [0], _HOTTEST_PERCENTILE)), FULL_HEAT_INTEREST)
    found = [event for event in events_of_visit(store, visit.id) if isinstance(event, PassagesFound)]
    styles = {text: style for event in found for text, style in zip(event.texts, event.styles, strict=False)}
    return [
        ShownPassage(
            passage_id,
            list(heat_runs(text, words.get(passage_id, []), hottest)),
            read[passage_id].attention_s if passage_id in read else None,
            read[passage_id].interest if passage_id in read else 0.0,
            passage_link(visit.url, text),
            styles.get(text, ""),
        )
        for passage_id, text in dict(passages_of_visit(store, visit.id).values()).items()
    ]


def heat_runs(text: str, words: Sequence[WordInterest], hottest: float) -> Iterator[tuple[str, int]]:
    """The gap between two words takes the cooler one's heat, so that a line of reading is one stroke."""
    levels = [0] * len(text)
    previous_end, previous_level = 0, 0
    for word in words:
        level = math.floor(min(word.interest / hottest, 1) * HEAT_LEVELS + 0.5)
        for at in range(previous_end, min(word.end, len(text))):
            is_gap = at < word.start
            levels[at] = level if not is_gap else min(level, previous_level) * (not text[at].isalnum())
        previous_end, previous_level = max(word.end, previous_end), level
    start = 0
    for end in range(1, len(text) + 1):
        if end == len(text) or levels[end] != levels[start]:
            yield text[start:end], levels[start]
            start = end


def _words(passage: ReadPassage) -> list[WordInterest]:
    """An imported visit has no words, so each passage is one, at the mean of those it would have."""
    count = max(len(passage.text) / _CHARS_PER_WORD, 1)
    return passage.words() or [
        WordInterest(0, len(passage.text), passage.attention_s / count, passage.interest / count)
    ]
