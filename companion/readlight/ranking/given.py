"""Ranking against a history that comes with the search, and not from the store."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

from msgspec import Meta, Struct

from readlight.language.gists import Gist, Gister
from readlight.protocol.events import Result
from readlight.ranking import default, paper
from readlight.ranking.history import PASSAGES_PER_PAGE, HeldPassage, ReadPage, in_context
from readlight.ranking.results import summaries, whole_text, with_saved_texts
from readlight.ranking.shortlist import PageIndex
from readlight.ranking.word_interest import sum_by_word
from readlight.reading.imported import split_passages, spread_dwell
from readlight.settings.ranking import RankerName


class GivenPage(Struct, frozen=True):
    dwell_s: Annotated[float, Meta(ge=0, le=1e9)]
    url: str = ""
    title: str = ""
    text: str = ""

    def passages(self) -> list[tuple[str, float]]:
        """Each one's text and seconds, as `import pages` would store them."""
        texts = split_passages(self.text) or split_passages(self.title)
        return list(zip(texts, spread_dwell(texts, self.dwell_s), strict=True))


class GivenHistories:
    """Cases are independent, but each page and text is worked on once. All pages count as read just now."""

    def __init__(self, gister: Gister | None = None) -> None:
        self._gister = gister or Gister(remembered=None)
        self._read: dict[GivenPage, tuple[ReadPage, Gist] | None] = {}
        self._words: dict[GivenPage, dict[str, float]] = {}

    def order(
        self, ranker: RankerName, history: Sequence[GivenPage], query: str, results: Sequence[Result]
    ) -> list[int]:
        if ranker == "engine" or not history or not results:
            return list(range(len(results)))
        results = with_saved_texts(results, {page.url: page.text for page in history if page.url})
        if ranker == "paper":
            return paper.order_as_published(self._profile(history), [whole_text(result) for result in results])
        return default.order_by_features([each.features for each in self._assess(history, query, results)])

    def _assess(self, history: Sequence[GivenPage], query: str, results: Sequence[Result]) -> list[default.Assessment]:
        query_gist, *result_gists = self._gister.gists([query, *summaries(results)])
        read, index = [each for page in history if (each := self._read_page(page))], PageIndex()
        for number, (page, gist) in enumerate(read):
            index.put(number, gist, page.interest, page.read_ms)
        near = [
            replace(read[number][0], pages_since=index.pages_since(0))
            for number in index.shortlist(query_gist, result_gists, now_ms=0)
        ]
        return default.assess(query_gist, result_gists, near, now_ms=0)

    def _profile(self, history: Sequence[GivenPage]) -> paper.WordProfile:
        profile = paper.WordProfile()
        for number, page in enumerate(history):
            if page not in self._words:
                self._words[page] = sum_by_word(page.passages())
            profile.put(number, self._words[page])
        return profile

    def _read_page(self, given: GivenPage) -> tuple[ReadPage, Gist] | None:
        if given not in self._read:
            longest = sorted(given.passages(), key=lambda passage: -passage[1])[:PASSAGES_PER_PAGE]
            held = [
                HeldPassage(number, self._gister.gist(in_context(given.title, text)), seconds, seconds)
                for number, (text, seconds) in enumerate(longest)
                if seconds > 0
            ]
            page = ReadPage(held, read_ms=0)
            self._read[given] = (page, page.gist()) if held else None
        return self._read[given]
