"""History search as Kelly and Jones published it (section 4.3): BM25 on content and context, plus the static score."""

import heapq
import math
from collections import defaultdict
from collections.abc import Mapping

from readlight.memory.context import Context
from readlight.memory.query import Query
from readlight.memory.static_scores import static_scores
from readlight.store import history, word_index
from readlight.store.database import Store

# Section 4.2.
K, B = 1.5, 1.0
RESCORED = 1_000


def bm25(frequency: int, relative_length: float, pages_with: int, pages: int) -> float:
    """Of one term in one page. The paper does not give its IDF, so this is Lucene's, on which it was built."""
    idf = math.log(1 + (pages - pages_with + 0.5) / (pages_with + 0.5))
    return idf * frequency * (K + 1) / (frequency + K * (1 - B + B * relative_length))


def retrieve(store: Store, query: Query, *, with_context: bool = True) -> dict[int, float]:
    """The best pages with their scores, in order. Among equals, the one first visited last."""
    scores = _content_scores(store, query)
    if with_context and query.fields:
        context = Context.look_up(store, query.fields, word_index.count_indexed(store))
        matching = [pages for pages, _ in context.pages_by_field]
        for periods in filter(None, [context.periods, *([period] for period in context.periods)]):
            matching.append(history.pages_visited_in(store, periods, RESCORED, ()))
        recalled = context.recall(store, set(scores).union(*matching))
        scores = {page_id: scores.get(page_id, 0) + each.score for page_id, each in recalled.items()}
    scores = {page_id: scores[page_id] for page_id in history.page_names(store, scores)}
    return _best(scores)


def published_scores(store: Store, query: Query) -> dict[int, float]:
    """In order."""
    scores = retrieve(store, query)
    static = static_scores(store, query.text, scores)
    return _best({page_id: score + static.get(page_id, 0) for page_id, score in scores.items()})


def _content_scores(store: Store, query: Query) -> dict[int, float]:
    """FTS5's own BM25 has a fixed k and b, so the words are counted in its marked text."""
    scores: dict[int, float] = defaultdict(float)
    pages, mean_words = word_index.count_indexed(store), word_index.mean_words(store)
    for term in query.terms:
        counted = {}
        found = list(word_index.pages_with_all(store, [term]))
        for at in range(0, len(found), RESCORED):
            for page_id, (_, title, body) in word_index.marked_pages(store, [term], found[at : at + RESCORED]).items():
                if frequency := (text := f"{title} {body}").count(word_index.MARK_START):
                    counted[page_id] = frequency, len(text.split()) / mean_words
        for page_id, counts in counted.items():
            scores[page_id] += bm25(*counts, len(counted), pages)
    return scores


def _best(scores: Mapping[int, float]) -> dict[int, float]:
    return dict(heapq.nlargest(RESCORED, scores.items(), key=lambda each: each[::-1]))
