"""Text as weighted terms, in any language."""

import math
import unicodedata
import zlib
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
import regex
from numpy.typing import NDArray

from readlight.language.frequencies import UNLISTED_ZIPF, zipf_table
from readlight.language.stems import stem
from readlight.language.tokeniser import is_unspaced, split_letters, split_runs, usual_word_length

# A word used more than about once in 1,600 says nothing about the topic.
STOP_ZIPF = 5.8
# An unlisted pair of Chinese characters is less often a rare word than the ends of two words.
_STRADDLING_ZIPF = 5.0
TERM = np.dtype([("key", "<u4"), ("weight", "<f2")])
Terms = NDArray[np.void]
"""An array of TERM with distinct keys, heaviest first."""

# Such as a soft hyphen. The keys of stored terms were made with a word ending there.
_FORMAT_CHARACTER = regex.compile(r"\p{Cf}")
_HIRAGANA = regex.compile(r"\p{Hiragana}")


def split_words(text: str) -> list[str]:
    """Case-folded words. A script with no spaces gives overlapping runs of 2 or 3 letters: no dictionary needed."""
    if text.isascii():
        return split_runs(text.lower())
    words: list[str] = []
    for run in split_runs(_FORMAT_CHARACTER.sub(" ", unicodedata.normalize("NFKC", text).casefold())):
        if is_unspaced(run):
            letters, length = split_letters(run), min(usual_word_length(run), 3)
            words += ["".join(letters[at : at + length]) for at in range(max(len(letters) - length, 0) + 1)]
        else:
            words.append(run)
    return words


def word_weights(words: Sequence[str], language: str) -> dict[str, float]:
    """TF-IDF of each distinct word that is not a stop word. Rarity comes from the language at large, so that a
    text's weights never change as the history grows."""
    zipfs = zipf_table(language)
    unlisted = _STRADDLING_ZIPF if language in ("ja", "zh") else UNLISTED_ZIPF
    weights = {}
    for word, count in Counter(words).items():
        rarity = STOP_ZIPF - zipfs.get(word, unlisted if not word.isascii() else UNLISTED_ZIPF)
        # Hiragana mostly spells endings and particles.
        is_noise = (
            word.isdigit() or (len(word) == 1 and word.isascii()) or (language == "ja" and _HIRAGANA.search(word))
        )
        if rarity > 0 and not is_noise:
            weights[word] = rarity * (1 + math.log(count))
    return weights


@lru_cache(maxsize=20_000)
def term_key(word: str, language: str) -> int:
    """A hash of the word's stem."""
    return zlib.crc32(stem(word, language).encode())


def weigh_terms(words: Sequence[str], language: str, limit: int) -> Terms:
    weights = word_weights(words, language)
    return heaviest(((term_key(word, language), weight) for word, weight in weights.items()), limit)


def heaviest(weighted_keys: Iterable[tuple[int, float]], limit: int) -> Terms:
    """Adds up the weights of each key, keeps the `limit` heaviest, and scales them to a unit vector."""
    totals: dict[int, float] = {}
    for key, weight in weighted_keys:
        totals[key] = totals.get(key, 0) + weight
    kept = sorted(totals.items(), key=lambda term: -term[1])[:limit]
    length = math.hypot(*(weight for _, weight in kept)) or 1
    return np.array([(key, weight / length) for key, weight in kept], TERM)
