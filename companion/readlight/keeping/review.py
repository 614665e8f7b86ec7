"""Applies today's rules of exclusion to what is already stored. It holds that back, and erases nothing unasked."""

from contextlib import suppress

import msgspec

from readlight.errors import ReadlightError
from readlight.reading.privacy import is_search, reason_to_exclude, rules_digest
from readlight.reading.recording import replay_searches
from readlight.settings import load_settings
from readlight.settings.sites import SiteSettings
from readlight.store import held
from readlight.store.database import Store
from readlight.store.settings import read_section, write_section

_SECTION = "reviewed"


class _Rules(msgspec.Struct):
    """Those by which the store was last looked through."""

    digest: str = ""
    excluded: frozenset[str] = frozenset()
    allowed: frozenset[str] = frozenset()


def review_stored(store: Store) -> None:
    """Looks through everything after an update, and otherwise only at the sites that the user's lists have changed."""
    sites = load_settings(store, SiteSettings)
    before = msgspec.json.decode(read_section(store, _SECTION), type=_Rules)
    now = _Rules(rules_digest(), frozenset(sites.excluded), frozenset(sites.allowed))
    if now == before:
        return
    changed = (now.excluded ^ before.excluded) | (now.allowed ^ before.allowed)
    for site in changed if now.digest == before.digest else [""]:
        _review_pages(store, site, now)
        _review_clicks(store, site, now)
    write_section(store, _SECTION, msgspec.json.encode(now).decode())


def keep_held(store: Store) -> None:
    """What was held back counts again."""
    with store.transaction():
        for visit_id in held.keep_held(store):
            replay_searches(store, visit_id)


def _review_pages(store: Store, site: str, rules: _Rules) -> None:
    pages = [(page, _reason(page.url, rules, is_reading=True)) for page in held.pages_mentioning(store, site)]
    held.judge_pages(store, [page._replace(reason=reason) for page, reason in pages if reason != page.reason])


def _review_clicks(store: Store, site: str, rules: _Rules) -> None:
    clicks = [(click, _reason(click.url, rules) is not None) for click in held.clicks_mentioning(store, site)]
    changed = [click._replace(is_barred=is_barred) for click, is_barred in clicks if is_barred != click.is_barred]
    with store.transaction():
        held.judge_clicks(store, changed)
        for visit_id in {click.visit_id for click in changed}:
            replay_searches(store, visit_id)


def _reason(url: str, rules: _Rules, *, is_reading: bool = False) -> str | None:
    with suppress(ReadlightError):
        reason = reason_to_exclude(url, rules.excluded, rules.allowed)
        return reason or ("search" if is_reading and is_search(url) else None)
    return None
