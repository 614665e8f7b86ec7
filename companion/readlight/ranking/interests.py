"""The history as a short list of named topics, which the user can turn up, turn down or delete."""

from collections.abc import Sequence

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from readlight.clock import now_ms
from readlight.errors import ReadlightError
from readlight.language.gists import Gist
from readlight.language.keyphrases import Source, name_groups
from readlight.ranking.history import recency
from readlight.ranking.indexing import current_index
from readlight.ranking.older import all_older_pages
from readlight.ranking.reading import weigh_interest
from readlight.ranking.shortlist import PageIndex
from readlight.store.corrections import page_emphases, set_emphasis
from readlight.store.database import Store
from readlight.store.gists import PageGist, most_read_texts, page_gists_of, page_title
from readlight.store.history import page_names
from readlight.workspace import Workspace

MAX_INTERESTS = 60
_SAME_TOPIC_COSINE = 0.45
_SAME_TOPIC_TERM_COSINE = 0.25
_SEEDS_AT_ONCE = 24
_SHOWN_TITLES = 3
_NAMING_PAGES = 5
_NAMING_PASSAGES = 5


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
    found = [(weight * emphases.get(pages[0], 1), pages) for weight, pages in _topics(workspace)]
    topics = sorted(found, key=lambda topic: -topic[0])[:count]
    # In the order found, so that turning a topic up or down does not hand its name to another.
    named = [pages for _, pages in sorted(topics, key=found.index)]
    names = name_groups([[_source(store, page_id) for page_id in pages[:_NAMING_PAGES]] for pages in named])
    return [
        Interest(
            pages[0],
            names[named.index(pages)],
            weight / topics[0][0],
            emphases.get(pages[0], 1),
            len(pages),
            [page_title(store, page_id) for page_id in pages[:_SHOWN_TITLES]],
        )
        for weight, pages in topics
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
    cosines, term_cosines = index.similarity([Gist(page.vector, page.terms) for page in pages])
    return list(((cosines >= _SAME_TOPIC_COSINE) | (term_cosines >= _SAME_TOPIC_TERM_COSINE)).T)


def _source(store: Store, page_id: int) -> Source:
    _, site, title = page_names(store, [page_id]).get(page_id, ("", "", ""))
    return Source(title, site, most_read_texts(store, page_id, _NAMING_PASSAGES))
