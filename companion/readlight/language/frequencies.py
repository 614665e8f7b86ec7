"""Which language a text is in, and how common a word is there. Both come from wordfreq's short lists."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import chain, islice

import regex

ENGLISH = "en"
UNKNOWN = "und"
# The short lists end at Zipf 3, once in a million words.
UNLISTED_ZIPF = 2.5
_MARKERS_PER_LANGUAGE = 150
_BY_SCRIPT = {
    "ja": regex.compile(r"[\p{Hiragana}\p{Katakana}]"),
    "ko": regex.compile(r"\p{Hangul}"),
    "zh": regex.compile(r"\p{Han}"),
}
_NOT_LATIN = regex.compile(r"[^\P{L}\p{Latin}]")


def guess_language(words: Sequence[str]) -> str:
    """The language whose commonest words are the most used. Latin script with no sign of another one is English."""
    sample = words[:200]
    letters = "".join(sample)
    # Five Latin letters say about as much as one Chinese character.
    is_latin = letters.isascii() or len(_NOT_LATIN.findall(letters)) * 5 < len(letters)
    if not is_latin:
        for language, script in _BY_SCRIPT.items():
            if script.search(letters):
                return language
    elif _is_plainly_english(sample):
        return ENGLISH
    markers = _markers()
    votes = Counter(chain.from_iterable(markers.get(word, ()) for word in set(sample)))
    # One stray "de" or "la" in a list of names should not outvote English.
    english_votes = votes.pop(ENGLISH, 0) + 1 if is_latin else 0
    language, count = min(votes.items(), key=lambda vote: (-vote[1], vote[0]), default=(UNKNOWN, 0))
    return language if count > english_votes or not is_latin else ENGLISH


@lru_cache(maxsize=6)
def zipf_table(language: str) -> dict[str, float]:
    """Each listed word's Zipf frequency: the base-10 logarithm of its uses in a billion words."""
    if language == UNKNOWN:
        return {}
    return {word: zipf for zipf, words in _bands(language) for word in words}


def _is_plainly_english(words: Sequence[str]) -> bool:
    """Spares most readers the loading of forty other lists."""
    listed, commonest = zipf_table(ENGLISH), _commonest(ENGLISH)
    unlisted_count = sum(word not in listed and word.isalpha() for word in words)
    return unlisted_count * 5 <= len(words) or sum(word in commonest for word in words) * 4 >= len(words)


def _bands(language: str) -> list[tuple[float, list[str]]]:
    import wordfreq

    bands = wordfreq.read_cBpack(wordfreq.available_languages("small")[language])
    return [(9 - centibels / 100, words) for centibels, words in enumerate(bands)]


@cache
def _commonest(language: str) -> frozenset[str]:
    words = (word for _, band in _bands(language) for word in band if word.isalpha() or not word.isascii())
    return frozenset(islice(words, _MARKERS_PER_LANGUAGE))


@cache
def _markers() -> dict[str, list[str]]:
    import wordfreq

    languages_of = defaultdict(list)
    for language in wordfreq.available_languages("small").keys() - _BY_SCRIPT.keys():
        for word in _commonest(language):
            # Every list has the odd English word, and lone letters are initials as often as words.
            if language == ENGLISH or len(word) > 1 or not word.isascii():
                languages_of[word].append(language)
    return dict(languages_of)
