"""The text by which a search result is judged."""

from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from readlight.language.frequencies import ENGLISH, guess_language
from readlight.language.gists import Gist, Gister, language_of
from readlight.language.terms import split_words, word_weights
from readlight.protocol.events import Result

# Embedding takes time in step with length, and the searcher is waiting. A long list shares out a fixed amount.
SUMMARY_CHARS = 300
_CHARS_PER_SEARCH = 36_000
FULL_TEXT_CHARS = 20_000
_SUMMARY_CHARS_PER_KEYWORD = 15


def with_saved_texts(results: Sequence[Result], texts_by_url: Mapping[str, str]) -> list[Result]:
    """A result's page is never fetched, so its full text comes from the caller or from an earlier visit."""
    return [each if each.text else replace(each, text=texts_by_url.get(each.url, "")) for each in results]


def gists_of(query: str, results: Sequence[Result], gister: Gister, reads_others: bool) -> tuple[Gist, list[Gist]]:
    """A query is too short to tell its language, so the results tell it.

    Unless the reader `reads_others`, a stray foreign result in an English list is not worth loading a model for.
    """
    texts = summaries(results)
    language = language_of(texts)
    query_gist, *gists = gister.gists([query, *texts], language, may_bridge=reads_others or language != ENGLISH)
    return query_gist, gists


def summaries(results: Sequence[Result]) -> list[str]:
    """Each result's title and snippet, followed by the keywords of its full text if it has one."""
    length = min(SUMMARY_CHARS, _CHARS_PER_SEARCH // max(len(results), 1))
    return [
        " ".join([shown_text(each)[:length], *_keywords(each.text, length // _SUMMARY_CHARS_PER_KEYWORD)])
        for each in results
    ]


def shown_text(result: Result) -> str:
    return " ".join(f"{result.title} {result.snippet}".split())


def whole_text(result: Result) -> str:
    return f"{result.title} {result.text[:FULL_TEXT_CHARS] or result.snippet}"


def _keywords(text: str, count: int) -> list[str]:
    words = split_words(text[:FULL_TEXT_CHARS])
    weights = word_weights(words, guess_language(words))
    return sorted(weights, key=lambda word: -weights[word])[:count]
