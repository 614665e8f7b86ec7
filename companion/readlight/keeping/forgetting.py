"""Forgets a page, a site, a span of time or everything, with all that was derived or learned from it."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from readlight.clock import DAY_MS, LATEST_MS, local_time, now_ms
from readlight.errors import ReadlightError
from readlight.keeping.backups import backups_since
from readlight.protocol.events import LONGEST_SILENCE_MS, Presence
from readlight.reading.privacy import clean_url, normal_site, site_of
from readlight.settings import load_settings
from readlight.settings.keeping import KeepingSettings
from readlight.store import forgetting, photos, word_index
from readlight.store.database import Store
from readlight.store.events import events_of_visit
from readlight.store.visits import Visit, visits_between
from readlight.workspace import Workspace

# No tab stays open and connected for longer, so an older visit needs no note that it was forgotten.
_STILL_OPEN_MS = 30 * DAY_MS


@dataclass
class Forgotten:
    visits: int = 0
    samples: int = 0
    photos: int = 0
    backups: list[Path] = field(default_factory=list)
    kept_sites: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.visits or self.samples or self.photos)

    def amounts(self) -> str:
        counts = {"visit": self.visits, "sensor sample": self.samples, "photo": self.photos}
        return ", ".join(f"{count:,} {thing}{'' if count == 1 else 's'}" for thing, count in counts.items() if count)

    def __str__(self) -> str:
        said = (
            f"Forgot {self.amounts()}." if self else "Found nothing to forget. The History page shows what is stored."
        )
        if self.kept_sites:
            said += f" Its subdomains were kept: {', '.join(self.kept_sites[:10])}."
        if self.backups and self:
            said += f" These backups and exports may still hold it: {', '.join(map(str, self.backups))}."
        return said


def forget_page(workspace: Workspace, url: str) -> Forgotten:
    """Takes the address as an address bar shows it: the scheme, `www.` and a final slash make no difference."""
    url = url.strip() if "://" in url else f"https://{url.strip()}"
    site, wanted = site_of(url), _as_shown(url)
    visits = [visit for visit in forgetting.visits_to_site(workspace.store, site) if _as_shown(visit.url) == wanted]
    return _forget_place(workspace, visits, site, lambda other: _as_shown(other) == wanted)


def _as_shown(url: str) -> tuple[str, int | None, str, str, str]:
    parts = urlsplit(clean_url(url))
    return site_of(url), parts.port, parts.path.rstrip("/"), parts.query, parts.fragment


def forget_site(workspace: Workspace, site: str, *, subdomains: bool = False) -> Forgotten:
    """With and without `www.`. Subdomains go only if asked for: `google.com` need not mean `docs.google.com`."""
    site = normal_site(site)

    def is_meant(other: str) -> bool:
        return other == site or (subdomains and other.endswith(f".{site}"))

    if subdomains and "." not in site:
        raise ReadlightError(f"{site} would take every site that ends in .{site}. Name one, such as example.org.")
    within = forgetting.visits_to_site(workspace.store, site)
    visits = [visit for visit in within if is_meant(visit.site)]
    forgotten = _forget_place(workspace, visits, site, lambda other: is_meant(site_of(other)))
    forgotten.kept_sites = sorted({visit.site for visit in within if not is_meant(visit.site)})
    return forgotten


def forget_addresses(workspace: Workspace, urls: Collection[str]) -> Forgotten:
    """Exactly these pages, as they are stored."""
    store, visits = workspace.store, []
    for site in set(map(site_of, urls)):
        found = [visit for visit in forgetting.visits_to_site(store, site) if visit.url in urls]
        _delete_visits(store, found)
        forgetting.blank_results(store, site, urls.__contains__)
        forgetting.delete_listed_searches(store, site, urls.__contains__)
        visits += found
    return _finish(workspace, Forgotten(len(visits)), min((visit.start_ms for visit in visits), default=0))


def forget_span(workspace: Workspace, start_ms: int, end_ms: int) -> Forgotten:
    """A visit goes whole if any of it was read within the span."""
    if start_ms >= end_ms:
        raise ReadlightError("The span must end after it begins.")
    return _finish(workspace, _delete_span(workspace.store, start_ms, end_ms), start_ms)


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
    forgetting.delete_face(workspace.store)
    return forget_span(workspace, 0, LATEST_MS)


def forget_expired(workspace: Workspace) -> None:
    """Applies the retention setting. It recurs, so it spares the disk the rewrite of the whole file."""
    store = workspace.store
    days = load_settings(store, KeepingSettings).retention_days
    if days and _delete_span(store, 0, retention_cutoff_ms(days)):
        word_index.purge(store)
        forgetting.scrub(store, rewrite=False)


def _forget_place(
    workspace: Workspace, visits: Sequence[Visit], site: str, is_gone: Callable[[str], bool]
) -> Forgotten:
    def is_gone_if_an_address(url: str) -> bool:
        with suppress(ReadlightError):
            return is_gone(url)
        return False

    _delete_visits(workspace.store, visits)
    forgetting.blank_results(workspace.store, site, is_gone_if_an_address)
    forgetting.delete_listed_searches(workspace.store, site, is_gone_if_an_address)
    return _finish(workspace, Forgotten(len(visits)), min((visit.start_ms for visit in visits), default=0))


def _delete_span(store: Store, start_ms: int, end_ms: int) -> Forgotten:
    forgetting.note_forgotten_span(store, start_ms, min(end_ms, now_ms()))
    visits = _visits_read_in(store, start_ms, end_ms)
    samples = forgetting.delete_span(store, start_ms, end_ms)
    _delete_visits(store, visits)
    return Forgotten(len(visits), samples, photos.forget_photos(store, start_ms, end_ms))


def _visits_read_in(store: Store, start_ms: int, end_ms: int) -> list[Visit]:
    return [
        visit
        for visit in visits_between(store, start_ms, end_ms)
        # A tab that sat in the background from before the span and all through it was not read in it.
        if start_ms <= visit.start_ms
        or visit.source != "browser"
        or any(first <= end_ms and last >= start_ms for first, last in _spans_in_front(store, visit))
    ]


def _delete_visits(store: Store, visits: Sequence[Visit]) -> None:
    """One at a time, so that recording goes on in between. An interrupted run is completed by another."""
    for visit in visits:
        spans = _spans_in_front(store, visit)
        with store.transaction():
            forgetting.delete_visit(store, visit, spans)
            # The key of a visit from a browser's history is a hash, and keeps the next import from bringing it back.
            is_recent = visit.source == "browser" and visit.end_ms > now_ms() - _STILL_OPEN_MS
            if is_recent or visit.key.startswith("history:"):
                forgetting.note_forgotten_visit(store, visit.key)


def _spans_in_front(store: Store, visit: Visit) -> list[tuple[int, int]]:
    """From each sign of presence to the next report, or to the end of the silence that is tolerated."""
    reports = [event for event in events_of_visit(store, visit.id) if isinstance(event, Presence)]
    ends_ms = [*(report.t_ms for report in reports[1:]), LATEST_MS]
    return [
        (report.t_ms, min(end_ms, report.t_ms + LONGEST_SILENCE_MS))
        for report, end_ms in zip(reports, ends_ms, strict=False)
        if report.present
    ]


def _finish(workspace: Workspace, forgotten: Forgotten, since_ms: int) -> Forgotten:
    word_index.purge(workspace.store)
    forgetting.scrub(workspace.store, rewrite=True)
    forgotten.backups = backups_since(workspace, since_ms)
    return forgotten
