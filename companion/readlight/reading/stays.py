"""Tells reading from a glance."""

from collections.abc import Collection
from typing import NamedTuple

# Up to the first a page was only glanced at, and from the second it was read.
GLANCE_S, READ_S = 3.0, 15.0


class Stay(NamedTuple):
    end_ms: int
    seconds: float


def last_read_ms(stays: Collection[Stay]) -> int | None:
    """The end of the latest stay that was long enough for reading or, failing that, of the longest."""
    return max(stays, key=lambda stay: (min(stay.seconds, READ_S), stay.end_ms)).end_ms if stays else None
