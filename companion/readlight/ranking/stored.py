"""The history in the store, as a search sees it. It only reads, and so never waits for a writer.

What the background has not reached yet is worked out in memory, for the latest few pages alone.
"""

import heapq
import logging
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property

from readlight.language.embeddings import BRIDGED_LANGUAGES
from readlight.language.gists import Gist, Gister, language_of, term_cosines
from readlight.ranking import indexing
from readlight.ranking.features import Features, Floats
from readlight.ranking.history import PASSAGES_PER_PAGE, SAVED_PASSAGES, ReadPage, Search
from readlight.ranking.learned.stored import learned_parts
from readlight.ranking.older import older_pages_for
from readlight.ranking.paper import WordProfile
from readlight.ranking.shortlist import SHORTLIST_PAGES
from readlight.ranking.topics import heart_rate_counts
from readlight.ranking.word_interest import words_of_page
from readlight.reading.derive import work_out
from readlight.reading.stays import READ_S
from readlight.store import gists, habits
from readlight.store.corrections import page_emphases
from readlight.store.gists import PassageRecord
from readlight.store.interest import Unstored
from readlight.store.visits import Visit, latest_waiting
from readlight.workspace import Workspace

_log = logging.getLogger(__name__)

_URGENT_VISITS = 4
_URGENT_PAGES = 8
_URGENT_PASSAGES = 8


class StoredHistory:
    """For one search."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._store, self._gister = workspace, workspace.store, workspace.shared(Gister)

    def saved_texts(self, urls: Collection[str]) -> dict[str, str]:
        return gists.saved_texts(self._store, urls, SAVED_PASSAGES)

    def has_other_languages(self) -> bool:
        with indexing.current_index(self._workspace) as index:
            if index.has_other_languages:
                return True
        texts = [indexing.text_of(each) for records in self._latest.values() for each in records[:1] if each.is_waiting]
        return any(language_of([text]) in BRIDGED_LANGUAGES for text in texts)

    def pages_near(self, search: Search, query: Gist, results: Sequence[Gist]) -> list[ReadPage]:
        # Asked first: a page that the background finishes in between is then in both lists, and not in neither.
        records = dict(self._latest)
        waiting = [each for passages in records.values() for each in passages if each.is_waiting]
        made, pages = self._urgent_gists(waiting, [query, *results]), []
        with indexing.current_index(self._workspace) as index:
            fits: dict[int, float] = {}
            for each in index, older_pages_for(self._store, index, search.query):
                fits |= each.best_fits(query, results, search.t_ms, self._muted) if len(each.pages) else {}
            for page_id in sorted({*records, *heapq.nlargest(SHORTLIST_PAGES, fits, key=fits.__getitem__)}):
                if passages := records.get(page_id) or self._passages(page_id):
                    page = indexing.page_of(passages, made, gists.stays(self._store, page_id, self._unstored[page_id]))
                    emphasis = self._emphases.get(page_id, 1.0)
                    pages.append(replace(page, emphasis=emphasis, pages_since=index.pages_since(page.read_ms)))
        has_arousal = any(passage.arousal != 1 for page in pages for passage in page.passages)
        if has_arousal and not heart_rate_counts(self._store, search.query, search.results, self._gister):
            return list(map(indexing.without_arousal, pages))
        return pages

    @contextmanager
    def word_profile(self) -> Iterator[WordProfile]:
        unstored = {page_id: each for page_id, each in self._unstored.items() if each}
        with indexing.current_profile(self._workspace) as profile:
            # Deriving or forgetting these visits revises their pages, which are then read from the store again.
            for page_id, visits in unstored.items():
                profile.put(page_id, words_of_page(self._store, page_id, visits))
            yield profile

    def visits_at(self, urls: Collection[str]) -> dict[str, list[habits.PastVisit]]:
        return habits.visits_at(self._store, urls)

    def count_pages_read(self, site: str, since_ms: int, most: int) -> int:
        return habits.count_pages_read(self._store, site, since_ms, READ_S, most)

    def clicks_for(self, query_key: str) -> list[habits.PastClick]:
        return habits.clicks_for(self._store, query_key)

    def weighted(self, search: Search, features: Sequence[Features]) -> dict[str, Floats]:
        return learned_parts(self._store, search, features, self._gister)

    @cached_property
    def _emphases(self) -> dict[int, float]:
        return page_emphases(self._store)

    @cached_property
    def _muted(self) -> set[int]:
        return {page_id for page_id, emphasis in self._emphases.items() if emphasis == 0}

    @cached_property
    def _unstored(self) -> dict[int, list[Unstored]]:
        """By page, the latest visits that are waiting to be derived. Each is worked out once for each change."""
        known = self._workspace.shared(_worked_out)
        visits = {(visit.key, visit.changes): visit for visit in latest_waiting(self._store, _URGENT_VISITS)}
        latest = {key: known.get(key) or self._work_out(visit) for key, visit in visits.items()}
        known.clear()
        known.update(latest)
        by_page = defaultdict(list)
        for each in filter(None, latest.values()):
            by_page[each.visit.page_id].append(each)
        return by_page

    @cached_property
    def _latest(self) -> dict[int, list[PassageRecord]]:
        """The passages of the latest pages that the index lacks, or has in an earlier state."""
        page_ids = {
            *self._unstored,
            *(each.page_id for each in gists.unindexed_pages(self._store, "read_ms", _URGENT_PAGES)),
        }
        return {page_id: self._passages(page_id) for page_id in page_ids - self._muted}

    def _passages(self, page_id: int) -> list[PassageRecord]:
        return gists.read_passages(self._store, page_id, PASSAGES_PER_PAGE, self._unstored[page_id])

    def _work_out(self, visit: Visit) -> Unstored | None:
        try:
            return Unstored(visit, work_out(self._store, visit)[0])
        except Exception:
            # The background will fail on it too, and then tells the user.
            _log.exception("Searching without visit %d", visit.id)
            return None

    def _urgent_gists(self, waiting: Sequence[PassageRecord], search: Sequence[Gist]) -> dict[int, Gist]:
        """Terms for every passage, and vectors too for those that share the most terms with the search."""
        if not waiting:
            return {}
        outlines = [indexing.outline_of(each, self._gister) for each in waiting]
        promise = (term_cosines(outlines, search).max(axis=1) + 0.01) * [each.base_interest for each in waiting]
        lacking = [at for at in (-promise).argsort(kind="stable") if not indexing.has_vector(waiting[at])]
        likeliest = [waiting[at] for at in lacking[:_URGENT_PASSAGES]]
        made = [*outlines, *self._gister.gists(list(map(indexing.text_of, likeliest)))]
        return {each.id: gist for each, gist in zip([*waiting, *likeliest], made, strict=True)}


def _worked_out() -> dict[tuple[str, int], Unstored | None]:
    """By a visit's key and count of changes. Two threads at once can only cost each other a repeat of the work."""
    return {}
