"""Pages that were read too long ago to be in the index in memory. The words of a query bring them back."""

from collections.abc import Iterator
from itertools import islice

from readlight.language.folding import fold
from readlight.language.frequencies import guess_language
from readlight.language.terms import split_words, word_weights
from readlight.ranking.shortlist import PageIndex
from readlight.store import gists
from readlight.store.database import Store
from readlight.store.word_index import Phrase, pages_with_all

_PAGES_PER_QUERY = 100
_WORDS_PER_QUERY = 2
_PAGES_AT_ONCE = 5_000


def older_pages_for(store: Store, latest: PageIndex, query: str) -> PageIndex:
    """The most recent of those that have the query's rarest words."""
    index = PageIndex()
    if latest.dropped_before_ms:
        words = split_words(query)
        weights = word_weights(words, guess_language(words))
        rarest = sorted(weights, key=weights.__getitem__, reverse=True)[:_WORDS_PER_QUERY]
        if phrases := [Phrase(tuple(folded[:1])) for folded in map(fold, rarest) if folded]:
            found = (page_id for page_id in pages_with_all(store, phrases) if page_id not in latest)
            index.put_all(gists.page_gists_of(store, list(islice(found, _PAGES_PER_QUERY))))
    return index


def all_older_pages(store: Store, before_ms: int) -> Iterator[PageIndex]:
    """A few thousand at a time."""
    page_ids = gists.pages_read_before(store, before_ms)
    for first in range(0, len(page_ids), _PAGES_AT_ONCE):
        index = PageIndex()
        index.put_all(gists.page_gists_of(store, page_ids[first : first + _PAGES_AT_ONCE]))
        yield index
