"""The phrases of a participant's pages. A protocol's `[words]` replace those of words.toml, one by one."""

import difflib
import re
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path

from readlight.studies.protocol import Protocol

WORDS = Path(__file__).with_suffix(".toml")

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_RIGHT_TO_LEFT = {"ar", "ckb", "dv", "fa", "he", "ps", "sd", "ug", "ur", "yi"}


@cache
def english() -> dict[str, str]:
    words: dict[str, str] = tomllib.loads(WORDS.read_text(encoding="utf-8"))["words"]
    return words


def phrase(protocol: Protocol, key: str, **values: object) -> str:
    """Plain text. A placeholder with no value stays, for a page's script to fill."""
    text = protocol.words.get(key) or english()[key]
    return _PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), text)


def direction_of(protocol: Protocol) -> str:
    return "rtl" if protocol.language.partition("-")[0] in _RIGHT_TO_LEFT else "ltr"


def untranslated(protocol: Protocol) -> list[str]:
    is_english = protocol.language.partition("-")[0] == "en"
    return [] if is_english else [key for key in english() if key not in protocol.words]


def faults_in_words(words: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    for key, text in words.items():
        if key not in english():
            near = difflib.get_close_matches(key.lower(), english(), 1)
            remedy = f"Did you mean `{near[0]}`?" if near else "`readlight study words` lists them."
            yield key, f"there is no phrase `{key}`. {remedy}"
        elif set(_PLACEHOLDER.findall(text)) != set(_PLACEHOLDER.findall(english()[key])):
            yield key, f'`{key}` must have the same placeholders as in English: "{english()[key]}"'
