"""Which addresses are never recorded, and what is cut from the rest.

The rules are the data files in extension/privacy/. extension/background/privacy.js applies them in the same way.
"""

import ipaddress
import json
import re
from collections.abc import Iterable
from functools import cache
from typing import Any
from urllib.parse import SplitResult, quote, unquote, urlsplit

from readlight.assets import extension_folder
from readlight.errors import ReadlightError

_DEFAULT_PORTS = {"http": 80, "https": 443}
_HOST = re.compile(r"[a-z0-9_-]{1,63}(\.[a-z0-9_-]{1,63})*")
_ROUTE = re.compile(r"!?/[^=]+")
_NESTED_PARAMETER = re.compile(r"[?&#]([^?&#=]+)=([^?&#]*)")
# What browsers leave unescaped, so that an imported address equals the same address visited.
_SAFE_IN_PATH = "!$%&'()*+,/:;=@[]|"
_SAFE_IN_QUERY = "!$%&()*+,/:;=?@[\\]^`{|}"


def clean_url(url: str) -> str:
    """The address without credentials, secrets, tracking parameters or a fragment, unless that is an app's route."""
    parts, host = _split(url)
    port = "" if parts.port in (None, _DEFAULT_PORTS[parts.scheme]) else f":{parts.port}"
    route, _, route_query = parts.fragment.partition("?")
    fragment = f"#{_clean_path(route)}{_clean_query(route_query)}" if _ROUTE.fullmatch(route) else ""
    return f"{parts.scheme}://{host}{port}{_clean_path(parts.path) or '/'}{_clean_query(parts.query)}{fragment}"


def site_of(url: str) -> str:
    return _split(url)[1].removeprefix("www.")


def normal_site(text: str) -> str:
    """The site that a user means by a host name, a wildcard such as *.example.org, or a whole address."""
    typed = text.strip().removeprefix("*").removeprefix(".")
    try:
        return site_of(typed if "://" in typed else f"https://{typed}")
    except ReadlightError:
        raise ReadlightError(f"{text[:100]!r} is not a site. Write it like example.org.") from None


def is_excluded(url: str, excluded_sites: Iterable[str], allowed_sites: Iterable[str]) -> bool:
    """Whether the user's list, the shipped list, or the look of a sign-in or payment address bars recording.

    An excluded site covers its subdomains. An allowed one lifts the shipped list for that site alone, so allowing
    google.com does not let mail.google.com in.
    """
    parts, host = _split(url)
    site = host.removeprefix("www.")
    if _is_within(site, excluded_sites) or (site not in allowed_sites and _is_sensitive(site)):
        return True
    paths = (parts.path, parts.fragment.removeprefix("!").partition("?")[0])
    return any(
        _matches(rule["host"], site) or any(_matches(rule["path"], path) for path in paths)
        for rule in (_rules("addresses")["sign_in"], _rules("addresses")["payment"])
    )


@cache
def _rules(name: str) -> Any:
    return json.loads((extension_folder() / "privacy" / f"{name}.json").read_text(encoding="utf-8"))


def _matches(pattern: str, text: str) -> bool:
    return re.search(pattern, text, re.IGNORECASE | re.ASCII) is not None


def _split(url: str) -> tuple[SplitResult, str]:
    try:
        parts = urlsplit(url.strip().encode().decode())
        host = (parts.hostname or "").removesuffix(".")
        if parts.scheme in _DEFAULT_PORTS and parts.port != 0:
            if ":" in host:
                return parts, f"[{ipaddress.IPv6Address(host)}]"
            if _HOST.fullmatch(host := host.encode("idna").decode()):
                return parts, host
    except ValueError:
        pass
    raise ReadlightError(f"{url[:100]!r} is not an http or https address.")


def _is_within(site: str, domains: Iterable[str]) -> bool:
    return any(site == domain or site.endswith(f".{domain}") for domain in domains)


def _is_sensitive(site: str) -> bool:
    rules = _rules("sites")
    if _is_within(site, rules["not_sensitive"]):
        return False
    listed = any(_is_within(site, domains) for domains in rules["domains"].values())
    return listed or any(_matches(pattern, site) for pattern in rules["host_patterns"])


def _clean_path(path: str) -> str:
    path = quote(path, safe=_SAFE_IN_PATH)
    for name in ("path_session", "signed_token"):
        path = re.sub(_rules("addresses")[name], "", path, flags=re.IGNORECASE)
    return path


def _clean_query(query: str) -> str:
    kept = [pair for pair in quote(query, safe=_SAFE_IN_QUERY).split("&") if pair and not _is_unwanted(pair)]
    return f"?{'&'.join(kept)}" if kept else ""


def _is_unwanted(pair: str) -> bool:
    name, _, value = unquote(pair, encoding="latin-1").partition("=")
    return (
        _matches(_rules("addresses")["tracking_parameter"], name)
        or _matches(_rules("addresses")["signed_token"], f"{name}={value}")
        or any(_is_secret(*parameter) for parameter in [(name, value), *_NESTED_PARAMETER.findall(value)])
    )


def _is_secret(name: str, value: str) -> bool:
    rules = _rules("addresses")
    return _matches(rules["secret_parameter"], name) or (
        _matches(rules["secret_if_opaque_parameter"], name) and _matches(rules["opaque_value"], value)
    )
