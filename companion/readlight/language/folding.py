"""Text as the words of the search index: spellings that a reader takes for the same become the same."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from functools import lru_cache
from itertools import accumulate, pairwise

import regex

from readlight.language.tokeniser import is_unspaced, run_spans, split_letters, split_runs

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
        return split_runs(text.lower())
    return [word for run in runs_of(text) for word in words_of(run)]


def runs_of(text: str) -> list[str]:
    """Folded words, with each run of an unspaced script still in one piece."""
    return [folded for run in split_runs(text) if (folded := _fold_run(run))]


def words_of(run: str) -> list[str]:
    return [run[at : at + 2] for at in range(len(run))] if is_unspaced(run) else [run]


def find_runs(text: str, wanted: Collection[str]) -> Iterator[tuple[int, int]]:
    """Where in the text the folded runs are. An unspaced one may be part of a longer one, and overlap another."""
    unspaced = list(filter(is_unspaced, wanted))
    for start, end in run_spans(text):
        if not is_unspaced(whole := text[start:end]):
            if _fold_run(whole) in wanted:
                yield start, end
        elif unspaced:
            letters = split_letters(whole)
            edges, parts = pairwise(accumulate(map(len, letters), initial=start)), list(map(_fold_run, letters))
            folded, spans = "".join(parts), [span for span, part in zip(edges, parts, strict=True) for _ in part]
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
