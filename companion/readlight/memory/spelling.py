"""Forgives a typing slip: one letter missing, extra, wrong or swapped with the next.

Every word one slip away is looked up in the full-text indexes themselves. So no vocabulary is kept, and a word that has
been forgotten cannot be offered.
"""

import string
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product

from readlight.language.folding import fold, runs_of
from readlight.language.frequencies import ENGLISH, zipf_table
from readlight.language.tokeniser import is_unspaced
from readlight.memory.past_queries import latest_search
from readlight.memory.query import loose_words, parse_query
from readlight.memory.search import has_listed_word
from readlight.memory.snippets import MARKED
from readlight.store import query_index, word_index
from readlight.store.database import Store
from readlight.store.word_index import Phrase

# A shorter word is one slip from too many others.
_LENGTHS = range(4, 31)
_MOST_SLIPS = 3
_SAMPLED_TEXTS = 20


def forgive_slips(store: Store, typed: str) -> tuple[str, dict[str, str]]:
    """What to search for, and each word that was replaced with its replacement.

    A word stays if it is quoted, is in the history, begins a word there, or is in a language's word list.
    """
    # A page that waits to be indexed may have the word.
    if word_index.count_waiting(store) or query_index.has_waiting(store):
        return typed, {}
    terms = parse_query(typed).terms
    known = [term for term in terms if is_in_history(store, term)]
    unknown = [term.words[0] for term in terms if term not in known and _may_be_slip(store, term)]
    spans = loose_words(typed, unknown)
    suspects = [word for word in dict.fromkeys(typed[start:end] for start, end in spans) if not has_listed_word(word)]
    replaced = {word: meant for word in suspects[:_MOST_SLIPS] if (meant := _likeliest(store, word.lower(), known))}
    for start, end in reversed(spans):
        typed = typed[:start] + replaced.get(typed[start:end], typed[start:end]) + typed[end:]
    return typed, replaced


def is_in_history(store: Store, phrase: Phrase) -> bool:
    return bool(word_index.count_with(store, phrase, 0) or query_index.queries_with(store, [phrase], 1))


def one_slip_from(word: str) -> Iterator[str]:
    letters = _alphabet(word)
    for at in range(len(word) + 1):
        head, tail = word[:at], word[at:]
        yield head + tail[1:]
        yield head + tail[1:2] + tail[:1] + tail[2:]
        yield from (head + letter + rest for rest in (tail, tail[1:]) for letter in letters)


def _may_be_slip(store: Store, term: Phrase) -> bool:
    word, *others = term.words
    is_word = not others and len(word) in _LENGTHS and not is_unspaced(word) and not any(map(str.isdigit, word))
    return is_word and not is_in_history(store, term._replace(is_open=True))


def _likeliest(store: Store, word: str, known: Sequence[Phrase]) -> str | None:
    """The commonest in the latest texts that also have the query's other words, or else in the latest of all."""
    spellings: dict[str, str] = {}
    for candidate in one_slip_from(word):
        if len(runs := runs_of(candidate)) == 1:
            spellings.setdefault(runs[0], candidate)
    # Words of the list are tried first. They are few, and a made-up one can have the stem of a common word.
    listed = [each for each in spellings if each in zipf_table(ENGLISH)]
    for beside, words in product([known, []] if known else [[]], filter(None, [listed, list(spellings)])):
        queries = query_index.marked_queries(store, words, beside, _SAMPLED_TEXTS)
        texts = [text for key, text in queries if latest_search(store, key)]
        texts += word_index.marked_with_any(store, words, beside, _SAMPLED_TEXTS)
        # The indexes match by stem, so a marked word may be another form of a candidate, or one of `beside`.
        others = {each for phrase in beside for each in phrase.words}
        seen = Counter(each for text in texts for each in set(" ".join(MARKED.findall(text)).split()) - others)
        if found := [each for each in seen if each in spellings or _is_form_of(each, word)]:
            best = max(found, key=lambda each: (each in spellings, seen[each], each))
            return spellings.get(best, best)
    return None


def _is_form_of(marked: str, word: str) -> bool:
    return marked.isascii() and marked[:3] == word[:3]


def _alphabet(word: str) -> str:
    """The index has Latin letters without accents. Other alphabets each lie within one block of 128 code points."""
    if (first := fold(word)[0][0]).isascii():
        return string.ascii_lowercase
    block = map(chr, range(ord(first) // 128 * 128, ord(first) // 128 * 128 + 128))
    return "".join(letter for letter in block if unicodedata.category(letter) in ("Ll", "Lo", "Mn", "Mc"))
