"""Pages known only by their text and the time spent on them: those read elsewhere, and PDFs."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate

from readlight.store.passages import Passage

# About a paragraph: long enough to have a topic, short enough for the embedding model to read whole.
_PASSAGE_CHARS = 600
# A first page, and then about 600 words a minute, which is skimming.
_OPENING_CHARS = 3_000
_SKIMMED_CHARS_PER_S = 60
_SENTENCE_END = re.compile(r"(?<=[.!?؟।])\s+|(?<=[。！？])")


def split_passages(text: str) -> list[str]:
    """Paragraphs, with long ones cut between sentences. Lines that were wrapped by hand are joined again."""
    passages = []
    for paragraph in re.split(r"\n\s*\n", text.replace("\0", " ")):
        passage = ""
        for piece in _pieces(" ".join(paragraph.split())):
            if passage and len(passage) + len(piece) > _PASSAGE_CHARS:
                passages.append(passage.strip())
                passage = ""
            passage += piece
        passages.append(passage.strip())
    return [passage for passage in passages if passage]


def _pieces(paragraph: str) -> Iterator[str]:
    """Sentences with their trailing space. One that is too long is cut at a space, or anywhere if it has none."""
    start = 0
    for end in [*(match.end() for match in _SENTENCE_END.finditer(paragraph)), len(paragraph)]:
        while end - start > _PASSAGE_CHARS:
            cut = paragraph.rfind(" ", start + _PASSAGE_CHARS // 2, start + _PASSAGE_CHARS) + 1
            cut = cut or start + _PASSAGE_CHARS
            yield paragraph[start:cut]
            start = cut
        yield paragraph[start:end]
        start = end


def spread_dwell(texts: Sequence[str], dwell_s: float) -> list[float]:
    """Seconds of attention for each passage: its share of the dwell, by length."""
    total = sum(map(len, texts))
    return [dwell_s * len(text) / total if total else 0.0 for text in texts]


def within_reach(passages: Sequence[Passage], dwell_s: float) -> list[Passage]:
    """As far as a reader can have come from the start. A minute with a book says nothing of its last chapter."""
    reach = _OPENING_CHARS + _SKIMMED_CHARS_PER_S * dwell_s
    starts = accumulate((len(passage.text) for passage in passages), initial=0)
    return [passage for passage, start in zip(passages, starts, strict=False) if start < reach]
