"""The feature step: workers measure batches of people, and then pool partitions of keys.

There are as many partitions as batches, so a job is of the same size in a panel of any size. Between the two halves
the sums wait in a private temporary folder.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from pathlib import Path
from tempfile import gettempdir

import msgspec
import numpy as np

from readlight.ranking.heart_rate import AGGREGATIONS, Aggregation, Key
from readlight.scratch import scratch_folder
from readlight.studies.panel.measuring import SUMS, JudgedSearch, Measured, measure
from readlight.studies.panel.members import FOLDS, Member
from readlight.studies.panel.pooling import Aggregates, pool
from readlight.studies.panel.workers import Workers

PEOPLE_PER_BATCH = 20
# Training holds its searches in memory. This many come to the ten million results that the paper trained on.
MOST_JUDGED_SEARCHES = 1_000_000

_Name = tuple[int, Aggregation, Key]


@dataclass(frozen=True)
class Features:
    aggregates: dict[Aggregation, Aggregates]
    searches: list[JudgedSearch]


def batches_of(members: Sequence[Member]) -> list[list[Member]]:
    by_bundle = [list(group) for _, group in groupby(members, key=lambda member: member.bundle)]
    return [group[at : at + PEOPLE_PER_BATCH] for group in by_bundle for at in range(0, len(group), PEOPLE_PER_BATCH)]


def compute_features(
    members: Sequence[Member], least_people: int, workers: Workers, advance: Callable[[float], None] = lambda _: None
) -> Features:
    """The same to the last bit on any workers, since sums are added in the order of the members."""
    batches, searches_each = batches_of(members), max(MOST_JUDGED_SEARCHES // len(members), 1)
    in_fold = Counter(member.fold for member in members)
    fold_sizes = [in_fold[fold] for fold in range(FOLDS)]
    searches = []
    with scratch_folder(Path(gettempdir())) as folder:
        partitions = _Partitions(folder, len(batches))
        measuring = workers.run(partial(measure, batch, searches_each) for batch in batches)
        for batch, measured in zip(batches, measuring, strict=True):
            partitions.add(measured)
            searches += measured.searches
            advance(len(batch))
        pooled = list(workers.run(partial(_pool_partition, *each, fold_sizes, least_people) for each in partitions))
    return Features({by: Aggregates.joined([part[by] for part in pooled]) for by in AGGREGATIONS}, searches)


class _Partitions:
    """All that anyone observed under one key lands in the same partition."""

    def __init__(self, folder: Path, count: int) -> None:
        self._files = [(folder / f"{number}.sums", folder / f"{number}.names") for number in range(count)]

    def add(self, measured: Measured) -> None:
        count = len(self._files)
        names: list[list[_Name]] = [[] for _ in range(count)]
        for digest, (by, key) in measured.names.items():
            names[digest % count].append((digest, by, key))
        numbers = (measured.sums["digest"] % count).astype(np.intp)
        ends = np.cumsum(np.bincount(numbers, minlength=count))
        sums = np.split(measured.sums[np.argsort(numbers, kind="stable")], ends[:-1])
        for (sums_path, names_path), its_sums, its_names in zip(self._files, sums, names, strict=True):
            with sums_path.open("ab") as sums_file, names_path.open("ab") as names_file:
                sums_file.write(its_sums.tobytes())
                names_file.write(msgspec.json.Encoder().encode_lines(its_names))

    def __iter__(self) -> Iterator[tuple[bytes, bytes]]:
        return ((sums.read_bytes(), names.read_bytes()) for sums, names in self._files)


def _pool_partition(
    sums: bytes, names: bytes, fold_sizes: Sequence[int], least_people: int
) -> dict[Aggregation, Aggregates]:
    keys: dict[Aggregation, dict[int, Key]] = {by: {} for by in AGGREGATIONS}
    for digest, by, key in msgspec.json.Decoder(_Name).decode_lines(names):
        keys[by][digest] = key
    return {by: pool(np.frombuffer(sums, SUMS), keys[by], fold_sizes, least_people) for by in AGGREGATIONS}
