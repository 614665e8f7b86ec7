"""Narrows a history to the few pages that could bear on a search, so that a long one costs little more."""

from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from readlight.language.embeddings import DIMENSIONS, unpack
from readlight.language.gists import TERMS_PER_BLEND, Gist, blend, vectors_of
from readlight.ranking.default import QUERY_MEANING_WEIGHT, QUERY_TERM_WEIGHT, SKIMMED_TO_READ_S, ramp
from readlight.ranking.history import recency

SHORTLIST_PAGES = 30
_BUCKETS = 1 << 18
_RECENCY_WEIGHT = 0.2
_ROW = np.dtype(
    [
        ("page_id", np.int64),
        ("interest", np.float64),
        ("read_ms", np.int64),
        ("buckets", np.int32, TERMS_PER_BLEND),
        ("weights", np.float32, TERMS_PER_BLEND),
    ]
)


class PageIndex:
    """One gist a page, in arrays. Not safe to share between threads."""

    def __init__(self) -> None:
        self._row_of: dict[int, int] = {}
        self._rows = np.zeros(0, _ROW)
        self._vectors = np.zeros((0, DIMENSIONS), np.float32)

    @property
    def pages(self) -> NDArray[np.void]:
        """Each page's `page_id`, `interest` and `read_ms`, in the order of `likeness`."""
        return self._rows[: len(self._row_of)]

    def put(self, page_id: int, gist: Gist, interest: float, read_ms: int) -> None:
        row = self._row_of.setdefault(page_id, len(self._row_of))
        if row == len(self._rows):
            spare = max(64, row // 2)
            self._rows = np.concatenate([self._rows, np.zeros(spare, _ROW)])
            self._vectors = np.concatenate([self._vectors, np.zeros((spare, DIMENSIONS), np.float32)])
        terms = gist.unpacked_terms()
        self._rows[row] = page_id, interest, read_ms, 0, 0
        self._rows["buckets"][row, : len(terms)] = terms["key"] % _BUCKETS
        self._rows["weights"][row, : len(terms)] = terms["weight"]
        self._vectors[row] = unpack(gist.vector)

    def remove(self, page_id: int) -> None:
        row = self._row_of.pop(page_id, None)
        last = len(self._row_of)
        if row is not None and row != last:
            self._rows[row], self._vectors[row] = self._rows[last], self._vectors[last]
            self._row_of[int(self._rows["page_id"][row])] = row

    def shortlist(self, query: Gist, results: Sequence[Gist], now_ms: int, skip: Collection[int] = ()) -> list[int]:
        """A rough version of the default ranker's fit, on whole pages. Best first."""
        pages = self.pages
        cosines = vectors_of([query, *results]) @ self._vectors[: len(pages)].T
        fit = cosines[1:].max(axis=0, initial=0) + QUERY_MEANING_WEIGHT * cosines[0]
        # A query term counts by its presence, and the results' terms by their cosine.
        wanted = _spread(query) ** 2
        fit += QUERY_TERM_WEIGHT * wanted.take(pages["buckets"]).sum(axis=1)
        fit += self._term_cosines(blend(results, [1.0] * len(results)))
        fit += _RECENCY_WEIGHT * recency(pages["read_ms"], now_ms)
        fit *= ramp(pages["interest"], *SKIMMED_TO_READ_S) * ~np.isin(pages["page_id"], list(skip))
        best = np.argsort(-fit)[:SHORTLIST_PAGES]
        return [int(page_id) for page_id in pages["page_id"][best[fit[best] > 0]]]

    def likeness(self, gist: Gist) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """Every page's sentence cosine and term cosine with the gist."""
        return self._vectors[: len(self.pages)] @ vectors_of([gist])[0], self._term_cosines(gist)

    def pages_since(self, read_ms: int) -> int:
        return max(0, int(np.count_nonzero(self.pages["read_ms"] >= read_ms)) - 1)

    def _term_cosines(self, gist: Gist) -> NDArray[np.float32]:
        cosines: NDArray[np.float32] = np.einsum(
            "ij,ij->i", _spread(gist).take(self.pages["buckets"]), self.pages["weights"]
        )
        return cosines


def _spread(gist: Gist) -> NDArray[np.float32]:
    weights, terms = np.zeros(_BUCKETS, np.float32), gist.unpacked_terms()
    weights[terms["key"] % _BUCKETS] = terms["weight"]
    return weights
