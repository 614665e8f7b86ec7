"""A page's interest by word: what the paper's ranker knows of it."""

import zlib
from collections import defaultdict
from collections.abc import Iterable, Sequence

import msgspec

from readlight.language.frequencies import guess_language
from readlight.language.terms import split_words, word_weights
from readlight.store.database import Store
from readlight.store.gists import arousal_by_visit, packed_page_words
from readlight.store.held import without_held
from readlight.store.interest import Unstored, interest_of_page
from readlight.store.passages import passages_of_visit


def sum_by_word(pieces: Iterable[tuple[str, float]]) -> dict[str, float]:
    """Spreads each piece of text's interest evenly over its words, adds up each word's, and drops the stop words."""
    totals: dict[str, float] = defaultdict(float)
    for text, interest in pieces:
        words = split_words(text)
        for word in words:
            totals[word] += interest / len(words)
    words = list(totals)
    return {word: totals[word] for word in word_weights(words, guess_language(words))}


def words_of_page(store: Store, page_id: int, unstored: Sequence[Unstored] = ()) -> dict[str, float]:
    """Without the wristband's weight, which the paper does not have."""
    if not without_held(store, [page_id]):
        return {}
    if not unstored and (packed := packed_page_words(store, page_id)):
        return msgspec.json.decode(zlib.decompress(packed), type=dict[str, float])
    arousals, newer = arousal_by_visit(store, page_id), {visit.id for visit, _ in unstored}
    read = [
        (each.text, each.interest, each.words(), arousals.get(each.visit_id))
        for each in interest_of_page(store, page_id)
        if each.visit_id not in newer
    ]
    for visit, derived in unstored:
        texts = {each.id: each.text for each in passages_of_visit(store, visit.id).values()}
        read += [
            (texts[each.passage_id], each.interest, list(each.words), derived.arousal)
            for each in derived.passages
            if each.passage_id in texts
        ]
    pieces: list[tuple[str, float]] = []
    for text, interest, words, arousal in read:
        on_screen = [(text[word.start : word.end], word.interest) for word in words]
        pieces += [(piece, seconds / (arousal or 1)) for piece, seconds in on_screen or [(text, interest)]]
    return sum_by_word(pieces)


def pack_words(interest_by_word: dict[str, float]) -> bytes:
    return zlib.compress(msgspec.json.encode({word: round(value, 4) for word, value in interest_by_word.items()}))
