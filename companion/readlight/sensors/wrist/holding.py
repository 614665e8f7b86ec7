"""Holds samples back: a file's until it has proved whole, and fallbacks until all the files are read."""

import pickle
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Generic, TypeVar

from readlight.sensors.wrist.samples import Fallback
from readlight.store.wrist import WristSample

T = TypeVar("T")

_BATCH = 20_000
_MINUTES_A_DAY = 1440


class Spool(Generic[T]):
    """A list that is filled and then read once, in bounded memory."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._batches = 0
        self._latest: list[T] = []

    def add(self, item: T) -> None:
        self._latest.append(item)
        if len(self._latest) == _BATCH:
            pickle.dump(self._latest, self._file)
            self._batches, self._latest = self._batches + 1, []

    def __iter__(self) -> Iterator[T]:
        self._file.seek(0)
        for _ in range(self._batches):
            yield from pickle.load(self._file)
        yield from self._latest


@contextmanager
def spool(scratch: Path, _item_type: type[T]) -> Iterator[Spool[T]]:
    """Its file has no name, so nothing else can write to it and a killed import leaves nothing."""
    with tempfile.SpooledTemporaryFile(1, dir=str(scratch)) as file:
        yield Spool(file)


class Coverage:
    """The minutes in which each signal has a sample, as one bit each."""

    def __init__(self) -> None:
        self._days: dict[tuple[str, int], int] = defaultdict(int)

    def add(self, sample: WristSample) -> None:
        day, minute = divmod(sample.t_ms // 60_000, _MINUTES_A_DAY)
        self._days[sample.signal, day] |= 1 << minute

    def covers(self, fallback: Fallback) -> bool:
        signal, start_ms = fallback.sample[:2]
        minutes = range(start_ms // 60_000, (start_ms + fallback.span_ms - 1) // 60_000 + 1)
        return any(self._days.get((signal, m // _MINUTES_A_DAY), 0) >> m % _MINUTES_A_DAY & 1 for m in minutes)
