"""A participant's record as streams, which can be cut in time, changed on the way, and recorded again elsewhere."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby, islice
from typing import Annotated, Literal, TypeVar

from msgspec import Meta, Struct

from readlight import pipeline
from readlight.clock import DAY_MS, LATEST_MS
from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.protocol.events import AnyEvent, PassagesFound, VisitBegan
from readlight.reading.privacy import clean_url, is_excluded, site_of
from readlight.reading.recording import record_events
from readlight.settings import change_settings, load_settings
from readlight.settings.sites import SiteSettings
from readlight.store import wrist
from readlight.store.database import Store
from readlight.store.events import events_of_visit
from readlight.store.gaze import GazeSample, add_gaze, stream_gaze
from readlight.store.passages import add_passages, passages_of_visit
from readlight.store.visits import Page, Visit, add_visit, visit_by_key, visits_between
from readlight.store.wrist import WristSample
from readlight.workspace import Workspace

T = TypeVar("T")

_EVENTS_PER_BATCH = 200
_SAMPLES_PER_BATCH = 10_000


class Entry(Struct, omit_defaults=True, forbid_unknown_fields=True):
    """One event, with its visit's key. An imported visit has only a beginning and passages, and brings its dwell."""

    visit: Annotated[str, Meta(min_length=1, max_length=200)]
    event: AnyEvent
    source: Literal["browser", "import"] = "browser"
    dwell_s: Annotated[float, Meta(ge=0, le=7 * DAY_MS / 1000)] = 0


@dataclass(frozen=True)
class History:
    """Each stream can be read once. A visit's entries come together."""

    entries: Iterable[Entry]
    gaze: Iterable[GazeSample]
    wrist: Iterable[WristSample]


def history_of(store: Store, start_ms: int = 0, end_ms: int = LATEST_MS + 1) -> History:
    """What happened from `start_ms` until just before `end_ms`. A visit that is under way is cut there."""
    return History(
        (entry for visit in visits_of(store, start_ms, end_ms) for entry in _entries(store, visit, start_ms, end_ms)),
        stream_gaze(store, start_ms, end_ms - 1),
        (sample for signal in wrist.SIGNALS for sample in wrist.samples_between(store, signal, start_ms, end_ms - 1)),
    )


def visits_of(store: Store, start_ms: int = 0, end_ms: int = LATEST_MS) -> list[Visit]:
    """In an order that survives being recorded again."""
    return sorted(visits_between(store, start_ms, end_ms), key=lambda visit: (visit.start_ms, visit.id))


def add_history(store: Store, history: History) -> None:
    """Events pass the checks of live recording. Nothing is derived yet."""
    for key, entries in groupby(history.entries, key=lambda entry: entry.visit):
        for batch in _batches(entries, _EVENTS_PER_BATCH):
            if batch[0].source == "import":
                _add_imported(store, batch)
                continue
            if isinstance(began := batch[0].event, VisitBegan):
                _allow(store, began.url)
            record_events(store, key, [entry.event for entry in batch])
    for gaze in _batches(history.gaze, _SAMPLES_PER_BATCH):
        add_gaze(store, gaze)
    for samples in _batches(history.wrist, _SAMPLES_PER_BATCH):
        wrist.add_samples(store, samples)


def derive_all(workspace: Workspace) -> None:
    while pipeline.derive_some(workspace):
        pass


@contextmanager
def scratch_home(home: Home) -> Iterator[Home]:
    """Give a participant's own home, so that withdrawal also erases what a running command has copied."""
    with home.scratch() as folder:
        yield Home(folder)


def _entries(store: Store, visit: Visit, start_ms: int, end_ms: int) -> Iterator[Entry]:
    if visit.source == "browser":
        yield from (
            Entry(visit.key, each) for each in events_of_visit(store, visit.id) if start_ms <= each.t_ms < end_ms
        )
    elif start_ms <= visit.end_ms < end_ms:
        yield Entry(visit.key, VisitBegan(0, visit.start_ms, visit.url, visit.title), "import", visit.dwell_s)
        for number, passage in passages_of_visit(store, visit.id).items():
            yield Entry(visit.key, PassagesFound(number + 1, visit.start_ms, number, [passage.text]), "import")


def _add_imported(store: Store, entries: list[Entry]) -> None:
    with store.transaction():
        visit = visit_by_key(store, entries[0].visit)
        numbered = max(passages_of_visit(store, visit.id), default=-1) + 1 if visit else 0
        for entry in entries:
            match entry.event:
                case VisitBegan(t_ms=t_ms, url=url, title=title) if visit is None:
                    page = Page(clean_url(url), site_of(url), title)
                    visit = add_visit(store, entry.visit, page, t_ms, source="import", dwell_s=entry.dwell_s)
                case PassagesFound(first=first, texts=texts) if visit and first >= numbered:
                    add_passages(store, visit, first, texts)
                    numbered = first + len(texts)
                case _:
                    raise ReadlightError("An imported visit holds one beginning, and then passages in order.")


def _allow(store: Store, url: str) -> None:
    """The study's protocol let this site be recorded, even if it is one that Readlight leaves out by default."""
    allowed = load_settings(store, SiteSettings).allowed
    if is_excluded(url, (), allowed):
        change_settings(store, SiteSettings, allowed=(*allowed, site_of(url)))


def _batches(items: Iterable[T], size: int) -> Iterator[list[T]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch
