"""The sites that a study records."""

import re
from collections.abc import Sequence
from urllib.parse import urlsplit

ALL_SITES = "*"


def plain_site(entry: str) -> str | None:
    """The host in a site or pasted address, as a browser spells it. None if there is none."""
    entry = entry.strip().removeprefix("*.")
    if entry == ALL_SITES:
        return entry
    host = _host_of(entry if "://" in entry else f"//{entry}").removeprefix("www.")
    return host if re.fullmatch(r"[a-z0-9_-]+(\.[a-z0-9_-]+)*", host) else None


def is_listed(url: str, sites: Sequence[str]) -> bool:
    host = _host_of(url)
    return any(site in (ALL_SITES, host) or host.endswith(f".{site}") for site in sites)


def _host_of(url: str) -> str:
    try:
        return (urlsplit(url).hostname or "").rstrip(".").encode("idna").decode()
    except ValueError:
        return ""
