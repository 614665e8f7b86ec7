"""Search by words: keeps the full-text index, and scores pages by BM25."""

import heapq
import time
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from readlight.language.folding import fold
from readlight.language.tokeniser import is_unspaced
from readlight.memory.context import idf
from readlight.memory.kinds import kind_of
from readlight.memory.query import Query
from readlight.store import query_index, word_index
from readlight.store.database import Store
from readlight.store.word_index import FoldedPage, Phrase, WaitingPage
from readlight.workspace import Workspace

_STEP_S = 0.05
_PAGES_PER_STEP = 200
# As in BM25+, having a word is worth this much however long the page is.
_PRESENCE = 1.0
_WORDING_WEIGHT = 1.0
# A search scores this many postings in full, rarest term first. Commoner terms are scored for the shortlist only.
_POSTINGS = 2_000
SHORTEST_PREFIX = 3


class Term(NamedTuple):
    """`share` is its part of the query's IDF, and `frequency` the number of pages that have it."""

    phrase: Phrase
    frequency: int
    share: float


def index_words(workspace: Workspace) -> bool:
    """Indexes waiting pages and queries for a moment, latest first. True if more may be waiting."""
    store, deadline = workspace.store, time.monotonic() + _STEP_S
    waiting, folded = word_index.waiting_pages(store, _PAGES_PER_STEP), []
    for page in waiting:
        folded.append((page, _fold_page(page, word_index.parts_to_fold(store, page.page_id))))
        if time.monotonic() > deadline:
            break
    if folded:
        word_index.put_pages(store, folded)
    return query_index.index_some(store, fold) or len(folded) < len(waiting) or len(waiting) == _PAGES_PER_STEP


class WordMatches:
    """BM25 as a share of the query's whole IDF, cut sharply for missing terms: about 2 for a full match."""

    def __init__(self, store: Store, query: Query, page_count: int, *, may_be_unfinished: bool = True) -> None:
        self._store, self._wording = store, query.wording
        counted = [self._counted(phrase, may_be_unfinished, phrase == query.terms[-1]) for phrase in query.terms]
        rarities = [idf(count, page_count) for _, count in counted]
        terms = [Term(*each, rarity / sum(rarities)) for each, rarity in zip(counted, rarities, strict=True)]
        self.terms = sorted((term for term in terms if term.frequency), key=lambda term: term.frequency)
        self._findable_share = sum(term.share for term in self.terms)
        self._has_every_term = len(self.terms) == len(terms)
        self._scores: dict[int, float] = defaultdict(float)
        self._shares: dict[int, float] = defaultdict(float)
        self._term_counts: Counter[int] = Counter()
        self._terms_scored = 0
        self._common: list[Term] = []
        postings = 0
        for term in self.terms:
            postings += term.frequency
            if postings <= _POSTINGS:
                self._add(term, None)
            else:
                self._common.append(term)

    @property
    def scored(self) -> Collection[int]:
        """The pages that have any of the rarer terms."""
        return self._scores.keys()

    def shortlist(self, count: int, favoured: Sequence[int]) -> set[int]:
        """The best pages by the rarer terms, the best of the `favoured`, and the latest that have every term.

        Where the rarer terms give too few, the latest pages that have the common ones fill the list.
        """
        chosen = self._best(self._scores, count) | self._best([p for p in favoured if p in self._scores], count // 2)
        if not self._common:
            return chosen
        for terms in [self.terms, self._common, self._common[:1]] if len(self._scores) < count else [self.terms]:
            with_all = partial(word_index.pages_with_all, self._store, [term.phrase for term in terms])
            # A page that has every term has the rarer ones, and so is known already.
            known = self._with_every_term(self._scores) if len(terms) > len(self._common) else None
            if found := list(islice(with_all(known), _POSTINGS // len(self._common))):
                among = favoured if known is None else {*known} & {*favoured}
                return chosen.union(found, islice(with_all(among), count))
        return chosen

    def finish(self, page_ids: Collection[int]) -> dict[int, float]:
        """The scores of those pages that have any term."""
        for term in self._common:
            self._add(term, page_ids)
        scores = {page_id: self._score(page_id) for page_id in page_ids if page_id in self._scores}
        if self._wording and self._has_every_term and scores:
            for page_id in word_index.pages_with_all(self._store, [self._wording], self._with_every_term(scores)):
                scores[page_id] += _WORDING_WEIGHT
        return scores

    def _counted(self, phrase: Phrase, may_be_unfinished: bool, is_last: bool) -> tuple[Phrase, int]:
        """A word that no page has may be one that is still being typed."""
        count = word_index.count_with(self._store, phrase, _POSTINGS)
        word, *others = phrase.words
        # Before other words, the shortest are more often whole words of another language, such as "une" or "der".
        is_short = len(word) < SHORTEST_PREFIX + (not is_last)
        if count or others or not may_be_unfinished or is_short or is_unspaced(word):
            return phrase, count
        opened = phrase._replace(is_open=True)
        return opened, word_index.count_with(self._store, opened, _POSTINGS)

    def _add(self, term: Term, among: Collection[int] | None) -> None:
        found = word_index.saturated_frequencies(self._store, term.phrase, among)
        for page_id, saturated in found.items():
            self._scores[page_id] += term.share * (saturated + _PRESENCE)
            self._shares[page_id] += term.share
        self._term_counts.update(found.keys())
        self._terms_scored += 1

    def _with_every_term(self, page_ids: Collection[int]) -> list[int]:
        """Of the terms that have been scored."""
        return [page_id for page_id in page_ids if self._term_counts[page_id] == self._terms_scored]

    def _score(self, page_id: int) -> float:
        return self._scores[page_id] * (self._shares[page_id] / self._findable_share) ** 2

    def _best(self, page_ids: Collection[int], count: int) -> set[int]:
        return set(heapq.nlargest(count, page_ids, key=lambda page_id: (self._score(page_id), page_id)))


def _fold_page(page: WaitingPage, parts: Mapping[int, Sequence[str]]) -> FoldedPage:
    title, site, path = (" ".join(fold(text)) for text in (page.title, page.site, unquote(urlsplit(page.url).path)))
    bodies = {part: "\n".join(" ".join(fold(text)) for text in texts) for part, texts in parts.items()}
    return FoldedPage(title, site, path, kind_of(page.url), bodies)
