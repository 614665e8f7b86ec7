"""Chooses the passage to show for a page, and links back to it."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import takewhile
from operator import eq
from typing import NamedTuple
from urllib.parse import quote

from readlight.language.folding import find_runs
from readlight.language.tokeniser import is_unspaced
from readlight.memory.words import Term
from readlight.store.word_index import MARK_END, MARK_START

SNIPPET_CHARS = 320
# Interest at which a passage counts as half read, in weighted seconds.
HALF_READ_PASSAGE = 4.0
_UNREAD_PASSAGE = 0.25
_LEAD_IN_CHARS = 60
_ANCHOR_CHARS = 24
MARKED = re.compile(f"{MARK_START}([^{MARK_END}\n]*)")
# A text fragment must begin and end with a word, and only these show where one does in every script.
_BREAK = re.compile(r"[\s，。、；：！？]+")


class Evidence(NamedTuple):
    """A passage, how well it answers the query (0 to 1) by its words and by its meaning, and its interest."""

    passage_id: int
    share: float
    similarity: float
    interest: float

    @property
    def appeal(self) -> float:
        """Reading decides between passages that answer about as well."""
        return (self.share + self.similarity / 2) ** 2 * (_UNREAD_PASSAGE + saturate(self.interest, HALF_READ_PASSAGE))


class Marks:
    """Tells which terms the index marked. It marks "running" for "run" without saying which term that was for."""

    def __init__(self, terms: Sequence[Term]) -> None:
        self._terms = terms
        self._terms_in: dict[str, frozenset[int]] = {}

    def share(self, line: str) -> float:
        """The part of the query that a marked line has."""
        if MARK_START not in line:
            return 0.0
        found = frozenset().union(*map(self._identify, MARKED.findall(line)))
        return sum(self._terms[number].share for number in found)

    def runs(self) -> set[str]:
        """The words that were seen marked, and the terms in unspaced scripts as they were typed."""
        pairs = [term.phrase.words for term in self._terms if all(map(is_unspaced, term.phrase.words))]
        seen = {word for marked in self._terms_in for word in marked.split() if not is_unspaced(word)}
        return seen | {words[0] + "".join(word[1:] for word in words[1:]) for words in pairs}

    def _identify(self, marked: str) -> frozenset[int]:
        if marked not in self._terms_in:
            spellings = [" ".join(term.phrase.words) for term in self._terms]
            found = [n for n, spelling in enumerate(spellings) if f" {spelling} " in f" {marked} "]
            nearest = max(range(len(spellings)), key=lambda n: sum(takewhile(bool, map(eq, spellings[n], marked))))
            self._terms_in[marked] = frozenset(found or [nearest])
        return self._terms_in[marked]


def saturate(amount: float, half: float) -> float:
    return amount / (amount + half)


def best_passage(
    interests: Mapping[int, float], shares: Iterable[float], similarities: Mapping[int, float]
) -> Evidence | None:
    """`shares` goes with `interests`, and may be shorter. Where no passage answers, it is the one most read."""
    share_of = {passage_id: share for passage_id, share in zip(interests, shares, strict=False) if share}
    answering = [passage_id for passage_id in interests if passage_id in share_of or passage_id in similarities]
    passages = (
        Evidence(passage_id, share_of.get(passage_id, 0.0), similarities.get(passage_id, 0.0), interests[passage_id])
        for passage_id in answering or interests
    )
    return max(passages, key=lambda passage: (passage.appeal, passage.interest), default=None)


def excerpt(text: str, runs: Collection[str]) -> tuple[str, list[tuple[int, int]]]:
    """The part of the text with the most of the folded runs, and where they are in it."""
    spans: list[tuple[int, int]] = []
    for start, end in sorted(find_runs(text, runs)):
        earlier = spans.pop() if spans and start <= spans[-1][1] else (start, end)
        spans.append((earlier[0], max(earlier[1], end)))
    if len(text) <= SNIPPET_CHARS:
        return text, spans

    def variety(start: int) -> int:
        return len({text[a:b].lower() for a, b in spans if start <= a and b <= start + SNIPPET_CHARS - _ANCHOR_CHARS})

    starts = (min(max(start - _LEAD_IN_CHARS, 0), len(text) - SNIPPET_CHARS + _ANCHOR_CHARS) for start, _ in spans[:50])
    start = max([0, *starts], key=variety)
    end = min(start + SNIPPET_CHARS, len(text))
    if start:
        start = max(text.find(" ", start, start + _ANCHOR_CHARS) + 1, start)
    if end < len(text) and (space := text.rfind(" ", end - _ANCHOR_CHARS, end)) > 0:
        end = space
    before, after = "…" if start else "", "…" if end < len(text) else ""
    shift = len(before) - start
    return before + text[start:end] + after, [(a + shift, b + shift) for a, b in spans if start <= a and b <= end]


def passage_link(url: str, text: str) -> str:
    """The address with a text fragment, by which a browser scrolls to the passage and marks it."""
    text = text.strip()
    if not text:
        return url
    head = found.start() if (found := _BREAK.search(text, _ANCHOR_CHARS)) else len(text)
    tail = len(text) - found.start() if (found := _BREAK.search(text[::-1], _ANCHOR_CHARS)) else 0
    parts = [text[:head], text[tail:]] if head < tail else [text]
    directive = ",".join(quote(part, safe="").replace("-", "%2D") for part in parts)
    return f"{url}{'' if '#' in url else '#'}:~:text={directive}"
