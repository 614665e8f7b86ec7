"""Adds a browser's own history. It has no text or dwell, so its pages can be found but play no part in ranking."""

import hashlib
import json
import re
import time
from collections import Counter
from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase
from functools import cache
from typing import Literal
from urllib.parse import urlsplit

from readlight.assets import extension_folder
from readlight.clock import DAY_MS, now_ms
from readlight.errors import ReadlightError
from readlight.memory.words import index_words
from readlight.reading.privacy import clean_url, is_excluded, site_of
from readlight.settings import load_settings
from readlight.settings.keeping import KeepingSettings
from readlight.settings.sites import SiteSettings
from readlight.store.browser_history import ListedVisit
from readlight.store.forgetting import is_forgotten
from readlight.store.history import add_listed_visit
from readlight.store.visits import Page
from readlight.workspace import Workspace

Outcome = Literal["added", "repeated", "excluded", "other"]

# Visits in one transaction. The server waits for the write lock by polling, so a pause must follow each.
_CHUNK = 200
_PAUSE_S = 0.01
# The browser notes a visit when it begins to load, and the extension when it is first in front.
_SAME_VISIT_MS = 60_000
_MAX_URL_CHARS, _MAX_TITLE_CHARS = 8_192, 2_000


def import_history(
    workspace: Workspace, listed: Sequence[ListedVisit], advance: Callable[[float], None]
) -> Counter[Outcome]:
    """Visits that are there already are skipped, so running an interrupted import again completes it."""
    store = workspace.store
    done: Counter[Outcome] = Counter()
    for first in range(0, len(listed), _CHUNK):
        chunk, sites = listed[first : first + _CHUNK], load_settings(store, SiteSettings)
        days = load_settings(store, KeepingSettings).retention_days
        earliest_ms = now_ms() - days * DAY_MS if days else 0
        judged = [(visit.t_ms, _page_of(visit, sites)) for visit in chunk]
        with store.transaction():
            for t_ms, page in judged:
                if not isinstance(page, Page):
                    done[page] += 1
                    continue
                key = "history:" + hashlib.blake2b(f"{t_ms} {page.url}".encode(), digest_size=16).hexdigest()
                if t_ms < earliest_ms or is_forgotten(store, key, t_ms):
                    done["excluded"] += 1
                else:
                    done["added" if add_listed_visit(store, key, page, t_ms, _SAME_VISIT_MS) else "repeated"] += 1
        time.sleep(_PAUSE_S)
        index_words(workspace)
        advance(len(chunk))
    while index_words(workspace):
        time.sleep(_PAUSE_S)
    return done


def _page_of(visit: ListedVisit, sites: SiteSettings) -> Page | Outcome:
    if len(visit.url) > _MAX_URL_CHARS or visit.t_ms > now_ms() + DAY_MS:
        return "other"
    try:
        url = clean_url(visit.url)
    except ReadlightError:
        return "other"
    if any(is_excluded(each, sites.excluded, sites.allowed) for each in {url, visit.url}):
        return "excluded"
    site, title = site_of(url), " ".join(visit.title.replace("\0", " ").split())[:_MAX_TITLE_CHARS]
    is_dashboard = site in ("127.0.0.1", "localhost") and title.endswith("· Readlight")
    return "other" if is_dashboard or _is_result_page(url) else Page(url, site, title)


def _is_result_page(url: str) -> bool:
    parts = urlsplit(url)
    return bool(parts.query) and any(re.search(path, parts.path) for path in _result_paths(parts.netloc))


@cache
def _result_paths(host: str) -> list[str]:
    return [path for hosts, path in _engines() if any(fnmatchcase(host, name) for name in hosts)]


@cache
def _engines() -> list[tuple[list[str], str]]:
    """The hosts and the path of each engine that the extension knows."""
    folder, engines = extension_folder() / "engines", []
    for name in json.loads((folder / "index.json").read_bytes()):
        engine = json.loads((folder / f"{name}.json").read_bytes())
        endings = [f".{ending}" for ending in engine.get("endings", [])] or [""]
        engines.append(([host + ending for host in engine["hosts"] for ending in endings], engine["path"]))
    return engines
