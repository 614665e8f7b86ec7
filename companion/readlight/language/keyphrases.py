"""Names for groups of pages: the phrase that their titles and text repeat, as it is written there."""

import math
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import regex

from readlight.language.frequencies import ENGLISH, UNLISTED_ZIPF, guess_language, zipf_table
from readlight.language.stems import stem
from readlight.language.terms import STOP_ZIPF, split_words

MAX_NAME_CHARS = 40
_WEIGHT_BY_WORDS = (1.0, 1.25, 1.1, 0.9)
_MAX_WORDS = len(_WEIGHT_BY_WORDS)
_SHORT_TITLE_WORDS = 3
# "The", "with" and their like are this common, and "new" is not.
_ARTICLE_ZIPF = 6.3
_LONGEST_HAN_WORD = 4
_TEXT_CHARS = 2_500
# Being in a page's title counts as much as about six uses in its text.
_TITLE_WEIGHT = 2.0
# A phrase gives way to a longer one that holds this share of its uses, as "Zealand" does to "New Zealand".
_PART_OF_SHARE = 0.5

_TITLE_SEPARATOR = regex.compile(
    r"\s+(?:[-–—·•»«/>]+|::)\s+|\s*[|｜_]\s*(?<![a-z]_)|(?<=\p{Han})[-–—]+|[-–—]+(?=\p{Han})"
)
_LETTER = r"[[\p{L}\p{M}\p{N}]--[\p{Han}\p{Hiragana}\p{Katakana}ー]]"
_WORD = regex.compile(
    rf"(?V1)(\p{{Han}}+)|[\p{{Katakana}}ー]+|\p{{Hiragana}}+|{_LETTER}+(?:[-.&\u200c]{_LETTER}+)*(?:\+\+|#|['’]s\b)?"
)
_HIRAGANA = regex.compile(r"\p{Hiragana}")
_CAPITALISED_IN_SENTENCE = regex.compile(r"(?<=[\p{Ll},] )\p{Lu}\p{L}+")
_ENGLISH_NOT_NOUN = regex.compile(r"\w[^e]ed$|\w{3}(?:ly|ive|able|ize|ous|ful)$")
# Too rare to be stop words by their frequency.
_ENGLISH_FILLERS = regex.compile(
    "mrs?|ms|dr|vs|via|using|between|during|against|under|without|within|while|since|among|across|towards?|says|each"
)
# A phrase with one of these inside is part of a sentence, and no name.
_ENGLISH_CLAUSE_WORDS = regex.compile("is|are|was|were|has|have|had|can|could|would|that|which|who|when|but")

Key = tuple[str, ...]


class Source(NamedTuple):
    """A page, with the passages that were read most."""

    title: str
    site: str
    texts: Sequence[str]


class _Word(NamedTuple):
    """`rarity` is 0 for a stop word, which can neither begin nor end a name."""

    key: str
    start: int
    end: int
    rarity: float
    may_end: bool


@dataclass
class _Phrase:
    rarity: float
    in_titles: set[int] = field(default_factory=set)
    uses_by_page: Counter[int] = field(default_factory=Counter)
    spellings: dict[str, float] = field(default_factory=lambda: defaultdict(float))

    @property
    def uses(self) -> int:
        return len(self.in_titles) + self.uses_by_page.total()

    @property
    def score(self) -> float:
        support = _TITLE_WEIGHT * len(self.in_titles) + sum(map(math.log1p, self.uses_by_page.values()))
        return support * self.rarity * (1 if self.uses > 1 else 0.5) * (1 if self.in_titles else 0.6)


def name_groups(groups: Sequence[Sequence[Source]]) -> list[str]:
    """A different name for each group of pages. Where two would share one, the earlier has it."""
    names: list[str] = []
    taken: set[Key] = set()
    for sources in groups:
        fallback = _shortened(sources[0].title or sources[0].site)
        key, name = next((each for each in _best_phrases(sources) if each[0] not in taken), ((), fallback))
        taken.add(key)
        numbered = (f"{name} ({number})" if number > 1 else name for number in range(1, len(names) + 2))
        names.append(next(each for each in numbered if each.casefold() not in map(str.casefold, names)))
    return names


def _best_phrases(sources: Sequence[Source]) -> Iterator[tuple[Key, str]]:
    phrases: dict[Key, _Phrase] = {}
    for page, source in enumerate(sources):
        text = unicodedata.normalize("NFC", "\n".join(source.texts)[:_TEXT_CHARS])
        headline = _headline(unicodedata.normalize("NFC", source.title), source.site, text)
        language = guess_language(split_words(f"{headline} {text[:600]}"))
        proper = set(_CAPITALISED_IN_SENTENCE.findall(text))
        if len(headline.split()) <= _SHORT_TITLE_WORDS:
            proper.update(headline.split())
        for is_title, written in (True, headline), (False, text):
            for words in _runs(written, _words(written, language, proper)):
                key, spelling = tuple(word.key for word in words), written[words[0].start : words[-1].end]
                if len(spelling) > 1:
                    phrase = phrases.get(key) or phrases.setdefault(key, _Phrase(_rarity(words)))
                    # Titles are often in capitals throughout, so the text decides the spelling where it can.
                    phrase.spellings[spelling] += 0.3 if is_title or spelling.isupper() else 1
                    if is_title:
                        phrase.in_titles.add(page)
                    else:
                        phrase.uses_by_page[page] += 1
    likely = {key: phrase for key, phrase in phrases.items() if phrase.uses > 1 or phrase.in_titles} or phrases
    for key in sorted(likely, key=lambda key: -likely[key].score):
        least = max(_PART_OF_SHARE * likely[key].uses, 2)
        whole = max((k for k in likely if likely[k].uses >= least and _is_within(key, k)), key=len, default=key)
        if len(whole) == 1 and len(sources) == 1:
            # A title often says which kind, as in "Python generators", where the text has only "generators".
            kinds = (k for k in likely if k[1:] == whole and likely[k].in_titles)
            whole = next((k for k in kinds if phrases.get(k[:1], likely[k]).uses > 1), whole)
        spellings = likely[whole].spellings
        name = max(spellings, key=spellings.__getitem__)
        if not any(_is_site_name(name, source.site) and not likely[whole].uses_by_page for source in sources):
            yield whole, _shortened(name[0].title() + name[1:] if name.split()[0].islower() else name)


def _headline(title: str, site: str, text: str) -> str:
    """The part of "Kiwi - Birds - Wikipedia" that names the page, and not its section or its site."""
    parts = [part for part in _TITLE_SEPARATOR.split(title) if part.strip()]
    parts = [part for part in parts if not _is_site_name(part, site)] or parts[:1]
    used = set(split_words(text))
    shared = {part: 1 + len(used.intersection(split_words(part))) for part in parts}
    # Most sites put the page's own name first.
    return max(parts, key=lambda part: shared[part] * (3 if part == parts[0] else 1), default="")


def _is_site_name(text: str, site: str) -> bool:
    letters = "".join(split_words(text.partition(",")[0])).removeprefix("the")
    labels = site.replace("-", "").removeprefix("the").split(".")
    return letters in ("".join(labels[a:b]) for a in range(len(labels)) for b in range(a + 1, len(labels) + 1))


def _runs(text: str, words: Iterable[_Word]) -> Iterator[list[_Word]]:
    """Every run of a few words that crosses no punctuation, and begins and ends with a word that has a meaning."""
    run: list[_Word] = []
    for word in words:
        is_joined = run and text[run[-1].end : word.start] in ("", " ", "\xa0")
        run = [*run[1 - _MAX_WORDS :], word] if is_joined else [word]
        if word.rarity and word.may_end:
            yield from (run[at:] for at, first in enumerate(run) if first.rarity)


def _words(text: str, language: str, proper: Container[str]) -> Iterator[_Word]:
    """A common word that is among the `proper` ones may be part of a name, as in "New York"."""
    zipfs = zipf_table(language)
    for match in _WORD.finditer(text):
        start = match.start()
        for word in _han_words(match[0], zipfs) if match[1] else [match[0]]:
            folded = word.casefold()
            zipf = zipfs.get(folded.replace("’", "'"), UNLISTED_ZIPF)
            rarity = max(STOP_ZIPF - zipf, 0.5 if word in proper and word[0].isupper() and zipf < _ARTICLE_ZIPF else 0)
            if word[0].isdigit() or _HIRAGANA.match(word) or (len(word) == 1 and word.isascii()):
                rarity = 0
            is_english = language == ENGLISH
            if is_english and _ENGLISH_FILLERS.fullmatch(folded):
                rarity = 0
            may_end = not (is_english and _ENGLISH_NOT_NOUN.search(folded)) or word in proper
            if rarity or not (is_english and _ENGLISH_CLAUSE_WORDS.fullmatch(folded)):
                yield _Word(stem(folded.replace("’", "'"), language), start, start + len(word), rarity, may_end)
            start += len(word)


def _han_words(run: str, zipfs: dict[str, float]) -> Iterator[str]:
    """Takes the longest listed word each time, or else one character."""
    while run:
        word = next((run[:length] for length in range(_LONGEST_HAN_WORD, 1, -1) if run[:length] in zipfs), run[0])
        yield word
        run = run[len(word) :]


def _rarity(words: Sequence[_Word]) -> float:
    """Two or three words make the best name."""
    return math.sqrt(sum(word.rarity for word in words)) * _WEIGHT_BY_WORDS[len(words) - 1]


def _is_within(part: Key, whole: Key) -> bool:
    return any(whole[at : at + len(part)] == part for at in range(len(whole)))


def _shortened(name: str) -> str:
    letters = regex.findall(r"\X", name)
    return name if len(letters) <= MAX_NAME_CHARS else "".join(letters[: MAX_NAME_CHARS - 1]).rstrip() + "…"
