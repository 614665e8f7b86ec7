"""The ranker of Xu, Jiang and Lau, section 5, with the engine's rank in place of topic-sensitive PageRank."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from readlight.language.frequencies import guess_language
from readlight.language.terms import split_words, word_weights
from readlight.language.wordnet import Vocabulary

GAMMA = 0.2


class WordProfile:
    """Interest in each word, summed over the pages read (section 4). Not safe to share between threads."""

    def __init__(self) -> None:
        self._rows: dict[str, int] = {}
        self._pages: dict[int, tuple[np.ndarray, np.ndarray]] = {}
        self._interest = np.zeros(0)
        self._page_counts = np.zeros(0, np.int64)
        self._vocabularies = Vocabulary([]), Vocabulary([])

    @property
    def page_count(self) -> int:
        return len(self._pages)

    def put(self, page_id: int, interest_by_word: Mapping[str, float]) -> None:
        """Replaces the page. One with no words is left out."""
        if old := self._pages.pop(page_id, None):
            self._interest[old[0]] -= old[1]
            self._page_counts[old[0]] -= 1
        if not interest_by_word:
            return
        rows = np.array([self._rows.setdefault(word, len(self._rows)) for word in interest_by_word], np.int32)
        interest = np.array(list(interest_by_word.values()), np.float32)
        if len(self._rows) > len(self._interest):
            self._interest = np.pad(self._interest, (0, len(self._rows)))
            self._page_counts = np.pad(self._page_counts, (0, len(self._rows)))
        self._pages[page_id] = rows, interest
        self._interest[rows] += interest
        self._page_counts[rows] += 1

    def pages_with(self, word: str) -> int:
        return int(self._page_counts[self._rows[word]]) if word in self._rows else 0

    def arrange(self) -> tuple[Vocabulary, Vocabulary]:
        """Looking a long history's words up is slow, so the latest are kept apart until they are many."""
        earlier, latest = self._vocabularies
        if len(earlier.rows) + len(latest.rows) < len(self._rows):
            words = list(self._rows)
            if len(words) > 2 * len(earlier.rows):
                earlier = Vocabulary(words)
            self._vocabularies = earlier, Vocabulary(words[len(earlier.rows) :])
        return self._vocabularies

    def interest_in(self, word: str) -> float:
        """Section 5.1: the interest in every word read, times its similarity to this one."""
        similarities = np.concatenate([part.similarities(word) for part in self.arrange()])
        return float(similarities @ self._interest[: len(similarities)])


def predicted_interest(profile: WordProfile, texts: Sequence[str]) -> list[float]:
    """Section 5.1's theta: over each text's distinct words, TF x IDF x interest.

    TF is a word's share of its text, and IDF is taken over the pages read and the texts together.
    """
    counts = [_content_words(text) for text in texts]
    texts_with = Counter(word for count in counts for word in count)
    document_count = profile.page_count + len(texts)
    worth = {
        word: math.log(document_count / (among_texts + profile.pages_with(word))) * profile.interest_in(word)
        for word, among_texts in texts_with.items()
    }
    return [sum(uses * worth[word] for word, uses in count.items()) / max(count.total(), 1) for count in counts]


def engine_share(page_count: int) -> float:
    """Equation 5: lambda."""
    return math.exp(-page_count / 100)


def overall_interest(theta: float, rank: int, share: float) -> float:
    """Equation 4. `rank` counts from 1."""
    decay = math.exp(-GAMMA * rank)
    return (1 - share) * theta + share * 2 * decay / (1 + decay)


def order_as_published(profile: WordProfile, texts: Sequence[str]) -> list[int]:
    share = engine_share(profile.page_count)
    scores = [overall_interest(theta, rank, share) for rank, theta in enumerate(predicted_interest(profile, texts), 1)]
    return sorted(range(len(texts)), key=lambda index: -scores[index])


def _content_words(text: str) -> Counter[str]:
    words = split_words(text)
    kept = word_weights(words, guess_language(words))
    return Counter(word for word in words if word in kept)
