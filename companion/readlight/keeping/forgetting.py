"""Forgets a page, a search, a site, a span of time or everything, with all that was derived or learned from it."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from readlight.clock import DAY_MS, LATEST_MS, local_time, now_ms
from readlight.errors import ReadlightError, UnavailableError
from readlight.keeping.backups import backups_since
from readlight.memory.history_import import query_of
from readlight.reading.mentions import key_of_page, key_of_site, list_some
from readlight.reading.privacy import clean_url, normal_site, site_of
from readlight.settings import load_settings
from readlight.settings.keeping import KeepingSettings
from readlight.store import erasing, forgetting, photos
from readlight.store.database import DiskFullError, Store
from readlight.store.history import LISTED_KEY_PREFIX
from readlight.store.mentions import searches_with
from readlight.store.presence import spans_in_front
from readlight.store.searches import query_key
from readlight.store.visits import Visit, visits_between
from readlight.store.wrist_staging import finish_imports
from readlight.workspace import Workspace

# No tab stays open and connected for longer, so an older visit needs no note that it was forgotten.
_STILL_OPEN_MS = 30 * DAY_MS


@dataclass
class Forgotten:
    """`since_ms` is the earliest time that it touches. `was_unerased` if an earlier run had not finished erasing."""

    visits: int = 0
    samples: int = 0
    photos: int = 0
    searches: int = 0
    backups: list[Path] = field(default_factory=list)
    kept_sites: list[str] = field(default_factory=list)
    since_ms: int = LATEST_MS
    was_unerased: bool = False

    def __bool__(self) -> bool:
        return bool(self.visits or self.samples or self.photos or self.searches)

    def amounts(self) -> str:
        counts = {"visit": self.visits, "sensor sample": self.samples, "photo": self.photos, "search": self.searches}
        return ", ".join(f"{count:,} {thing}{'' if count == 1 else 's'}" for thing, count in counts.items() if count)

    def __str__(self) -> str:
        said = (
            f"Forgot {self.amounts()}." if self else "Found nothing to forget. The History page shows what is stored."
        )
        if self.was_unerased:
            said += " What was deleted earlier is now erased from the disk too."
        if self.kept_sites:
            said += f" Its subdomains were kept: {', '.join(self.kept_sites[:10])}."
        if self.backups and (self or self.was_unerased):
            said += f" These backups and exports may still hold it: {', '.join(map(str, self.backups))}."
        return said


def forget_page(workspace: Workspace, url: str) -> Forgotten:
    """Takes the address as an address bar shows it: the scheme, `www.` and a final slash make no difference."""
    url = url.strip() if "://" in url else f"https://{url.strip()}"
    store, site, wanted = workspace.store, site_of(url), _as_shown(url)
    # However an address is written, it has these letters.
    mark = max(re.findall("[A-Za-z0-9]+", " ".join(wanted[2:])), key=len, default="")

    def is_gone(other: str) -> bool:
        return _as_shown(other) == wanted

    with _forgetting(workspace) as forgotten:
        _delete_visits(store, forgetting.visits_at(store, site, mark, is_gone), forgotten)
        _delete_mentions(store, site, [key_of_page(url)], is_gone)
    return forgotten


def _as_shown(url: str) -> tuple[str, int | None, str, str, str]:
    parts = urlsplit(clean_url(url))
    return site_of(url), parts.port, parts.path.rstrip("/"), parts.query, parts.fragment


def forget_search(workspace: Workspace, query: str) -> Forgotten:
    """Every time that the query was put to any engine, with its clicks. The pages that it led to stay."""
    if not (wanted := query_key(query)):
        raise ReadlightError("Give the words of the search to forget.")
    store, mark = workspace.store, max(re.findall("[a-z0-9]+", wanted), key=len, default="")
    with _forgetting(workspace) as forgotten:
        keys = forgetting.keys_of_query(store, query)
        visits = forgetting.visits_for_query(store, keys, mark, lambda url: query_key(query_of(url)) == wanted)
        if keys or visits:
            forgetting.delete_search_traces(store, keys, visits)
            _delete_visits(store, visits, forgotten)
            # An import may have brought it at any time, so every backup may hold it.
            forgotten.visits, forgotten.searches, forgotten.since_ms = 0, 1, 0
    return forgotten


def forget_site(workspace: Workspace, site: str, *, subdomains: bool = False) -> Forgotten:
    """With and without `www.`. Subdomains go only if asked for: `google.com` need not mean `docs.google.com`."""
    site = normal_site(site)

    def is_meant(other: str) -> bool:
        return other == site or (subdomains and other.endswith(f".{site}"))

    if subdomains and "." not in site:
        raise ReadlightError(f"{site} would take every site that ends in .{site}. Name one, such as example.org.")
    with _forgetting(workspace) as forgotten:
        within = forgetting.visits_to_site(workspace.store, site)
        _delete_visits(workspace.store, [visit for visit in within if is_meant(visit.site)], forgotten)
        _delete_mentions(workspace.store, site, [key_of_site(site)], lambda other: is_meant(site_of(other)))
    forgotten.kept_sites = sorted({visit.site for visit in within if not is_meant(visit.site)})
    return forgotten


def forget_addresses(workspace: Workspace, urls: Collection[str]) -> Forgotten:
    """Exactly these pages, as they are stored."""
    store, by_site = workspace.store, defaultdict(set)
    for url in urls:
        by_site[site_of(url)].add(url)
    with _forgetting(workspace) as forgotten:
        for site, gone in by_site.items():
            _delete_visits(store, forgetting.visits_at(store, site, "", gone.__contains__), forgotten)
            _delete_mentions(store, site, list(map(key_of_page, gone)), gone.__contains__)
    return forgotten


def forget_span(workspace: Workspace, start_ms: int, end_ms: int) -> Forgotten:
    """A visit goes whole if any of it was read within the span."""
    if start_ms >= end_ms:
        raise ReadlightError("The span must end after it begins.")
    with _forgetting(workspace) as forgotten:
        _delete_span(workspace.store, start_ms, end_ms, forgotten)
    return forgotten


def describe_span(workspace: Workspace, start_ms: int, end_ms: int) -> str:
    """What `forget_span` would erase, to be confirmed first."""
    store = workspace.store
    held = Forgotten(
        len(_visits_read_in(store, start_ms, end_ms)),
        forgetting.count_samples(store, start_ms, end_ms),
        photos.count_photos(store, start_ms, end_ms),
    )
    start, end = (f"{local_time(t_ms):%Y-%m-%d %H:%M}" for t_ms in (start_ms, end_ms))
    return f"This erases {held.amounts() or 'nothing so far'}, {f'from {start} to' if start_ms else 'up to'} {end}."


def retention_cutoff_ms(days: int) -> int:
    return max(now_ms() - days * DAY_MS, 0)


def forget_everything(workspace: Workspace) -> Forgotten:
    with _forgetting(workspace) as forgotten:
        forgetting.delete_face(workspace.store)
        _delete_span(workspace.store, 0, LATEST_MS, forgotten)
    return forgotten


def forget_expired(workspace: Workspace) -> None:
    """Applies the retention setting."""
    if days := load_settings(workspace.store, KeepingSettings).retention_days:
        with _forgetting(workspace) as forgotten:
            _delete_span(workspace.store, 0, retention_cutoff_ms(days), forgotten)


@contextmanager
def _forgetting(workspace: Workspace) -> Iterator[Forgotten]:
    """Erases what the block deletes. A failure tells which of the two is still to do."""
    store, forgotten = workspace.store, Forgotten(was_unerased=erasing.is_due(workspace.store))
    workspace.home.clear_scratch()
    try:
        yield forgotten
    except UnavailableError as error:
        raise UnavailableError(
            f"Forgetting did not finish, so some or all of it is still stored. {_cause(store, error)} Then do it again."
        ) from error
    try:
        if erasing.is_due(store):
            erasing.erase(store)
    except UnavailableError as error:
        raise UnavailableError(
            f"It is deleted from the history, but not yet erased from the disk. {_cause(store, error)} "
            "Then do it again, or let the companion finish erasing by itself."
        ) from error
    forgotten.backups = backups_since(workspace, forgotten.since_ms if forgotten.since_ms < LATEST_MS else 0)


def _cause(store: Store, error: UnavailableError) -> str:
    is_full = isinstance(error, DiskFullError)
    return f"The disk that holds {store.path} is full. Free some space." if is_full else str(error)


def _delete_mentions(store: Store, site: str, keys: Collection[int], is_gone: Callable[[str], bool]) -> None:
    def is_gone_if_an_address(url: str) -> bool:
        with suppress(ReadlightError):
            return is_gone(url)
        return False

    while list_some(store):
        pass
    forgetting.delete_listed_searches(store, site, is_gone_if_an_address)
    forgetting.blank_results(store, site, searches_with(store, keys), is_gone_if_an_address)


def _delete_span(store: Store, start_ms: int, end_ms: int, forgotten: Forgotten) -> None:
    # An interrupted import would bring the span back.
    finish_imports(store)
    forgetting.note_forgotten_span(store, start_ms, min(end_ms, now_ms()))
    visits = _visits_read_in(store, start_ms, end_ms)
    forgotten.since_ms = start_ms
    forgotten.samples = forgetting.delete_span(store, start_ms, end_ms)
    _delete_visits(store, visits, forgotten)
    forgotten.photos = photos.forget_photos(store, start_ms, end_ms)


def _visits_read_in(store: Store, start_ms: int, end_ms: int) -> list[Visit]:
    return [
        visit
        for visit in visits_between(store, start_ms, end_ms)
        # A tab that sat in the background from before the span and all through it was not read in it.
        if start_ms <= visit.start_ms
        or visit.source != "browser"
        or any(first <= end_ms and last >= start_ms for first, last in spans_in_front(store, visit.id))
    ]


def _delete_visits(store: Store, visits: Sequence[Visit], forgotten: Forgotten) -> None:
    """One at a time, so that recording goes on in between. An interrupted run is completed by another."""
    for visit in visits:
        spans = spans_in_front(store, visit.id)
        with store.transaction():
            forgetting.delete_visit(store, visit, spans)
            # The key of a visit from a browser's history is a hash, and keeps the next import from bringing it back.
            is_recent = visit.source == "browser" and visit.end_ms > now_ms() - _STILL_OPEN_MS
            if is_recent or visit.key.startswith(LISTED_KEY_PREFIX):
                forgetting.note_forgotten_visit(store, visit.key)
        forgotten.visits += 1
        forgotten.since_ms = min(forgotten.since_ms, visit.start_ms)
