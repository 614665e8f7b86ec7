"""Takes a batch of events into the store: whole, once, and in order."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

from msgspec.structs import replace

from readlight.errors import ReadlightError
from readlight.protocol.events import (
    MAX_PASSAGES,
    AnyEvent,
    Clicked,
    PassagesFound,
    ResultClicked,
    Retitled,
    Searched,
    VisitBegan,
)
from readlight.reading.privacy import clean_url, is_excluded, is_search, site_of
from readlight.settings import load_settings
from readlight.settings.sites import SiteSettings
from readlight.store.database import Store
from readlight.store.events import append_events, events_of_visit, replace_events
from readlight.store.forgetting import is_forgotten, note_forgotten_visit
from readlight.store.held import JudgedPage, is_click_held, judge_pages
from readlight.store.passages import add_passages, next_passage_number
from readlight.store.searches import add_result_click, clear_result_clicks, put_search, search_of_visit
from readlight.store.visits import Page, Visit, add_visit, extend_visit, retitle, visit_by_id, visit_by_key

_PRESS_MS = 2_000


class OutOfOrderError(ReadlightError):
    pass


class ExcludedError(ReadlightError):
    pass


def record_events(store: Store, key: str, events: Sequence[AnyEvent]) -> list[AnyEvent]:
    """Returns the events that were new. A repeat of stored ones is harmless, as their acknowledgement may be lost."""
    for earlier, later in pairwise(events):
        if later.seq <= earlier.seq or later.t_ms < earlier.t_ms:
            raise OutOfOrderError(f"Event {later.seq} cannot follow event {earlier.seq}: numbers and times must rise.")
    events = [replace(e, url=clean_url(e.url)) if isinstance(e, VisitBegan) else e for e in events]
    with store.transaction():
        visit = visit_by_key(store, key)
        if visit is None and is_forgotten(store, key, events[0].t_ms if events[0].seq == 0 else None):
            note_forgotten_visit(store, key)
            return []
        visit = visit or _begin(store, key, events[0])
        sites = load_settings(store, SiteSettings)
        if is_excluded(visit.url, sites.excluded, sites.allowed):
            raise ExcludedError(f"{visit.site} is excluded from recording.")
        fresh = [event for event in events if event.seq > visit.last_seq]
        if len(fresh) < len(events):
            _check_repeats(store, visit, events[: len(events) - len(fresh)])
        if not fresh:
            return []
        if fresh[0].t_ms < visit.end_ms:
            raise OutOfOrderError(f"Event {fresh[0].seq} is dated before the visit's last stored event.")
        kept = _keep(store, visit, fresh, sites)
        last = fresh[-1]
        skipped = last.seq - visit.last_seq - len(fresh)
        extend_visit(store, visit.id, last_seq=last.seq, end_ms=last.t_ms, lost_events=skipped)
    return kept


def replay_searches(store: Store, visit_id: int) -> None:
    """Fills the tables of searches and clicks again from a visit's events."""
    with store.transaction():
        visit = visit_by_id(store, visit_id)
        if visit and visit.role == "results":
            clear_result_clicks(store, visit_id)
            for event in events_of_visit(store, visit_id):
                if isinstance(event, Searched | ResultClicked):
                    _apply(store, visit, event)


def _begin(store: Store, key: str, first: AnyEvent) -> Visit:
    if not isinstance(first, VisitBegan) or first.seq != 0:
        raise OutOfOrderError(f"Visit {key} is unknown: its first event must be `visit`, numbered 0.")
    page = Page(first.url, site_of(first.url), first.title, first.language, first.role)
    visit = add_visit(store, key, page, first.t_ms, source="browser")
    # An extension of the first release takes these for reading.
    if page.role == "page" and is_search(page.url):
        judge_pages(store, [JudgedPage(visit.page_id, page.url, "search")])
    return visit


def _keep(store: Store, visit: Visit, events: Sequence[AnyEvent], sites: SiteSettings) -> list[AnyEvent]:
    kept: list[AnyEvent] = []
    for event in events:
        if _is_excluded_click(store, visit, event, sites):
            # The press of the button would show where it was, and may have come in an earlier batch.
            stored = events_of_visit(store, visit.id)
            replace_events(store, visit.id, _without_press(stored, event))
            kept = _without_press(kept, event)
        else:
            _apply(store, visit, event)
            kept.append(event)
    if kept:
        append_events(store, visit.id, kept)
    return kept


def _without_press(events: Sequence[AnyEvent], click: AnyEvent) -> list[AnyEvent]:
    return [each for each in events if not (isinstance(each, Clicked) and click.t_ms - each.t_ms <= _PRESS_MS)]


def _is_excluded_click(store: Store, visit: Visit, event: AnyEvent, sites: SiteSettings) -> bool:
    """Such a click would tell of a visit that is not to be recorded."""
    if isinstance(event, ResultClicked) and (search := search_of_visit(store, visit.id)):
        with suppress(IndexError, ReadlightError):
            return is_excluded(search.results[event.index].url, sites.excluded, sites.allowed)
    return False


def _check_repeats(store: Store, visit: Visit, repeats: Sequence[AnyEvent]) -> None:
    """Events that arrive after later ones were stored must not be acknowledged as if they had been."""
    if not visit.lost_events:
        return
    stored = {event.seq for event in events_of_visit(store, visit.id)}
    for event in repeats:
        if event.seq not in stored and not isinstance(event, Clicked | ResultClicked):
            raise OutOfOrderError(f"Event {event.seq} arrived after event {visit.last_seq} was stored.")


def _apply(store: Store, visit: Visit, event: AnyEvent) -> None:
    match event:
        case VisitBegan() if event.seq != 0:
            raise OutOfOrderError(f"Visit {visit.key} has already begun.")
        case Retitled():
            retitle(store, visit.page_id, event.title)
        case PassagesFound():
            _add_passages(store, visit, event)
        case Searched():
            if sorted(event.order) != list(range(len(event.results))):
                raise ReadlightError("A search's `order` must name each of its results once.")
            put_search(store, visit.id, event)
        case ResultClicked():
            search = search_of_visit(store, visit.id)
            if search is None or event.index not in search.order:
                raise OutOfOrderError(f"Result {event.index} was clicked, but no search of this visit has it.")
            if not is_click_held(store, visit.id, event.index):
                add_result_click(store, visit.id, event, position=search.order.index(event.index))


def _add_passages(store: Store, visit: Visit, event: PassagesFound) -> None:
    if visit.role != "page":
        raise ReadlightError("A result page has no passages.")
    if event.styles and len(event.styles) != len(event.texts):
        raise ReadlightError("`styles` must have one entry for each text.")
    if event.first < next_passage_number(store, visit.id):
        raise OutOfOrderError(f"Passage {event.first} is numbered before one that is already stored.")
    if event.first + len(event.texts) > MAX_PASSAGES:
        raise ReadlightError(f"A visit may hold at most {MAX_PASSAGES:,} passages.")
    add_passages(store, visit, event.first, event.texts)
