"""The search engine that has no address of its own."""

from typing import Annotated, ClassVar
from urllib.parse import urlsplit

from msgspec import Meta

from readlight.settings import Section, shown

_DEFAULT_PORTS = {"http": 80, "https": 443}


class EngineSettings(Section, frozen=True):
    name: ClassVar[str] = "engines"
    title: ClassVar[str] = "Search engines"
    place: ClassVar[int] = 50

    searxng_address: Annotated[
        str,
        Meta(max_length=500),
        shown(
            "SearXNG address",
            "If you search with SearXNG, give your instance, such as https://search.example.org/.",
            page="engines",
        ),
    ] = ""

    def __post_init__(self) -> None:
        if self.searxng_address:
            host_and_folder(self.searxng_address)


def host_and_folder(address: str) -> tuple[str, str]:
    """The host as a browser spells it, and the path that the instance lives under. A pasted search will do."""
    refusal = f"{address!r} is not a web address such as https://search.example.org/"
    try:
        parts = urlsplit(address if "://" in address else f"https://{address}")
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
    except ValueError as error:
        raise ValueError(refusal) from error
    if parts.scheme not in _DEFAULT_PORTS or not host or set(host) & set(" *"):
        raise ValueError(refusal)
    host = f"[{host}]" if ":" in host else host
    suffix = "" if port in (None, _DEFAULT_PORTS[parts.scheme]) else f":{port}"
    return host + suffix, parts.path.rstrip("/").removesuffix("/search")
