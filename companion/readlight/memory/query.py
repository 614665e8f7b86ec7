"""Reads what was typed. Any text is a valid query: what is not a field or a quotation is taken as words."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from readlight.language.folding import find_runs, runs_of, words_of
from readlight.language.frequencies import ENGLISH, zipf_table
from readlight.language.tokeniser import is_unspaced, usual_word_length
from readlight.memory.context import Field, fields_named
from readlight.memory.dates import RECENT
from readlight.store.word_index import Phrase

MAX_CHARS = 2_000
_MOST_TERMS = 32
_MOST_FIELDS = 12
# About the hundred commonest English words.
_STOP_ZIPF = 6.0
_QUOTE = '"“”„«»「」'
_FIELD = re.compile(rf"(?<!\S)(\w+):(?:[{_QUOTE}]([^{_QUOTE}]*)[{_QUOTE}]|(\S+))")
_QUOTATION = re.compile(rf"[{_QUOTE}]([^{_QUOTE}]+)[{_QUOTE}]")
_SAID_TIME = re.compile(
    r"(?<!\S)(?:(?:(?:what|that|which) )?I (?:read|saw|was reading) |from )?"
    r"(yesterday|(?:last|this) (?:week|month))[.?!]?$",
    re.IGNORECASE,
)
_WHEN_HINT = (
    f"when: takes {', '.join(RECENT)}, a date (2026, 2026-03, 2026-03-14), a month or day (march, tuesday), "
    "or a part of the week or day (weekend, evening)."
)


@dataclass(frozen=True)
class Query:
    """`terms` are what a full match has. `wording` is all the words in their order, if there are several.

    A query that `is_only_a_time`, such as "yesterday", asks both for that time and for those words. After other
    words it is left out of the terms, and `time_as_title` finds the pages of which it may instead be the name.
    """

    text: str
    terms: list[Phrase]
    wording: Phrase | None
    fields: list[Field]
    is_only_a_time: bool = False
    time_as_title: Phrase | None = None


def hint_for(typed: str) -> str | None:
    """What to tell someone whose `when:` was not understood."""
    for name, quoted, bare in _FIELD.findall(typed[:MAX_CHARS]):
        if name.lower() == "when" and not fields_named(name, quoted or bare):
            return f"“{(quoted or bare)[:40]}” was searched for as words, not as a time. {_WHEN_HINT}"
    return None


def parse_query(typed: str, *, with_said_time: bool = True) -> Query:
    """A said time is a closing "yesterday" or "last week"."""
    fields: list[Field] = []

    def take_field(match: re.Match[str]) -> str:
        named = fields_named(match[1], match[2] or match[3] or "")
        fields.extend(named)
        return " " if named else match[0]

    text = " ".join(_FIELD.sub(take_field, typed[:MAX_CHARS].encode(errors="replace").decode()).split())
    is_only_a_time, time_as_title = False, None
    if with_said_time and (said := _SAID_TIME.search(text)):
        fields += fields_named("when", said[1])
        if is_only_a_time := not runs_of(text[: said.start()]):
            text = said[1]
        else:
            time_as_title = _phrase(runs_of(said[1]))._replace(column="title")
            text = text[: said.start()].rstrip()
    runs = runs_of(text)
    zipfs = zipf_table(ENGLISH) if len(runs) > 1 else {}
    telling = [run for run in runs if zipfs.get(run, 0) < _STOP_ZIPF] or runs
    quotations = [_phrase(quoted) for found in _QUOTATION.findall(text) if (quoted := runs_of(found))]
    terms = list(dict.fromkeys([*quotations, *(part for run in telling for part in _parts(run))]))[:_MOST_TERMS]
    wording = _phrase(runs[:_MOST_TERMS]) if len(runs) > 1 else None
    fields = list(dict.fromkeys(fields))[:_MOST_FIELDS]
    return Query(text, terms, None if wording in terms else wording, fields, is_only_a_time, time_as_title)


def loose_words(typed: str, folded: Collection[str]) -> list[tuple[int, int]]:
    """Where those words stand in what was typed, outside fields and quotations."""
    text = typed[:MAX_CHARS]
    for pattern in _FIELD, _QUOTATION:
        text = pattern.sub(lambda match: " " * len(match[0]), text)
    return list(find_runs(text, folded))


def _parts(run: str) -> Iterator[Phrase]:
    """An unspaced run may be several words, which a page need not have in that order."""
    yield _phrase([run])
    if is_unspaced(run) and len(run) > (length := usual_word_length(run)):
        yield from (_phrase([run[at : at + length]]) for at in range(len(run) - length + 1))


def _phrase(runs: Sequence[str]) -> Phrase:
    """On the page, an unspaced run may go on past the end of the query."""
    words = tuple(word for run in runs for word in words_of(run))
    if not is_unspaced(runs[-1]):
        return Phrase(words)
    return Phrase(words[:-1]) if len(runs[-1]) > 1 else Phrase(words, is_open=True)
