"""XML as a stream of elements, in bounded memory."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

from readlight.sensors.wrist.sources import HEAD_BYTES, Source

MAX_DEPTH = 64
MAX_ELEMENT_CHARS = 4_000_000

_COMMENT_OR_TAG = re.compile(r"<!--.*?(?:-->|\Z)|<([A-Za-z_][\w.:-]*)", re.DOTALL)
# Forbidden in XML, but iOS 16 wrote them.
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


class Opened(NamedTuple):
    name: str
    attributes: dict[str, str]


class Closed(NamedTuple):
    """`text` is what came after the last child, which for a leaf is all of it."""

    name: str
    text: str


def root_name(source: Source) -> str | None:
    """Without its prefix. None if the file is not markup."""
    root = _root_in(source.head_text) if source.head_text.lstrip().startswith("<") else None
    return root[1].rpartition(":")[2] if root else None


def elements(source: Source) -> Iterator[Opened | Closed]:
    """Names lose their prefixes, which differ by writer.

    Parsing starts at the root. That passes over Apple's faulty DTDs and the spaces that Strava puts first, and
    leaves no way to declare an entity, so nothing expands and nothing is fetched.
    """
    parser, collector = expat.ParserCreate(), _Collector()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = collector.open, collector.close
    parser.CharacterDataHandler = collector.texts.append
    with source.text() as text:
        chunk = text.read(HEAD_BYTES)
        start = root.start() if (root := _root_in(chunk)) else 0
        lines_skipped, chunk, waited = chunk.count("\n", 0, start), chunk[start:], 0
        try:
            while chunk:
                parser.Parse(_CONTROL.sub("", chunk))
                waited = 0 if collector.events else waited + len(chunk)
                if waited > MAX_ELEMENT_CHARS:
                    raise ValueError(f"an element is over {MAX_ELEMENT_CHARS:,} characters long")
                yield from collector.events
                collector.events.clear()
                chunk = text.read(HEAD_BYTES)
            parser.Parse("", True)
        except expat.ExpatError as error:
            fault = f"is damaged ({expat.ErrorString(error.code)})" if chunk else "is cut off"
            raise ValueError(f"the file {fault} at line {error.lineno + lines_skipped}") from error
    yield from collector.events


def _root_in(head: str) -> re.Match[str] | None:
    return next((match for match in _COMMENT_OR_TAG.finditer(head) if match[1]), None)


class _Collector:
    def __init__(self) -> None:
        self.events: list[Opened | Closed] = []
        self.texts: list[str] = []
        self._depth = 0

    def open(self, name: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise ValueError(f"elements are nested over {MAX_DEPTH} deep")
        self.texts.clear()
        self.events.append(Opened(name.rpartition(":")[2], attributes))

    def close(self, name: str) -> None:
        self._depth -= 1
        self.events.append(Closed(name.rpartition(":")[2], "".join(self.texts).strip()))
        self.texts.clear()
