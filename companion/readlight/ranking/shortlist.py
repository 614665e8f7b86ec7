"""Narrows a history to the few pages that could bear on a search, so that a long one costs little more."""

from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from readlight.language.embeddings import DIMENSIONS, are_bridged, bridge_factors, unpack
from readlight.language.gists import TERMS_PER_BLEND, Gist, blend, bridged_of, vectors_of
from readlight.language.terms import TERM
from readlight.ranking.history import recency
from readlight.ranking.reading import QUERY_WEIGHT, trust_in

SHORTLIST_PAGES = 20
_LONGLIST_PAGES = 500
_BUCKETS = 1 << 18
_RECENCY_WEIGHT = 0.2
_ROW = np.dtype(
    [
        ("page_id", np.int64),
        ("interest", np.float64),
        ("read_ms", np.int64),
        ("is_bridged", np.bool_),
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

    @property
    def has_other_languages(self) -> bool:
        return bool(self.pages["is_bridged"].any())

    def copy(self) -> "PageIndex":
        other = PageIndex()
        other._row_of, other._rows, other._vectors = dict(self._row_of), self._rows.copy(), self._vectors.copy()
        return other

    def put(self, page_id: int, gist: Gist, interest: float, read_ms: int) -> None:
        row = self._row_of.setdefault(page_id, len(self._row_of))
        if row == len(self._rows):
            spare = max(64, row // 2)
            self._rows = np.concatenate([self._rows, np.zeros(spare, _ROW)])
            self._vectors = np.concatenate([self._vectors, np.zeros((spare, DIMENSIONS), np.float32)])
        terms = np.frombuffer(gist.terms.ljust(TERMS_PER_BLEND * TERM.itemsize, b"\0"), TERM)
        self._rows[row] = (
            page_id,
            interest,
            read_ms,
            are_bridged(gist.vector)[0],
            terms["key"] % _BUCKETS,
            terms["weight"],
        )
        self._vectors[row] = unpack(gist.vector)

    def remove(self, page_id: int) -> None:
        row = self._row_of.pop(page_id, None)
        last = len(self._row_of)
        if row is not None and row != last:
            self._rows[row], self._vectors[row] = self._rows[last], self._vectors[last]
            self._row_of[int(self._rows["page_id"][row])] = row

    def shortlist(self, query: Gist, results: Sequence[Gist], now_ms: int, skip: Collection[int] = ()) -> list[int]:
        """A rough version of the default ranker's fit, on whole pages. Best first."""
        pages, together = self.pages, blend(results, [1.0] * len(results))
        fit = self._term_cosines(_spread(together) + _spread(query))
        fit += _RECENCY_WEIGHT * recency(pages["read_ms"], now_ms)
        trust = trust_in(pages["interest"]) * ~np.isin(pages["page_id"], list(skip))
        # All pages meet the results' mean, in one pass. Only the best of them meet each result.
        rough = self._vectors[: len(pages)] @ ([1, QUERY_WEIGHT] @ vectors_of([together, query])).astype(np.float32)
        rough = fit + rough * bridge_factors(pages["is_bridged"], bridged_of([together]))[:, 0]
        rows = _highest(rough * trust, _LONGLIST_PAGES)
        cosines = self._cosines(rows, [query, *results])
        fit = (fit[rows] + cosines[:, 1:].max(axis=1, initial=0) + QUERY_WEIGHT * cosines[:, 0]) * trust[rows]
        best = _highest(fit, SHORTLIST_PAGES)
        return [int(page_id) for page_id in pages["page_id"][rows[best[fit[best] > 0]]]]

    def likeness(self, gist: Gist) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """Every page's sentence cosine and term cosine with the gist."""
        return self._cosines(slice(len(self.pages)), [gist])[:, 0], self._term_cosines(_spread(gist))

    def pages_since(self, read_ms: int) -> int:
        return max(0, int(np.count_nonzero(self.pages["read_ms"] >= read_ms)) - 1)

    def _cosines(self, rows: slice | NDArray[np.intp], gists: Sequence[Gist]) -> NDArray[np.float32]:
        factors = bridge_factors(self._rows["is_bridged"][rows], bridged_of(gists))
        return self._vectors[rows] @ vectors_of(gists).T * factors

    def _term_cosines(self, spread: NDArray[np.float32]) -> NDArray[np.float32]:
        cosines: NDArray[np.float32] = np.einsum("ij,ij->i", spread.take(self.pages["buckets"]), self.pages["weights"])
        return cosines


def _highest(values: NDArray[np.floating], count: int) -> NDArray[np.intp]:
    rows = np.argpartition(-values, count)[:count] if len(values) > count else np.arange(len(values))
    return rows[np.argsort(-values[rows], kind="stable")]


def _spread(gist: Gist) -> NDArray[np.float32]:
    """The gist's term weights, laid out by bucket."""
    weights, terms = np.zeros(_BUCKETS, np.float32), gist.unpacked_terms()
    weights[terms["key"] % _BUCKETS] = terms["weight"]
    return weights
