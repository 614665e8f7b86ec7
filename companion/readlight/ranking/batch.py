"""A history that comes with the search, as in a batch case. It answers as a store would after `import pages`."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Annotated

from msgspec import Meta, Struct

from readlight.clock import LATEST_MS
from readlight.language.gists import Gist, Gister
from readlight.protocol.events import Result
from readlight.ranking.corrections import site_of_result
from readlight.ranking.features import Features, Floats
from readlight.ranking.habits import cleaned
from readlight.ranking.history import PASSAGES_PER_PAGE, SAVED_PASSAGES, ReadPage, Search, WeightedPassage, in_context
from readlight.ranking.learned.model import Model
from readlight.ranking.paper import WordProfile
from readlight.ranking.rankers import rank
from readlight.ranking.shortlist import PageIndex
from readlight.ranking.word_interest import sum_by_word
from readlight.reading.imported import split_passages, spread_dwell
from readlight.reading.stays import READ_S, Stay, last_read_ms
from readlight.settings.ranking import RankerName, RankingSettings
from readlight.store.habits import PastClick, PastVisit

# Only ages matter, so every search is made at the same moment.
_NOW_MS = LATEST_MS
_REMEMBERED_PAGES = 20_000


class BatchPage(Struct, frozen=True):
    """One visit. It ended `age_s` before the search or, with no age, as the next one in the list began."""

    dwell_s: Annotated[float, Meta(ge=0, le=1e9)]
    url: str = ""
    title: str = ""
    text: str = ""
    age_s: Annotated[float, Meta(ge=0, le=1e10)] | None = None


class BatchHistories:
    """Cases are independent, but each page and text is worked on once."""

    def __init__(self, gister: Gister | None = None) -> None:
        self.gister = gister or Gister(remembered=None)
        self.page = lru_cache(_REMEMBERED_PAGES)(lambda visits: _Page(visits, self.gister))

    def order(
        self, ranker: RankerName, history: Sequence[BatchPage], query: str, results: Sequence[Result]
    ) -> list[int]:
        batch = BatchHistory(history, self)
        return rank(Search(query, results, _NOW_MS), batch, self.gister, RankingSettings(ranker=ranker)).order


class _Page:
    """The text at one address, with each passage's seconds summed over the visits."""

    def __init__(self, visits: tuple[tuple[str, str, float], ...], gister: Gister) -> None:
        self._gister, title = gister, next((title for title, _, _ in reversed(visits) if title), "")
        self.seconds: dict[str, float] = defaultdict(float)
        for _, text, dwell_s in visits:
            texts = split_passages(text)
            for passage, share_s in zip(texts, spread_dwell(texts, dwell_s), strict=True):
                self.seconds[passage] += share_s
        longest = sorted(self.seconds.items(), key=lambda passage: -passage[1])[:PASSAGES_PER_PAGE]
        self.weighted = [(in_context(title, text), seconds) for text, seconds in longest if seconds]

    @cached_property
    def words(self) -> dict[str, float]:
        return sum_by_word(self.seconds.items())

    @cached_property
    def read(self) -> ReadPage:
        return ReadPage(
            [WeightedPassage(at, self._gister.gist(text), each, each) for at, (text, each) in enumerate(self.weighted)],
            read_ms=0,
        )

    @cached_property
    def gist(self) -> Gist:
        return self.read.gist()


class BatchHistory:
    """It has no clicks, so nothing was chosen before and nothing is learned."""

    def __init__(self, history: Sequence[BatchPage], shared: BatchHistories) -> None:
        self._gister, ends_ms, end_ms = shared.gister, [], _NOW_MS
        for visit in reversed(history):
            end_ms = end_ms if visit.age_s is None else _NOW_MS - round(visit.age_s * 1000)
            ends_ms.append(end_ms)
            end_ms -= max(round(visit.dwell_s * 1000), 1)
        by_url: dict[str, list[tuple[BatchPage, int]]] = defaultdict(list)
        for number, (visit, end_ms) in enumerate(zip(history, reversed(ends_ms), strict=True)):
            by_url[cleaned(visit.url) or str(number)].append((visit, end_ms))
        self._pages: dict[str, _Page] = {
            url: shared.page(tuple((visit.title, visit.text, visit.dwell_s) for visit, _ in visits))
            for url, visits in by_url.items()
        }
        self._visits = {
            url: [
                PastVisit(at, end_ms - round(visit.dwell_s * 1000), end_ms, visit.dwell_s) for visit, end_ms in visits
            ]
            for at, (url, visits) in enumerate(by_url.items())
        }

    def saved_texts(self, urls: Collection[str]) -> dict[str, str]:
        return {url: " ".join([*self._pages[url].seconds][:SAVED_PASSAGES]) for url in urls if url in self._pages}

    def has_other_languages(self) -> bool:
        return self._index.has_other_languages

    def pages_near(self, search: Search, query: Gist, results: Sequence[Gist]) -> list[ReadPage]:
        pages, index = list(self._pages.values()), self._index
        near = [(pages[at].read, self._read_ms[at]) for at in sorted(index.shortlist(query, results, search.t_ms))]
        return [replace(page, read_ms=read_ms, pages_since=index.pages_since(read_ms)) for page, read_ms in near]

    @contextmanager
    def word_profile(self) -> Iterator[WordProfile]:
        profile = WordProfile()
        for number, page in enumerate(self._pages.values()):
            profile.put(number, page.words)
        yield profile

    def visits_at(self, urls: Collection[str]) -> dict[str, list[PastVisit]]:
        return {url: self._visits[url] for url in urls if url in self._visits}

    def count_pages_read(self, site: str, since_ms: int, most: int) -> int:
        pages = self._visits_by_site.get(site, ())
        return min(sum(any(v.read_ms >= since_ms and v.seconds >= READ_S for v in each) for each in pages), most)

    def clicks_for(self, query_key: str) -> list[PastClick]:
        return []

    def weighted(self, search: Search, features: Sequence[Features]) -> dict[str, Floats]:
        return Model().parts(features)

    @cached_property
    def _read_ms(self) -> list[int]:
        return [last_read_ms([Stay(v.read_ms, v.seconds) for v in visits]) or 0 for visits in self._visits.values()]

    @cached_property
    def _index(self) -> PageIndex:
        index, unread = PageIndex(), [page for page in self._pages.values() if "read" not in vars(page)]
        # All at once, so that every core helps.
        self._gister.gists([text for page in unread for text, _ in page.weighted])
        for number, page in enumerate(self._pages.values()):
            if page.read.passages:
                index.put(number, page.gist, page.read.interest, self._read_ms[number])
        return index

    @cached_property
    def _visits_by_site(self) -> dict[str, list[list[PastVisit]]]:
        by_site = defaultdict(list)
        for url, visits in self._visits.items():
            by_site[site_of_result(url)].append(visits)
        return by_site
