"""Narrows a history to the few pages that could bear on a search, so that a long one costs little more."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from readlight.language.embeddings import DIMENSIONS, are_bridged, bridge_factors, unpack
from readlight.language.gists import TERMS_PER_BLEND, Gist, blend, bridged_of, vectors_of
from readlight.language.terms import TERM
from readlight.ranking.history import recency
from readlight.ranking.reading import QUERY_WEIGHT, trust_in
from readlight.store.gists import PageGist

SHORTLIST_PAGES = 20
_LONGLIST_PAGES = 500
_BUCKETS = 1 << 18
_RECENCY_WEIGHT = 0.2
_ROW = np.dtype(
    [("page_id", np.int64), ("interest", np.float64), ("read_ms", np.int64), ("is_bridged", np.bool_)], align=True
)


class PageIndex:
    """One gist a page, in arrays. Not safe to share between threads."""

    def __init__(self) -> None:
        self.dropped_before_ms = 0
        self._row_of: dict[int, int] = {}
        self._rows = np.zeros(0, _ROW)
        self._vectors = np.zeros((0, DIMENSIONS), np.float32)
        self._buckets = np.zeros((0, TERMS_PER_BLEND), np.intp)
        self._weights = np.zeros((0, TERMS_PER_BLEND), np.float32)

    def __contains__(self, page_id: int) -> bool:
        return page_id in self._row_of

    @property
    def pages(self) -> NDArray[np.void]:
        """Each page's `page_id`, `interest` and `read_ms`, in the order of `similarity`."""
        return self._rows[: len(self._row_of)]

    @property
    def has_other_languages(self) -> bool:
        return bool(self.pages["is_bridged"].any())

    def copy(self) -> "PageIndex":
        other = PageIndex()
        other._row_of, other._columns = dict(self._row_of), [each[: len(self._row_of)].copy() for each in self._columns]
        other.dropped_before_ms = self.dropped_before_ms
        return other

    def put(self, page_id: int, gist: Gist, interest: float, read_ms: int) -> None:
        self.put_all([PageGist(page_id, interest, read_ms, gist.vector, gist.terms)])

    def put_all(self, pages: Sequence[PageGist]) -> None:
        if not pages:
            return
        rows = [self._row_of.setdefault(page.page_id, len(self._row_of)) for page in pages]
        if (lacking := len(self._row_of) - len(self._rows)) > 0:
            spare = lacking + max(64, len(self._rows) // 4)
            self._columns = [np.concatenate([a, np.zeros((spare, *a.shape[1:]), a.dtype)]) for a in self._columns]
        packed = b"".join(page.vector for page in pages)
        terms = np.frombuffer(
            b"".join(page.terms.ljust(TERMS_PER_BLEND * TERM.itemsize, b"\0") for page in pages), TERM
        )
        self._rows[rows] = [(*page[:3], flag) for page, flag in zip(pages, are_bridged(packed).tolist(), strict=True)]
        self._vectors[rows] = unpack(packed)
        self._buckets[rows] = terms["key"].reshape(len(pages), -1) % _BUCKETS
        self._weights[rows] = terms["weight"].reshape(len(pages), -1)

    def remove(self, page_id: int) -> None:
        row = self._row_of.pop(page_id, None)
        last = len(self._row_of)
        if row is not None and row != last:
            for column in self._columns:
                column[row] = column[last]
            self._row_of[int(self._rows["page_id"][row])] = row

    def drop_before(self, read_ms: int) -> None:
        self.dropped_before_ms = max(self.dropped_before_ms, read_ms)
        for page_id in self.pages["page_id"][self.pages["read_ms"] < read_ms].tolist():
            self.remove(page_id)

    def shortlist(self, query: Gist, results: Sequence[Gist], now_ms: int, skip: Collection[int] = ()) -> list[int]:
        """Best first."""
        return list(self.best_fits(query, results, now_ms, skip))

    def best_fits(self, query: Gist, results: Sequence[Gist], now_ms: int, skip: Collection[int]) -> dict[int, float]:
        """By page, a rough version of the default ranker's fit, on whole pages. Best first."""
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
        best = best[fit[best] > 0]
        return dict(zip(pages["page_id"][rows[best]].tolist(), fit[best].tolist(), strict=True))

    def similarity(self, gists: Sequence[Gist]) -> tuple[NDArray[np.float32], NDArray[np.float64]]:
        """Every page's sentence cosine and term cosine with each gist, in a column for each."""
        count = len(self._row_of)
        is_wanted = np.zeros(_BUCKETS, np.bool_)
        for gist in gists:
            is_wanted[gist.unpacked_terms()["key"] % _BUCKETS] = True
        shared = np.flatnonzero(is_wanted.take(self._buckets[:count]))
        rows, buckets, weights = shared // TERMS_PER_BLEND, self._buckets.take(shared), self._weights.take(shared)
        term_cosines = [np.bincount(rows, _spread(gist).take(buckets) * weights, count) for gist in gists]
        return self._cosines(slice(count), gists), np.array(term_cosines, np.float64).T

    def pages_since(self, read_ms: int) -> int:
        return max(0, int(np.count_nonzero(self.pages["read_ms"] >= read_ms)) - 1)

    @property
    def _columns(self) -> list[NDArray[Any]]:
        return [self._rows, self._vectors, self._buckets, self._weights]

    @_columns.setter
    def _columns(self, columns: list[NDArray[Any]]) -> None:
        self._rows, self._vectors, self._buckets, self._weights = columns

    def _cosines(self, rows: slice | NDArray[np.intp], gists: Sequence[Gist]) -> NDArray[np.float32]:
        factors = bridge_factors(self._rows["is_bridged"][rows], bridged_of(gists))
        return self._vectors[rows] @ vectors_of(gists).T * factors

    def _term_cosines(self, spread: NDArray[np.float32]) -> NDArray[np.float32]:
        count = len(self._row_of)
        cosines: NDArray[np.float32] = np.einsum("ij,ij->i", spread.take(self._buckets[:count]), self._weights[:count])
        return cosines


def _highest(values: NDArray[np.floating], count: int) -> NDArray[np.intp]:
    rows = np.argpartition(-values, count)[:count] if len(values) > count else np.arange(len(values))
    return rows[np.argsort(-values[rows], kind="stable")]


def _spread(gist: Gist) -> NDArray[np.float32]:
    """The gist's term weights, laid out by bucket."""
    weights, terms = np.zeros(_BUCKETS, np.float32), gist.unpacked_terms()
    weights[terms["key"] % _BUCKETS] = terms["weight"]
    return weights
