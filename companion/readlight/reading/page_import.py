"""Adds pages that were read elsewhere, from a JSON Lines file."""

import hashlib
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Annotated

import msgspec
from msgspec import Meta

from readlight.clock import DAY_MS, now_ms
from readlight.errors import ReadlightError
from readlight.protocol.events import MAX_PASSAGES, TITLE_CHARS, Url
from readlight.reading.imported import split_passages
from readlight.reading.privacy import clean_url, is_excluded, site_of
from readlight.settings import load_settings
from readlight.settings.sites import SiteSettings
from readlight.store.database import Store
from readlight.store.passages import add_passages
from readlight.store.visits import Page, add_visit, visit_by_key
from readlight.textfiles import read_json_lines

MAX_TEXT_CHARS = 2_000_000
# Pages in one transaction: few enough that recording never waits long for the write lock.
_CHUNK = 20
# As seconds this is the year 5138, and as milliseconds 1973.
_MILLISECONDS_FROM = 1e11


class _Row(msgspec.Struct):
    url: Url
    text: Annotated[str, Meta(max_length=MAX_TEXT_CHARS)]
    dwell_s: Annotated[float, Meta(ge=0, le=7 * DAY_MS / 1000)]
    title: str | None = None
    time: int | float | str | None = None


@dataclass(frozen=True)
class _Reading:
    key: str
    page: Page
    passages: list[str]
    start_ms: int
    dwell_s: float


@dataclass
class PageImport:
    added: int = 0
    repeated: int = 0
    excluded: int = 0


def check_pages(path: Path) -> int:
    """Reads the whole file and returns its number of pages. Call it first, so that a bad line stores nothing."""
    count = sum(1 for _ in _readings(path))
    if not count:
        raise ReadlightError(
            f"{path} holds no pages. Each line should be a JSON object with url, title, text, dwell_s."
        )
    return count


def import_pages(store: Store, path: Path, advance: Callable[[float], None]) -> PageImport:
    """A page that was imported before is skipped, so running an interrupted import again completes it."""
    sites, done, readings = load_settings(store, SiteSettings), PageImport(), _readings(path)
    while chunk := list(itertools.islice(readings, _CHUNK)):
        with store.transaction():
            for reading in chunk:
                if is_excluded(reading.page.url, sites.excluded, sites.allowed):
                    done.excluded += 1
                elif visit_by_key(store, reading.key):
                    done.repeated += 1
                else:
                    visit = add_visit(
                        store, reading.key, reading.page, reading.start_ms, source="import", dwell_s=reading.dwell_s
                    )
                    add_passages(store, visit, 0, reading.passages)
                    done.added += 1
        advance(len(chunk))
    return done


def _readings(path: Path) -> Iterator[_Reading]:
    for number, row in read_json_lines(path, _Row):
        try:
            yield _reading(row)
        except ReadlightError as error:
            raise ReadlightError(f"{path}, line {number}: {error}") from error


def _reading(row: _Row) -> _Reading:
    url, passages = clean_url(row.url.strip()), split_passages(row.text)
    if len(passages) > MAX_PASSAGES:
        raise ReadlightError(f"The text has more than {MAX_PASSAGES:,} paragraphs.")
    given_ms = None if row.time in (None, "") else _time_ms(str(row.time).strip())
    identity = hashlib.blake2b(msgspec.json.encode([url, passages, row.dwell_s, given_ms]), digest_size=16)
    start_ms = now_ms() - round(row.dwell_s * 1000) if given_ms is None else given_ms
    page = Page(url, site_of(url), " ".join((row.title or "").split())[:TITLE_CHARS])
    return _Reading(f"import:{identity.hexdigest()}", page, passages, start_ms, row.dwell_s)


def _time_ms(text: str) -> int:
    """ISO 8601, in the computer's zone if it names none, or a Unix time in seconds or milliseconds."""
    try:
        if text.replace(".", "", 1).isdigit() and float(text) >= 1e8:
            t_ms = float(text) * (1 if float(text) >= _MILLISECONDS_FROM else 1000)
        else:
            spelled = text.upper().removesuffix(" UTC") + ("Z" if text.upper().endswith(" UTC") else "")
            t_ms = datetime.fromisoformat(spelled.replace("/", "-")).timestamp() * 1000
    except (ValueError, OverflowError, OSError):
        raise ReadlightError(
            f"Cannot read the time {text[:40]!r}. Write it like 2026-03-01T14:30:00Z, or as a Unix time."
        ) from None
    if not 0 <= t_ms <= now_ms() + 2 * DAY_MS:
        raise ReadlightError(f"The time {text[:40]!r} is before 1970 or in the future.")
    return round(t_ms)
