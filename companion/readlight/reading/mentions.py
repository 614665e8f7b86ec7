"""Lists the pages and sites that each search showed, so that forgetting one need not read every search."""

import zlib
from collections.abc import Iterator
from contextlib import suppress
from urllib.parse import urlsplit

from readlight.errors import ReadlightError
from readlight.protocol.events import Searched
from readlight.reading.privacy import clean_url, site_of
from readlight.store import mentions
from readlight.store.database import Store
from readlight.store.events import events_of_visit

_SEARCHES_PER_STEP = 50


def key_of_site(site: str) -> int:
    """It is the key of the site's subdomains too."""
    return zlib.crc32(site.encode())


def key_of_page(url: str) -> int:
    """The same however the address is written. Other pages may share it."""
    return zlib.crc32(f"{site_of(url)}{urlsplit(clean_url(url)).path.rstrip('/')}/".encode())


def list_some(store: Store) -> bool:
    """True while more may remain."""
    visit_ids = mentions.unlisted_searches(store, _SEARCHES_PER_STEP)
    if visit_ids:
        with store.transaction():
            for visit_id in visit_ids:
                mentions.put_mentions(store, visit_id, _keys_of_search(store, visit_id))
    return len(visit_ids) == _SEARCHES_PER_STEP


def _keys_of_search(store: Store, visit_id: int) -> Iterator[int]:
    searches = [event for event in events_of_visit(store, visit_id) if isinstance(event, Searched)]
    for url in {result.url for search in searches for result in search.results}:
        with suppress(ReadlightError):
            yield key_of_page(url)
            labels = site_of(url).split(".")
            yield from (key_of_site(".".join(labels[first:])) for first in range(max(len(labels) - 1, 1)))
