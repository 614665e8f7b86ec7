"""A page's interest by word: what the paper's ranker knows of it."""

import zlib
from collections import defaultdict
from collections.abc import Iterable

import msgspec

from readlight.language.frequencies import guess_language
from readlight.language.terms import split_words, word_weights
from readlight.store.database import Store
from readlight.store.gists import arousal_by_visit, packed_page_words
from readlight.store.interest import interest_of_page


def sum_by_word(pieces: Iterable[tuple[str, float]]) -> dict[str, float]:
    """Spreads each piece of text's interest evenly over its words, adds up each word's, and drops the stop words."""
    totals: dict[str, float] = defaultdict(float)
    for text, interest in pieces:
        words = split_words(text)
        for word in words:
            totals[word] += interest / len(words)
    words = list(totals)
    return {word: totals[word] for word in word_weights(words, guess_language(words))}


def words_of_page(store: Store, page_id: int) -> dict[str, float]:
    """Without the wristband's weight, which the paper does not have."""
    if packed := packed_page_words(store, page_id):
        return msgspec.json.decode(zlib.decompress(packed), type=dict[str, float])
    pieces: list[tuple[str, float]] = []
    arousals = arousal_by_visit(store, page_id)
    for passage in interest_of_page(store, page_id):
        arousal = arousals.get(passage.visit_id) or 1
        on_screen = [(passage.text[word.start : word.end], word.interest) for word in passage.words()]
        pieces += [(text, interest / arousal) for text, interest in on_screen or [(passage.text, passage.interest)]]
    return sum_by_word(pieces)


def pack_words(interest_by_word: dict[str, float]) -> bytes:
    return zlib.compress(msgspec.json.encode({word: round(value, 4) for word, value in interest_by_word.items()}))
