"""Imports a file, folder or archive of wristband samples: all of it, or nothing."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import tzinfo
from pathlib import Path

from readlight.errors import ReadlightError
from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.recognition import read_samples
from readlight.sensors.wrist.samples import SignalSummary, Tally, is_valid
from readlight.sensors.wrist.sources import Progress, Source, UnknownFileError, walk
from readlight.sensors.wrist.times import DateOrder
from readlight.store.database import Store
from readlight.store.wrist import WristSample
from readlight.store.wrist_staging import add_all_or_none, staging_folder

# Reading takes about this much of an import's time, and storing the rest.
_READING_SHARE = 0.8


@dataclass(frozen=True)
class ImportReport:
    """`signals` covers every valid sample read, new or not. `time_zone` is None if no time needed one."""

    signals: dict[str, SignalSummary]
    added: int
    dropped: int
    files_read: int
    files_passed_over: int
    time_zone: str | None
    notes: list[str]


def import_samples(
    store: Store,
    path: Path,
    *,
    zone: tzinfo | None = None,
    date_order: DateOrder | None = None,
    progress: Progress = lambda _: None,
    name: str | None = None,
    dry_run: bool = False,
) -> ImportReport:
    """`name` is what the user calls the file, where `path` is only an uploaded copy.

    A dry run reads and checks everything, and adds nothing.
    """
    context = Context(staging_folder(store), zone, date_order)
    name = name or path.resolve().name
    reading = _Reading(context, name)
    sources = walk(path, context.scratch, lambda done: progress(done * _READING_SHARE), name)
    samples, added = reading.valid_samples(sources), 0
    if dry_run:
        deque(samples, maxlen=0)
    else:
        added = add_all_or_none(store, samples, lambda done: progress(_READING_SHARE + done * (1 - _READING_SHARE)))
    return ImportReport(
        signals={signal: tally.summary() for signal, tally in sorted(reading.tallies.items())},
        added=added,
        dropped=reading.dropped,
        files_read=reading.files_read,
        files_passed_over=reading.files_passed_over,
        time_zone=context.zone_used,
        notes=context.notes,
    )


class _Reading:
    def __init__(self, context: Context, name: str) -> None:
        self._context, self._name = context, name
        self.tallies: dict[str, Tally] = defaultdict(Tally)
        self.dropped = self.files_read = self.files_passed_over = 0

    def valid_samples(self, sources: Iterable[Source]) -> Iterator[WristSample]:
        reason = ""
        for source in sources:
            try:
                yield from self._valid_in(source)
                self.files_read += 1
            except UnknownFileError as error:
                if source.is_chosen:
                    raise
                self.files_passed_over += 1
                reason = reason or f" {error}"
        if not self.files_read:
            raise ReadlightError(f"{self._name} holds no file of wristband samples.{reason}")
        if not self.tallies:
            why = (
                f"all {self.dropped:,} are out of range or marked as no reading" if self.dropped else "it has no values"
            )
            raise ReadlightError(f"{self._name} holds no usable samples: {why}.")

    def _valid_in(self, source: Source) -> Iterator[WristSample]:
        for sample in read_samples(source, self._context):
            if is_valid(sample):
                self.tallies[sample.signal].add(sample)
                yield sample
            else:
                self.dropped += 1
