"""How alike two texts are: the cosine of their sentence vectors, and a little for the terms that they share."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from readlight.language.gists import NO_VECTOR, Gist, cosines, term_cosines
from readlight.ranking.features import Floats

TERM_WEIGHT = 0.2


def similarities(rows: Sequence[Gist], columns: Sequence[Gist], query: Gist | None = None) -> Floats:
    """The query's terms are left out: every sense of it has them."""
    return similarities_with_terms(rows, columns, term_cosines(rows, columns, without=query))


def similarities_with_terms(rows: Sequence[Gist], columns: Sequence[Gist], terms: NDArray[np.floating]) -> Floats:
    """With each pair's term cosine given. Where a text has no vector, the root of that stands in for the cosine."""
    meaning = np.where(np.outer(_has_vector(rows), _has_vector(columns)), cosines(rows, columns), np.sqrt(terms))
    return np.asarray(meaning + TERM_WEIGHT * terms, np.float64)


def ramp(values: ArrayLike, low: ArrayLike, high: ArrayLike) -> Floats:
    """0 up to `low`, 1 from `high`, and a straight line between."""
    shares: Floats = np.clip(
        np.subtract(values, low, dtype=np.float64) / np.maximum(np.subtract(high, low), 1e-9), 0, 1
    )
    return shares


def _has_vector(gists: Sequence[Gist]) -> NDArray[np.bool_]:
    return np.array([gist.vector != NO_VECTOR for gist in gists], np.bool_)
