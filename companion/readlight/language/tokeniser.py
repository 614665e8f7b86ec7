"""Where words begin and end, in any script. Ranking (terms.py) and the search index (folding.py) both split text here.

A run is a word or, in a script that is written without spaces, everything up to the next gap.
"""

import re
from collections.abc import Iterator

import regex

_SYLLABIC = r"\p{Han}\p{Hiragana}\p{Katakana}ーｰﾞﾟ\p{Hangul}"
_UNSPACED = _SYLLABIC + r"\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
_RUN = regex.compile(
    rf"(?V1)[[{_UNSPACED}]&&[\p{{L}}\p{{M}}]][[[{_UNSPACED}]&&[\p{{L}}]]\p{{M}}\p{{Cf}}]*"
    rf"|[[\p{{L}}\p{{N}}]--[[{_UNSPACED}]&&\p{{L}}]][[\p{{L}}\p{{M}}\p{{N}}\p{{Cf}}]--[[{_UNSPACED}]&&\p{{L}}]]*"
)
_IS_UNSPACED = regex.compile(rf"(?V1)[[{_UNSPACED}]--\p{{N}}]")
_IS_SYLLABIC = regex.compile(rf"[{_SYLLABIC}]")
_LETTER = regex.compile(r"\X")
_ASCII_WORD = re.compile(r"[A-Za-z0-9]+")


def split_runs(text: str) -> list[str]:
    return (_ASCII_WORD if text.isascii() else _RUN).findall(text)


def run_spans(text: str) -> Iterator[tuple[int, int]]:
    return (match.span() for match in (_ASCII_WORD if text.isascii() else _RUN).finditer(text))


def split_letters(run: str) -> list[str]:
    """Each with its marks."""
    return _LETTER.findall(run)


def is_unspaced(run: str) -> bool:
    return not run.isascii() and _IS_UNSPACED.match(run) is not None


def usual_word_length(run: str) -> int:
    """Of a run in an unspaced script, in characters."""
    return 2 if _IS_SYLLABIC.match(run) else 4
