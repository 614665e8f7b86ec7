"""Finds past searches by the words of their queries."""

from collections.abc import Sequence

from readlight.memory.search import Hit
from readlight.reading.privacy import is_excluded, site_of
from readlight.settings import load_settings
from readlight.settings.sites import SiteSettings
from readlight.store import query_index
from readlight.store.database import Store
from readlight.store.past_searches import search_with
from readlight.store.visits import Visit, visit_by_id
from readlight.store.word_index import Phrase

_CANDIDATES = 10


def search_queries(store: Store, phrases: Sequence[Phrase]) -> list[Hit]:
    """Each query that has all the phrases, once. The fewest other words come first, and then the latest."""
    found = [
        (word_count, hit)
        for key, word_count in query_index.queries_with(store, phrases, _CANDIDATES)
        if (hit := latest_search(store, key))
    ]
    return [hit for _, hit in sorted(found, key=lambda each: (each[0], -each[1].visited_ms))]


def latest_search(store: Store, query_key: str) -> Hit | None:
    """None if it was made on a site that is now excluded."""
    hit = None
    if (visit_id := query_index.latest_recorded(store, query_key)) and (past := search_with(store, visit_id)):
        opened = ", ".join(result.title or result.url for result in past.opened)
        hit = _hit(past.first.url, past.shown.query, opened and f"You opened {opened}", past.first)
    elif (listed := query_index.latest_listed(store, query_key)) and (visit := visit_by_id(store, listed.visit_id)):
        hit = _hit(listed.url, query_key, "", visit)
    sites = load_settings(store, SiteSettings)
    return hit if hit and not is_excluded(hit.url, sites.excluded, sites.allowed) else None


def _hit(url: str, query: str, snippet: str, visit: Visit) -> Hit:
    return Hit(
        url,
        query,
        site_of(url),
        snippet,
        marks=[],
        link=url,
        score=0.0,
        visit_id=visit.id,
        passage_id=None,
        visited_ms=visit.start_ms,
        utc_offset_min=visit.utc_offset_min,
        dwell_s=0.0,
        kind="search",
    )
