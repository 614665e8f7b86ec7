"""A page's interest by word: what the paper's ranker knows of it."""

import zlib
from collections import defaultdict
from collections.abc import Iterable, Sequence

import msgspec

from readlight.language.frequencies import guess_language
from readlight.language.terms import split_words, word_weights
from readlight.settings import load_settings
from readlight.settings.ranking import RankingSettings
from readlight.store.database import Store
from readlight.store.gists import arousal_by_visit, has_more_visits, packed_page_words
from readlight.store.held import without_held
from readlight.store.interest import Unstored, interest_of_page
from readlight.store.passages import passages_of_visit

_FEW_VISITS = 5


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
    # A word's stored interest includes arousal and has no factors beside it, so here alone it is divided out.
    # Added up first, so that a word is split once however often it was read.
    pieces: dict[str, float] = defaultdict(float)
    for text, interest, words, arousal in read:
        for piece, seconds in [(text[word.start : word.end], word.interest) for word in words] or [(text, interest)]:
            pieces[piece] += seconds / (arousal or 1)
    return sum_by_word(pieces.items())


def words_to_keep(store: Store, page_id: int) -> bytes | None:
    """Packed, so that the paper's ranker is ready if it is chosen.

    Summing reads every visit, so a page with many is left until that ranker asks.
    """
    if has_more_visits(store, page_id, _FEW_VISITS) and load_settings(store, RankingSettings).ranker != "paper":
        return None
    return zlib.compress(msgspec.json.encode({word: round(s, 4) for word, s in words_of_page(store, page_id).items()}))
