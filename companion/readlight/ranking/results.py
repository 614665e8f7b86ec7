"""The text by which a search result is judged."""

from collections.abc import Mapping

from msgspec.structs import replace

from readlight.language.frequencies import guess_language
from readlight.language.terms import split_words, word_weights
from readlight.protocol.events import Result

# Embedding takes time in step with length, and the searcher is waiting.
SUMMARY_CHARS = 300
FULL_TEXT_CHARS = 20_000
_KEYWORDS = 20


def with_saved_text(result: Result, texts_by_url: Mapping[str, str]) -> Result:
    """A result's page is never fetched, so its full text comes from the caller or from an earlier visit."""
    return result if result.text else replace(result, text=texts_by_url.get(result.url, ""))


def summary(result: Result) -> str:
    """The title and snippet, followed by the keywords of the full text if there is one."""
    shown = " ".join(f"{result.title} {result.snippet}".split())[:SUMMARY_CHARS]
    if not result.text:
        return shown
    words = split_words(result.text[:FULL_TEXT_CHARS])
    weights = word_weights(words, guess_language(words))
    keywords = sorted(weights, key=lambda word: -weights[word])[:_KEYWORDS]
    return " ".join([shown, *keywords])
