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
_TAG = re.compile(r"""<[\w.:-]+(?:\s+[\w.:-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'))+""")
_ATTRIBUTE = re.compile(r"""(?<=\s)([\w.:-]+)\s*=\s*(?:"[^"<]*"|'[^'<]*')""")
_DOUBLED = expat.errors.codes[expat.errors.XML_ERROR_DUPLICATE_ATTRIBUTE]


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
    with source.text() as text:
        chunk = text.read(HEAD_BYTES)
        start = root.start() if (root := _root_in(chunk)) else 0
        parser, chunk, rest, waited = _Parser(chunk.count("\n", 0, start)), chunk[start:], "", 0
        try:
            while chunk:
                # Each piece ends before a tag, so that it can be parsed again by itself.
                piece, bracket, tail = (rest + _CONTROL.sub("", chunk)).rpartition("<")
                events, rest = parser.parse(piece), bracket + tail
                waited = 0 if events else waited + len(chunk)
                if waited > MAX_ELEMENT_CHARS:
                    raise ValueError(f"an element is over {MAX_ELEMENT_CHARS:,} characters long")
                yield from events
                chunk = text.read(HEAD_BYTES)
            yield from parser.parse(rest)
            rest = ""
            yield from parser.parse(rest, is_last=True)
        except expat.ExpatError as error:
            fault = f"is damaged ({expat.ErrorString(error.code)})" if chunk or rest else "is cut off"
            raise ValueError(f"the file {fault} at line {error.lineno + parser.lines_skipped}") from error


def _root_in(head: str) -> re.Match[str] | None:
    return next((match for match in _COMMENT_OR_TAG.finditer(head) if match[1]), None)


class _Parser:
    """Of an attribute that is written twice, as iOS 16 wrote startDate, the first is kept.

    Looking for them everywhere would be slow, so only a piece that expat has refused is mended.
    """

    def __init__(self, lines_skipped: int) -> None:
        self._lines = lines_skipped
        self._events: list[Opened | Closed] = []
        self._start([], [])

    def parse(self, piece: str, is_last: bool = False) -> list[Opened | Closed]:
        path, texts = self._path.copy(), self._texts.copy()
        try:
            self._expat.Parse(piece, is_last)
        except expat.ExpatError as error:
            if error.code != _DOUBLED:
                raise
            self._start(path, texts)
            self._expat.Parse(_TAG.sub(_without_repeats, piece), is_last)
        self._lines += piece.count("\n")
        events, self._events = self._events, []
        return events

    def _start(self, path: list[str], texts: list[str]) -> None:
        self._expat = expat.ParserCreate()
        self._expat.buffer_text = True
        self._expat.Parse("".join(f"<{name}>" for name in path))
        self._path, self._texts, self.lines_skipped = path, texts, self._lines
        self._events.clear()
        self._expat.StartElementHandler, self._expat.EndElementHandler = self._open, self._close
        self._expat.CharacterDataHandler = texts.append

    def _open(self, name: str, attributes: dict[str, str]) -> None:
        self._path.append(name)
        if len(self._path) > MAX_DEPTH:
            raise ValueError(f"elements are nested over {MAX_DEPTH} deep")
        self._texts.clear()
        self._events.append(Opened(name.rpartition(":")[2], attributes))

    def _close(self, name: str) -> None:
        self._path.pop()
        self._events.append(Closed(name.rpartition(":")[2], "".join(self._texts).strip()))
        self._texts.clear()


def _without_repeats(tag: re.Match[str]) -> str:
    firsts: dict[str, int] = {}
    return _ATTRIBUTE.sub(lambda a: a[0] if firsts.setdefault(a[1], a.start()) == a.start() else "", tag[0])
