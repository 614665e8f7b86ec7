"""How a point that the reader looked at is shared among the words around it."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from readlight.reading.viewport import Floats, Indices, WordsInView

# The pull of "no word at all", equal to that of one word 2.5 deviations away. Without it, a look at a picture or a
# sidebar would go to the nearest text, however far that is.
ELSEWHERE = 0.044
_CELLS_AT_ONCE = 1 << 16
# exp() is slow where its result is subnormal. Nothing past 11 deviations matters.
_LEAST_EXPONENT = -60.0


def gaussian_sums(view: WordsInView, points_page_px: Floats, sigmas_px: Floats, amounts: Floats) -> Floats:
    """Xu, Jiang and Lau's equations 2 and 3. Points and sigmas are rows of (x, y); each row of `amounts` is summed."""
    sums = np.zeros((len(amounts), len(view.words)))
    for part, exponents in _exponents(view, points_page_px, sigmas_px, np.float64):
        sums += amounts[:, part] @ np.exp(exponents, out=exponents)
    return sums


def shared_sums(
    view: WordsInView, weights: Floats, points_page_px: Floats, sigmas_px: Floats, amounts: Floats
) -> Floats:
    """Like `gaussian_sums`, but the words share each point's amount, so that seconds stay seconds.

    `weights` says how likely each word is to be looked at, about 1 for a usual one.
    """
    sums = np.zeros((len(amounts), len(view.words)))
    for part, pull in _exponents(view, points_page_px, sigmas_px, np.float32):
        np.exp(np.maximum(pull, _LEAST_EXPONENT, out=pull), out=pull)
        sums += (amounts[:, part] / (pull @ weights.astype(np.float32) + ELSEWHERE)).astype(np.float32) @ pull
    return sums * weights


def runs_by_viewport(shown: Indices, viewport_count: int) -> Iterator[slice]:
    """For each viewport, its run of the points. `shown` gives the viewport of each point, in order."""
    firsts = np.searchsorted(shown, np.arange(viewport_count + 1)).tolist()
    return (slice(first, last) for first, last in pairwise(firsts))


class WordTotals:
    """Rows of sums for each word, which stay unspecified until the word has been on screen."""

    def __init__(self, rows: int, word_count: int) -> None:
        self._sums = list(np.zeros((rows, word_count)))
        self._seen = np.zeros(word_count, bool)

    def add(self, words: Indices, sums: Floats) -> None:
        self._seen[words] = True
        for row, total in enumerate(self._sums):
            # A word that is broken over two lines has two boxes, and `total[words] +=` would count only one.
            np.add.at(total, words, sums[row])

    def specified(self) -> Floats:
        return np.where(self._seen, self._sums, np.nan)


def _exponents(
    view: WordsInView, points_page_px: Floats, sigmas_px: Floats, precision: type[np.floating]
) -> Iterator[tuple[slice, NDArray[np.floating]]]:
    """The exponent of equation 2 for each point and word, a few points at a time to bound memory."""
    step = max(1, _CELLS_AT_ONCE // max(1, len(view.words)))
    for first in range(0, len(points_page_px), step):
        part = slice(first, first + step)
        points, scales = points_page_px[part].astype(precision), (0.5**0.5 / sigmas_px[part]).astype(precision)
        across = view.x_page_px.astype(precision) - points[:, :1]
        down = view.y_page_px.astype(precision) - points[:, 1:]
        across *= scales[:, :1]
        down *= scales[:, 1:]
        across *= -across
        across -= np.square(down, out=down)
        yield part, across
