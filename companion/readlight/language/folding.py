"""Text as the words of the search index: spellings that a reader takes for the same become the same."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from functools import lru_cache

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
# In Indic scripts, Thai and kana a mark makes another letter, and stays.
_IGNORED = regex.compile(
    r"(?<=[\p{Latin}\p{Greek}\p{Cyrillic}\p{Arabic}\p{Hebrew}]\p{M}*)\p{M}|[\p{Cf}\p{VS}ـ]|[^\p{L}\p{M}\p{N}]"
)
_SAME_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
    | {"ى": "ي", "ی": "ي", "ک": "ك", "ة": "ه", "ٱ": "ا"}
)
# The Arabic article, alone or after a particle, and the commonest Slavic endings. SQLite stems English.
_AFFIX = regex.compile(r"^(?:[وبكف]?ال|لل)(?=..)|(?<=\p{Cyrillic}{3})(?:[аяыи]ми|[оеая][мх]|ов|[аеиоуыьюя]+)$")


def fold(text: str) -> list[str]:
    """Words without case or accents.

    A run of an unspaced script gives each character joined to the next, so that any part of it is a phrase.
    """
    if text.isascii():
        return _ASCII_WORD.findall(text.lower())
    return [word for run in runs_of(text) for word in words_of(run)]


def runs_of(text: str) -> list[str]:
    """Folded words, with each run of an unspaced script still in one piece."""
    return [folded for run in _RUN.findall(text) if (folded := _fold_run(run))]


def words_of(run: str) -> list[str]:
    return [run[at : at + 2] for at in range(len(run))] if is_unspaced(run) else [run]


def is_unspaced(run: str) -> bool:
    return not run.isascii() and _IS_UNSPACED.match(run) is not None


def usual_word_length(run: str) -> int:
    """Of a run in an unspaced script, in characters."""
    return 2 if _IS_SYLLABIC.match(run) else 4


def find_runs(text: str, wanted: Collection[str]) -> Iterator[tuple[int, int]]:
    """Where in the text the folded runs are. An unspaced one may be part of a longer one, and overlap another."""
    unspaced = list(filter(is_unspaced, wanted))
    for match in (_ASCII_WORD if text.isascii() else _RUN).finditer(text):
        if not is_unspaced(match[0]):
            if _fold_run(match[0]) in wanted:
                yield match.span()
        elif unspaced:
            letters = [(found.span(), _fold_run(found[0])) for found in _LETTER.finditer(text, *match.span())]
            folded, spans = "".join(each for _, each in letters), [span for span, each in letters for _ in each]
            for run in unspaced:
                yield from (
                    (spans[at.start()][0], spans[at.end() - 1][1]) for at in re.finditer(re.escape(run), folded)
                )


@lru_cache(maxsize=20_000)
def _fold_run(run: str) -> str:
    if run.isascii():
        return run.lower()
    # Taken apart twice: a styled capital has no lower case, and lower case can bring a new mark.
    apart = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", run).casefold())
    bare = unicodedata.normalize("NFC", _IGNORED.sub("", apart)).translate(_SAME_LETTERS)
    return str(int(bare)) if bare.isdecimal() and len(bare) < 20 else _AFFIX.sub("", bare)
