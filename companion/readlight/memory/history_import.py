"""Adds a browser's own history. Its pages have no text, but can be found by title, and tell the reader's habits."""

import hashlib
import json
import re
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any, Literal
from urllib.parse import parse_qsl, urlsplit

from readlight.assets import extension_folder
from readlight.clock import DAY_MS, now_ms
from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.memory.words import index_words
from readlight.protocol.events import TITLE_CHARS
from readlight.reading.privacy import clean_url, is_excluded, is_search, site_of
from readlight.settings import load_settings
from readlight.settings.keeping import KeepingSettings
from readlight.settings.sites import SiteSettings
from readlight.store.browser_history import ListedVisit, read_history
from readlight.store.database import Store
from readlight.store.forgetting import is_forgotten
from readlight.store.history import LISTED_KEY_PREFIX, SEARCH_REACH_MS, Listing, add_listed_visit
from readlight.store.searches import query_key
from readlight.store.visits import Page
from readlight.workspace import Workspace

Outcome = Literal["added", "repeated", "excluded", "other"]

# Visits in one transaction. The server waits for the write lock by polling, so a pause must follow each.
_CHUNK = 200
_PAUSE_S = 0.01
# The browser notes a visit when it begins to load, and the extension when it is first in front.
_SAME_VISIT_MS = 60_000
_MAX_URL_CHARS = 8_192


def import_profile(workspace: Workspace, database: Path) -> str:
    """Returns what was done, in words."""
    return described(import_history(workspace, listed_in(workspace.home, database), lambda _: None))


def listed_in(home: Home, database: Path) -> list[ListedVisit]:
    with home.scratch() as scratch:
        return read_history(database, scratch)


def described(done: Counter[Outcome]) -> str:
    return (
        f"Visits added: {done['added']:,}. Already there: {done['repeated']:,}. "
        f"Excluded or forgotten: {done['excluded']:,}. Result lists and non-web pages: {done['other']:,}. "
        "The words of a search are kept with the pages that it led to."
    )


def import_history(
    workspace: Workspace, listed: Sequence[ListedVisit], advance: Callable[[float], None]
) -> Counter[Outcome]:
    """Visits that are there already are skipped, so running an interrupted import again completes it."""
    store = workspace.store
    done: Counter[Outcome] = Counter()
    listings = _listings(store, listed)
    for first in range(0, len(listed), _CHUNK):
        chunk, sites = listed[first : first + _CHUNK], load_settings(store, SiteSettings)
        days = load_settings(store, KeepingSettings).retention_days
        earliest_ms = now_ms() - days * DAY_MS if days else 0
        judged = [(visit.t_ms, _page_of(visit, sites), next(listings)) for visit in chunk]
        with store.transaction():
            for t_ms, page, listing in judged:
                if not isinstance(page, Page):
                    done[page] += 1
                    continue
                key = LISTED_KEY_PREFIX + hashlib.blake2b(f"{t_ms} {page.url}".encode(), digest_size=16).hexdigest()
                if t_ms < earliest_ms or is_forgotten(store, key, t_ms):
                    done["excluded"] += 1
                else:
                    is_new = add_listed_visit(store, key, page, t_ms, _SAME_VISIT_MS, listing)
                    done["added" if is_new else "repeated"] += 1
        time.sleep(_PAUSE_S)
        index_words(workspace)
        advance(len(chunk))
    while index_words(workspace):
        time.sleep(_PAUSE_S)
    return done


def _listings(store: Store, listed: Sequence[ListedVisit]) -> Iterator[Listing]:
    """One for each visit. Where the browser does not say how long a page was open, it was until the next one."""
    sites = load_settings(store, SiteSettings)
    search: tuple[str, ...] = ()
    searched_ms = 0
    for visit, following_ms in zip(listed, [*(each.t_ms for each in listed[1:]), now_ms()], strict=False):
        with suppress(ReadlightError):
            if "?" in visit.url and (query := query_of(url := clean_url(visit.url[:_MAX_URL_CHARS]))):
                is_barred = is_excluded(url, sites.excluded, sites.allowed) or is_forgotten(store, "", visit.t_ms)
                search, searched_ms = () if is_barred else (url, query_key(query)), visit.t_ms
        stay_s = (visit.open_ms or following_ms - visit.t_ms) / 1000
        yield Listing(stay_s, *(search if visit.t_ms - searched_ms <= SEARCH_REACH_MS else ()))


def _page_of(visit: ListedVisit, sites: SiteSettings) -> Page | Outcome:
    if len(visit.url) > _MAX_URL_CHARS or visit.t_ms > now_ms() + DAY_MS:
        return "other"
    try:
        url = clean_url(visit.url)
    except ReadlightError:
        return "other"
    if any(is_excluded(each, sites.excluded, sites.allowed) for each in {url, visit.url}):
        return "excluded"
    site, title = site_of(url), " ".join(visit.title.replace("\0", " ").split())[:TITLE_CHARS]
    is_dashboard = site in ("127.0.0.1", "localhost") and title.endswith("· Readlight")
    return "other" if is_dashboard or _is_result_page(url) else Page(url, site, title)


def _is_result_page(url: str) -> bool:
    return is_search(url) or bool(urlsplit(url).query and _query_parameters(url))


def query_of(url: str) -> str:
    """Empty unless it is a result page."""
    given = dict(parse_qsl(urlsplit(url).query))
    return next((given[name] for name in _query_parameters(url) if name in given), "")


def _query_parameters(url: str) -> list[str]:
    parts = urlsplit(url)
    engines = [engine for engine in _engines_at(parts.netloc) if re.search(engine["path"], parts.path)]
    return [name for engine in engines for name in engine["query_parameters"]]


@cache
def _engines_at(host: str) -> list[dict[str, Any]]:
    return [engine for hosts, engine in _engines() if any(fnmatchcase(host, name) for name in hosts)]


@cache
def _engines() -> list[tuple[list[str], dict[str, Any]]]:
    """The hosts and the file of each engine that the extension knows."""
    folder, engines = extension_folder() / "engines", []
    for name in json.loads((folder / "index.json").read_bytes()):
        engine = json.loads((folder / f"{name}.json").read_bytes())
        endings = [f".{ending}" for ending in engine.get("endings", [])] or [""]
        engines.append(([host + ending for host in engine["hosts"] for ending in endings], engine))
    return engines
