"""Imports a file, folder or archive of wristband samples. Each file goes in whole or not at all."""

from collections import defaultdict, deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import tzinfo
from itertools import islice
from pathlib import Path

from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.sensors.wrist.choices import ROLES, Choice, ChoiceError, NamedColumn
from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats.table import MAX_COLUMNS
from readlight.sensors.wrist.holding import Coverage, Spool, spool
from readlight.sensors.wrist.recognition import read_samples
from readlight.sensors.wrist.samples import Fallback, SignalSummary, Tally, is_valid
from readlight.sensors.wrist.sources import LimitError, Progress, Source, UnknownFileError, walk
from readlight.sensors.wrist.times import DateOrder
from readlight.store.database import Store
from readlight.store.wrist import WristSample
from readlight.store.wrist_staging import add_all_or_none

MAX_NOTES = 30
# Reading takes about this much of an import's time, and storing the rest.
_READING_SHARE = 0.8


@dataclass(frozen=True)
class PassedOver:
    """The files left out for one reason. `is_fault` if they may hold samples, but are damaged or unclear."""

    reason: str
    is_fault: bool
    files: list[str]


@dataclass(frozen=True)
class ImportReport:
    """`signals` covers every valid sample read, new or not. `time_zone` is None if no time needed one.

    `columns` are those read from tables, and `choices` those that could be named instead.
    """

    signals: dict[str, SignalSummary]
    added: int
    dropped: int
    files_read: int
    files_passed_over: int
    time_zone: str | None
    notes: list[str]
    passed_over: list[PassedOver]
    columns: dict[str, list[str]]
    choices: list[Choice]


def import_samples(
    store: Store,
    path: Path,
    *,
    zone: tzinfo | None = None,
    date_order: DateOrder | None = None,
    columns: Sequence[NamedColumn] = (),
    progress: Progress = lambda _: None,
    name: str | None = None,
    dry_run: bool = False,
) -> ImportReport:
    """`name` is what the user calls the file, where `path` is only an uploaded copy.

    A dry run reads and checks everything, and adds nothing.
    """
    name = name or path.resolve().name
    with Home(store.path.parent).scratch() as scratch:
        reading = _Reading(Context(scratch, zone, date_order, columns), name)
        sources = walk(path, scratch, lambda done: progress(done * _READING_SHARE), name)
        # Closed here, so that no file is still open when the scratch folder goes.
        with closing(sources), closing(reading.valid_samples(sources)) as samples:
            if dry_run:
                deque(samples, maxlen=0)
                return reading.report(0)
            rest = 1 - _READING_SHARE
            added = add_all_or_none(store, samples, scratch, lambda done: progress(_READING_SHARE + done * rest))
    return reading.report(added)


class _Reading:
    def __init__(self, context: Context, name: str) -> None:
        self._context, self._name = context, name
        self._tallies: dict[str, Tally] = defaultdict(Tally)
        self._coverage = Coverage()
        self._dropped = self._files_read = 0
        self._zone_used: str | None = None
        self._passed_over: dict[str, PassedOver] = {}
        self._columns_found: set[NamedColumn] = set()
        # Dictionaries serve as sets that keep their order.
        self._notes: dict[str, None] = {}
        self._columns_read: dict[NamedColumn, None] = {}
        self._unread_headings: dict[str, None] = {}
        self._choices: dict[Choice, None] = {}

    def valid_samples(self, sources: Iterable[Source]) -> Generator[WristSample, None, None]:
        with spool(self._context.scratch, Fallback) as fallbacks:
            for source in sources:
                yield from self._read(source, fallbacks)
            for fallback in fallbacks:
                if self._coverage.covers(fallback):
                    self._notes["Averages and second sensors were left out where another file has the readings."] = None
                else:
                    yield from self._counted([fallback.sample])
        self._check_outcome()

    def report(self, added: int) -> ImportReport:
        notes = list(islice(self._notes, MAX_NOTES))
        if more := len(self._notes) - len(notes):
            notes.append(f"And {more:,} more notes like these.")
        columns = {role: [c.heading for c in self._columns_read if c.role == role] for role in ROLES}
        return ImportReport(
            signals={signal: tally.summary() for signal, tally in sorted(self._tallies.items())},
            added=added,
            dropped=self._dropped,
            files_read=self._files_read,
            files_passed_over=sum(len(group.files) for group in self._passed_over.values()),
            time_zone=self._zone_used,
            notes=notes,
            passed_over=self._faults_first(),
            columns={role: headings for role, headings in columns.items() if headings},
            choices=list(self._choices),
        )

    def _read(self, source: Source, fallbacks: Spool[Fallback]) -> Iterator[WristSample]:
        context = replace(self._context)
        with spool(context.scratch, WristSample) as samples, spool(context.scratch, Fallback) as coarse:
            try:
                has_fallbacks = _gather(source, context, samples, coarse)
            except LimitError:
                raise
            except ReadlightError as error:
                self._pass_over(source, context, error)
                return
            finally:
                self._columns_found |= context.columns_found
            self._files_read += 1
            self._zone_used = self._zone_used or context.zone_used
            self._notes |= dict.fromkeys(context.notes)
            self._columns_read |= dict.fromkeys(context.columns_read)
            if source.is_chosen:
                self._offer(context.headings)
            for fallback in coarse:
                fallbacks.add(fallback)
            for sample in self._counted(samples):
                # A single reading beside its table's averages is no substitute for them.
                if not has_fallbacks:
                    self._coverage.add(sample)
                yield sample

    def _counted(self, samples: Iterable[WristSample]) -> Iterator[WristSample]:
        for sample in samples:
            if is_valid(sample):
                self._tallies[sample.signal].add(sample)
                yield sample
            else:
                self._dropped += 1

    def _pass_over(self, source: Source, context: Context, error: ReadlightError) -> None:
        if isinstance(error, ChoiceError):
            self._choices |= dict.fromkeys(error.choices)
        if len(self._unread_headings) < MAX_COLUMNS:
            self._unread_headings |= dict.fromkeys(context.headings)
        if source.is_chosen:
            self._offer(context.headings)
            raise ChoiceError(str(error), self._choices) from error
        # A reader's message starts with the file's name. Without it, like files share a reason.
        rest = str(error).removeprefix(source.name)
        reason = f"It{rest}" if rest.startswith(" ") else (rest := rest.lstrip(":, "))[:1].upper() + rest[1:]
        group = PassedOver(reason, not isinstance(error, UnknownFileError), [])
        self._passed_over.setdefault(reason, group).files.append(source.name.removeprefix(f"{self._name}/"))

    def _offer(self, headings: Iterable[str]) -> None:
        asked = {choice.role for choice in self._choices}
        if offered := tuple(islice(headings, MAX_COLUMNS)):
            self._choices |= dict.fromkeys(Choice(role, offered) for role in ROLES if role not in asked)

    def _faults_first(self) -> list[PassedOver]:
        return sorted(self._passed_over.values(), key=lambda group: (not group.is_fault, -len(group.files)))

    def _check_outcome(self) -> None:
        if not self._tallies:
            self._offer(self._unread_headings)
            reasons = "".join(f"\n{group.files[0]}: {group.reason}" for group in self._faults_first()[:5])
            lack = (
                f"no usable samples: all {self._dropped:,} are out of range or marked as no reading"
                if self._dropped
                else "no file of wristband samples that can be read"
            )
            raise ChoiceError(f"{self._name} holds {lack}.{reasons}", self._choices)
        for column in self._context.columns:
            if column.heading and column not in self._columns_found:
                raise ChoiceError(f'{self._name} has no table with a column "{column.heading}".', self._choices)


def _gather(source: Source, context: Context, samples: Spool[WristSample], fallbacks: Spool[Fallback]) -> bool:
    """Returns whether there were any fallbacks."""
    has_samples = has_fallbacks = False
    for sample in read_samples(source, context):
        if isinstance(sample, Fallback):
            fallbacks.add(sample)
            has_fallbacks = True
        else:
            samples.add(sample)
            has_samples = True
    if not has_samples and not has_fallbacks:
        raise UnknownFileError(f"{source.name} holds no usable samples: it has no values of a signal that is read.")
    return has_fallbacks
