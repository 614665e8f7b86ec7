"""Which language a text is in, and how common a word is there. Both come from wordfreq's short lists."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import islice

import numpy as np
import regex
from numpy.typing import NDArray

ENGLISH = "en"
UNKNOWN = "und"
_IN_LATIN = "ca cs da de en es fi fil fr hu id is it lt lv ms nb nl pl pt ro sh sk sl sv tr vi"
LATIN_LANGUAGES = frozenset(_IN_LATIN.split())
# The short lists end at Zipf 3, once in a million words.
UNLISTED_ZIPF = 2.5
_MARKERS_PER_LANGUAGE = 150
_BY_SCRIPT = {
    "ja": regex.compile(r"[\p{Hiragana}\p{Katakana}]"),
    "ko": regex.compile(r"\p{Hangul}"),
    "zh": regex.compile(r"\p{Han}"),
    "th": regex.compile(r"\p{Thai}"),
}
_SCRIPTS = {"ru": "Cyrillic", "ar": "Arabic", "el": "Greek", "he": "Hebrew", "hi": "Devanagari"}
_USUAL_IN_SCRIPT = {language: regex.compile(rf"\p{{{script}}}") for language, script in _SCRIPTS.items()}
_NOT_LATIN = regex.compile(r"[^\P{L}\p{Latin}]")


def guess_language(words: Sequence[str], expected: str = ENGLISH) -> str:
    """The language whose commonest words are the most used.

    A title or a query often has none of them. It is then in the `expected` language, that of the text around it.
    """
    sample = words[:200]
    letters = "".join(sample)
    # Five Latin letters say about as much as one Chinese character.
    is_latin = letters.isascii() or len(_NOT_LATIN.findall(letters)) * 5 < len(letters)
    if not is_latin:
        for language, script in _BY_SCRIPT.items():
            if script.search(letters):
                # Japanese can go a few words without kana.
                return "ja" if (language, expected) == ("zh", "ja") else language
        if expected in LATIN_LANGUAGES or expected in _BY_SCRIPT:
            expected = next((each for each, script in _USUAL_IN_SCRIPT.items() if script.search(letters)), UNKNOWN)
    elif expected == ENGLISH and is_plainly_english(sample):
        return ENGLISH
    markers = _markers()
    found = [marker for word in set(sample) for marker in markers.get(word, ())]
    votes, ranks = Counter(language for language, _ in found), Counter[str]()
    for language, rank in found:
        ranks[language] += rank
    # One stray "de" or "la" in a list of names should not outvote what is expected.
    expected_votes = votes.pop(expected, 0) + (expected != UNKNOWN)
    if not is_latin:
        votes = Counter({language: count for language, count in votes.items() if language not in LATIN_LANGUAGES})
    # Of two languages that share the words, it is the one in which they are commoner.
    language, count = min(votes.items(), key=lambda vote: (-vote[1], ranks[vote[0]], vote[0]), default=(UNKNOWN, 0))
    return language if count > expected_votes else expected


@lru_cache(maxsize=6)
def zipf_table(language: str) -> dict[str, float]:
    """Each listed word's Zipf frequency: the base-10 logarithm of its uses in a billion words."""
    if language in (UNKNOWN, "th"):
        return {}
    return {word: zipf for zipf, words in _bands(language) for word in words}


def is_plainly_english(words: Sequence[str]) -> bool:
    """Spares most readers the loading of forty other lists."""
    listed, commonest = zipf_table(ENGLISH), _commonest(ENGLISH)
    unlisted_count = sum(word not in listed and word.isalpha() for word in words)
    return unlisted_count * 5 <= len(words) or sum(word in commonest for word in words) * 4 >= len(words)


def is_listed_anywhere(word: str) -> bool:
    """Whether it is a word of any language written in Latin letters. A few words seldom show which."""
    keys, key = _all_listed(), hash(word)
    return bool(keys.searchsorted(key, "left") < keys.searchsorted(key, "right"))


@cache
def _all_listed() -> NDArray[np.int64]:
    """As hashes, which take a twentieth of the words' memory."""
    words = (word for language in LATIN_LANGUAGES for _, band in _bands(language) for word in band)
    return np.sort(np.fromiter(map(hash, words), np.int64))


def _bands(language: str) -> list[tuple[float, list[str]]]:
    import wordfreq

    bands = wordfreq.read_cBpack(wordfreq.available_languages("small")[language])
    return [(9 - centibels / 100, words) for centibels, words in enumerate(bands)]


@cache
def _commonest(language: str) -> dict[str, int]:
    words = (word for _, band in _bands(language) for word in band if word.isalpha() or not word.isascii())
    return {word: rank for rank, word in enumerate(islice(words, _MARKERS_PER_LANGUAGE))}


@cache
def _markers() -> dict[str, list[tuple[str, int]]]:
    """By word, the languages in which it is among the commonest, and its rank in each."""
    import wordfreq

    languages_of = defaultdict(list)
    for language in wordfreq.available_languages("small").keys() - _BY_SCRIPT.keys():
        for word, rank in _commonest(language).items():
            # Every list has the odd English word, and lone letters are initials as often as words.
            if language == ENGLISH or len(word) > 1 or not word.isascii():
                languages_of[word].append((language, rank))
    return dict(languages_of)
