"""How a point that the reader looked at is shared among the words around it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from readlight.reading.viewport import Floats, WordsInView

# The pull of "no word at all", equal to that of one word 2.5 deviations away. Without it, a look at a picture or a
# sidebar would go to the nearest text, however far that is.
ELSEWHERE = 0.044
_CELLS_AT_ONCE = 1 << 16
# exp() is slow where its result is subnormal. Nothing past 13 deviations matters.
_LEAST_EXPONENT = -80.0


def gaussian_sums(view: WordsInView, points_page_px: Floats, sigmas_px: Floats, amounts: Floats) -> Floats:
    """Xu, Jiang and Lau's equations 2 and 3. Points and sigmas are rows of (x, y); each row of `amounts` is summed."""
    sums = np.zeros((len(amounts), len(view.words)))
    for part in _parts(len(points_page_px), len(view.words)):
        sums += amounts[:, part] @ np.exp(_exponents(view, points_page_px[part], sigmas_px[part], np.float64))
    return sums


def shared_sums(view: WordsInView, points_page_px: Floats, sigmas_px: Floats, amounts: Floats) -> Floats:
    """Like `gaussian_sums`, but the words share each point's amount, so that seconds stay seconds."""
    sums = np.zeros((len(amounts), len(view.words)))
    for part in _parts(len(points_page_px), len(view.words)):
        pull = _exponents(view, points_page_px[part], sigmas_px[part], np.float32)
        np.exp(np.maximum(pull, _LEAST_EXPONENT, out=pull), out=pull)
        sums += (amounts[:, part] / (pull.sum(axis=1) + ELSEWHERE)) @ pull
    return sums


def _parts(point_count: int, word_count: int) -> Iterator[slice]:
    step = max(1, _CELLS_AT_ONCE // max(1, word_count))
    return (slice(first, first + step) for first in range(0, point_count, step))


def _exponents(view: WordsInView, points: Floats, sigmas: Floats, precision: type[np.floating]) -> NDArray[np.floating]:
    points_px, scales = points.astype(precision), (0.5**0.5 / sigmas).astype(precision)
    across = (view.x_page_px.astype(precision) - points_px[:, :1]) * scales[:, :1]
    down = (view.y_page_px.astype(precision) - points_px[:, 1:]) * scales[:, 1:]
    exponents: NDArray[np.floating] = -(across * across + down * down)
    return exponents
