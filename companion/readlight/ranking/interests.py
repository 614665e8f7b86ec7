"""The history as a short list of named topics, which the user can turn up, turn down or delete."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from readlight.clock import now_ms
from readlight.errors import ReadlightError
from readlight.language.frequencies import guess_language
from readlight.language.gists import Gist
from readlight.language.terms import has_unspaced_script, split_words, term_key, word_weights
from readlight.ranking.history import recency
from readlight.ranking.indexing import current_index
from readlight.ranking.older import all_older_pages
from readlight.ranking.reading import weigh_interest
from readlight.ranking.shortlist import PageIndex
from readlight.store.corrections import page_emphases, set_emphasis
from readlight.store.database import Store
from readlight.store.gists import PageGist, most_read_texts, page_gists_of, page_title
from readlight.workspace import Workspace

MAX_INTERESTS = 60
_SAME_TOPIC_COSINE = 0.45
_SAME_TOPIC_TERM_COSINE = 0.25
_SEEDS_AT_ONCE = 24
_LABEL_PAGES = 3
_LABEL_WORDS = 3


class Interest(Struct, frozen=True):
    """`weight` is a share of the strongest interest's. `id` is its strongest page's, and `titles` begin with that."""

    id: int
    label: str
    weight: float
    emphasis: float
    page_count: int
    titles: list[str]


def strongest_interests(workspace: Workspace, count: int) -> list[Interest]:
    store = workspace.store
    emphases = page_emphases(store)
    topics = [(weight * emphases.get(pages[0], 1), pages) for weight, pages in _topics(workspace)]
    topics.sort(key=lambda topic: -topic[0])
    return [
        Interest(
            pages[0],
            _label(store, pages[:_LABEL_PAGES]),
            weight / topics[0][0],
            emphases.get(pages[0], 1),
            len(pages),
            [page_title(store, page_id) for page_id in pages[:_LABEL_PAGES]],
        )
        for weight, pages in topics[:count]
    ]


def emphasise(workspace: Workspace, interest_id: int, emphasis: float) -> None:
    """Sets how much the interest's pages count, however old. Pages read later start at 1."""
    pages = next((pages for _, pages in _topics(workspace) if interest_id in pages), None)
    if pages is None:
        raise ReadlightError("That interest is no longer in the list. Reload the page.")
    store, emphases = workspace.store, page_emphases(workspace.store)
    with current_index(workspace) as latest:
        older = all_older_pages(store, latest.dropped_before_ms)
    for index in older:
        for is_alike in _are_alike(index, page_gists_of(store, pages[:1])):
            pages += [each for each in index.pages["page_id"][is_alike].tolist() if emphases.get(each) != 0]
    set_emphasis(store, pages, emphasis)


def _topics(workspace: Workspace) -> list[tuple[float, list[int]]]:
    """Each topic's weight and pages. The strongest page not yet placed gathers all those like it."""
    muted = [page_id for page_id, emphasis in page_emphases(workspace.store).items() if emphasis == 0]
    topics: list[tuple[float, list[int]]] = []
    with current_index(workspace) as shared:
        index = shared.copy()
    page_ids, weights = index.pages["page_id"], weigh_interest(index.pages["interest"])
    weights *= recency(index.pages["read_ms"], now_ms()) * ~np.isin(page_ids, muted)
    while weights.any() and len(topics) < MAX_INTERESTS:
        strongest = np.argsort(-weights, kind="stable")[: min(_SEEDS_AT_ONCE, np.count_nonzero(weights))]
        known = {page.page_id: page for page in page_gists_of(workspace.store, page_ids[strongest].tolist())}
        seeds = [seed for seed in strongest.tolist() if page_ids[seed] in known]
        for seed, is_alike in zip(seeds, _are_alike(index, [known[page_ids[seed]] for seed in seeds]), strict=True):
            if weights[seed] and len(topics) < MAX_INTERESTS:
                is_alike[seed] = True
                rows = np.flatnonzero(is_alike & (weights > 0))
                rows = rows[np.argsort(-weights[rows], kind="stable")]
                topics.append((float(weights[rows].sum()), page_ids[rows].tolist()))
                weights[rows] = 0
        weights[strongest] = 0
    return topics


def _are_alike(index: PageIndex, pages: Sequence[PageGist]) -> list[NDArray[np.bool_]]:
    """For each of `pages`, which of the index's are on its topic."""
    if not pages:
        return []
    cosines, term_cosines = index.likeness([Gist(page.vector, page.terms) for page in pages])
    return list(((cosines >= _SAME_TOPIC_COSINE) | (term_cosines >= _SAME_TOPIC_TERM_COSINE)).T)


def _label(store: Store, page_ids: Sequence[int]) -> str:
    """The words that recur in the titles and the most read passages. Where words are not spaced, the first title."""
    titles = [page_title(store, page_id) for page_id in page_ids]
    texts = [*titles, *titles]
    for page_id in page_ids:
        texts += most_read_texts(store, page_id, 5)
    words = split_words(" ".join(texts))
    language = guess_language(words)
    uses = Counter(term_key(word, language) for word in words)
    weights = word_weights(words, language)
    chosen: dict[int, str] = {}
    for word in sorted(weights, key=lambda word: -weights[word] * uses[term_key(word, language)]):
        if len(chosen) < _LABEL_WORDS:
            chosen.setdefault(term_key(word, language), word)
    label = ", ".join(chosen.values())
    return label if label and not has_unspaced_script(label) else titles[0][:60]
