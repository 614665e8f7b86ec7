"""Which addresses are never recorded, and what is cut from the rest.

The rules are the data files in extension/privacy/. extension/background/privacy.js applies them in the same way.
"""

import hashlib
import ipaddress
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import chain
from typing import Any
from urllib.parse import SplitResult, quote, unquote, urlsplit

from readlight.assets import extension_folder
from readlight.errors import ReadlightError

_DEFAULT_PORTS = {"http": 80, "https": 443}
_HOST = re.compile(r"[a-z0-9_-]{1,63}(\.[a-z0-9_-]{1,63})*")
_LANGUAGE = re.compile(r"^/[a-z]{2}([-_][a-z]{2,4})?(?=/)")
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
    return reason_to_exclude(url, excluded_sites, allowed_sites) is not None


def reason_to_exclude(url: str, excluded_sites: Iterable[str], allowed_sites: Iterable[str]) -> str | None:
    """`excluded` by the user, a kind of private place in sites.json, or the look of `sign-in` or `payment`.

    An excluded site covers its subdomains. An allowed one lifts the shipped list for that site alone, so allowing
    google.com does not let mail.google.com in.
    """
    parts, host = _split(url)
    site = host.removeprefix("www.")
    if _is_within(site, excluded_sites):
        return "excluded"
    paths = (parts.path, parts.fragment.removeprefix("!").partition("?")[0])
    if site not in allowed_sites and (kind := _private_kind(site, paths, parts.query)):
        return kind
    for reason, name in ("sign-in", "sign_in"), ("payment", "payment"):
        rule = _rules("addresses")[name]
        forms = [path for path in paths if _matches(rule["path"], path) and not _is_topic(rule, site, path)]
        if forms or _matches(rule["host"], site):
            return reason
    return None


def is_search(url: str) -> bool:
    """Whether it looks like a list of results, which is not reading. The site need not be a known engine."""
    parts, host = _split(url)
    address = f"{host.removeprefix('www.')}{parts.path or '/'}?{parts.query}"
    return bool(parts.query) and any(_matches(pattern, address) for pattern in _rules("addresses")["search"])


def rules_digest() -> str:
    """Changes whenever a release changes the rules."""
    return hashlib.sha256(json.dumps([_rules("sites"), _rules("addresses")]).encode()).hexdigest()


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


def _is_topic(rule: Mapping[str, str], site: str, path: str) -> bool:
    """An article about paying, or a manual's page about signing in."""
    is_manual = _matches(_rules("sites")["manual_host"], site) and path.strip("/").count("/") > 0
    return is_manual or ("topic" in rule and _matches(rule["topic"], path))


def _private_kind(site: str, paths: Iterable[str], query: str) -> str | None:
    rules, labels = _rules("sites"), site.split(".")
    # A service's manual is public, unless the list names that very host.
    is_manual = _matches(rules["manual_host"], site)
    domains = [".".join(labels[first:]) for first in range(len(labels))]
    paths = [_LANGUAGE.sub("", path.lower(), count=1) for path in paths] + [path.lower() for path in paths]
    listed = {
        kind
        for domain in domains
        for kind, start in _places().get(domain, ())
        if any(f"{path}/".startswith(start) for path in paths) or start == "/"
        if domain == site or not is_manual or kind in ("public", "sensitive")
    }
    if "public" in listed:
        return None
    addresses = {f"{site}{path}{query and '?'}{query}" for path in paths if path}
    for kind, rule in rules["private"].items():
        if kind in listed or any(_matches(pattern, site) for pattern in rule["host_patterns"]):
            return str(kind)
        if not is_manual and any(_matches(pattern, each) for pattern in rule["address_patterns"] for each in addresses):
            return str(kind)
    return None


@cache
def _places() -> dict[str, list[tuple[str, str]]]:
    """By domain: the kind, and how the path starts."""
    rules, places = _rules("sites"), defaultdict(list)
    kinds = {kind: chain(*rule["places"].values()) for kind, rule in rules["private"].items()}
    for kind, listed in [*kinds.items(), ("public", rules["public"])]:
        for place in listed:
            domain, _, path = f"{place}/".partition("/")
            places[domain].append((kind, f"/{path}"))
    return dict(places)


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
