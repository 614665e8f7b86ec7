"""JSON: a whole document of limited size, or one long array item by item."""

import json
import re
from collections.abc import Iterator
from typing import TypeVar

import msgspec

from readlight.sensors.wrist.sources import HEAD_BYTES, Source

MAX_DOCUMENT_CHARS = 64_000_000
MAX_ITEM_CHARS = 1_000_000

T = TypeVar("T")

_BETWEEN_ITEMS = re.compile(r"[\s,]*")


def has_keys(source: Source, *patterns: str) -> bool:
    """Whether the file is JSON with a key like each of these near its start."""
    head = source.head_text
    return head.lstrip()[:1] in ("{", "[") and all(re.search(rf'"(?:{key})"\s*:', head) for key in patterns)


def read_document(source: Source, document_type: type[T]) -> T:
    with source.text() as text:
        content = text.read(MAX_DOCUMENT_CHARS + 1)
    if len(content) > MAX_DOCUMENT_CHARS:
        raise ValueError(f"the JSON is over {MAX_DOCUMENT_CHARS:,} characters long")
    try:
        return msgspec.json.decode(content.rstrip("\x1a"), type=document_type, strict=False)
    except msgspec.ValidationError:
        raise
    except msgspec.DecodeError as error:
        raise ValueError(f"the JSON is cut off or damaged ({error})") from error


def read_items(source: Source, item_type: type[T], key: str | None = None) -> Iterator[T]:
    """The items of the array under `key`, or of the file's first array."""
    decoder = json.JSONDecoder()
    with source.text() as text:
        buffer = text.read(HEAD_BYTES)
        opening = re.search(rf'"{key}"\s*:\s*\[' if key else r"\[", buffer)
        if not opening:
            raise ValueError("the JSON is cut off, or holds no list of samples")
        at, number = opening.end(), 1
        while True:
            at = gap.end() if (gap := _BETWEEN_ITEMS.match(buffer, at)) else at
            if buffer[at : at + 1] == "]":
                return
            try:
                item, at = decoder.raw_decode(buffer, at)
            except json.JSONDecodeError as error:
                more = text.read(HEAD_BYTES)
                if not more or len(buffer) - at > MAX_ITEM_CHARS:
                    raise ValueError(f"the JSON is cut off or damaged at item {number}") from error
                buffer, at = buffer[at:] + more, 0
                continue
            try:
                yield msgspec.convert(item, item_type, strict=False)
            except msgspec.ValidationError as error:
                raise ValueError(f"item {number}: {error}") from error
            number += 1
