"""Snowball's stemmers, by language.

They come from PyStemmer. nltk has them too, but takes over a second to import, and every search stems its results.
"""

import threading
from functools import cache

import Stemmer

from readlight.language.frequencies import ENGLISH, LATIN_LANGUAGES

_SNOWBALL = "ar ca cs da de el en es fa fi fr hi hu id it lt nl pl pt ro ru sv ta tr"
# A language that Snowball lacks borrows the stemmer of a close relative, if it has one.
_ALGORITHMS = {
    **{code: code for code in _SNOWBALL.split()},
    "nb": "no",
    "sh": "sr",
    "sl": "sr",
    "sk": "cs",
    "ms": "id",
    "uk": "ru",
    "bg": "ru",
    "mk": "ru",
}
# A stemmer keeps its work in progress inside it.
_stemming = threading.Lock()


def stem(word: str, language: str) -> str:
    """Takes a case-folded word. In a text of another script, a word in Latin letters is taken for English."""
    if word.isascii() and language not in LATIN_LANGUAGES:
        language = ENGLISH
    if language not in _ALGORITHMS:
        return word
    with _stemming:
        return str(_stemmer(_ALGORITHMS[language]).stemWord(word))


@cache
def _stemmer(algorithm: str) -> Stemmer.Stemmer:
    return Stemmer.Stemmer(algorithm, 0)
