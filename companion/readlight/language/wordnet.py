"""WordNet 3.0's path similarity between words, as nltk computes it, from the small table in models/."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from readlight.assets import model_path

_FAR = 10_000
_SIMILARITY_BY_STEPS = np.append(1 / (1 + np.arange(_FAR - 1.0)), 0)
# WordNet's rules of detachment: an ending, and what replaces it.
_ENDINGS = {
    "n": "s: ses:s ves:f xes:x zes:z ches:ch shes:sh men:man ies:y",
    "v": "s: ies:y es:e es: ed:e ed: ing:e ing:",
    "a": "er: est: er:e est:e",
    "r": "",
}
_RULES = {part: [rule.split(":") for rule in rules.split()] for part, rules in _ENDINGS.items()}


class _Ancestry(NamedTuple):
    """The fewest steps from any sense of a word: to each hypernym, and to the root that nltk puts above them all.

    Two nouns never meet at that root, so it has one distance for the word's nouns and one for its other senses.
    """

    steps: dict[int, int]
    noun_root: int
    other_root: int


class _Table:
    def __init__(self) -> None:
        with np.load(model_path("wordnet.npz")) as table:
            self.noun_count = int(table["noun_count"])
            self._hypernyms, self._senses = table["hypernyms"], table["senses"]
            self._hypernym_starts = np.cumsum(np.append(0, table["hypernym_counts"]))
            self._sense_starts = np.cumsum(np.append(0, table["sense_counts"]))
            self._lemmas = {key: row for row, key in enumerate(table["lemmas"].tobytes().decode().split("\n"))}
            lines = table["irregular"].tobytes().decode().split("\n")
        self._irregular = {key: bases for key, *bases in map(str.split, lines)}

    def senses(self, word: str) -> Iterator[int]:
        for part, rules in _RULES.items():
            regular = [word.removesuffix(ending) + stem for ending, stem in rules if word.endswith(ending)]
            for form in {word, *self._irregular.get(f"{part}:{word}", regular)}:
                if (row := self._lemmas.get(f"{part}:{form}")) is not None:
                    yield from self._senses[self._sense_starts[row] : self._sense_starts[row + 1]].tolist()

    def steps_up(self, sense: int) -> dict[int, int]:
        steps, queue = {sense: 0}, [sense]
        for lower in queue:
            for upper in self._hypernyms[self._hypernym_starts[lower] : self._hypernym_starts[lower + 1]].tolist():
                if upper not in steps:
                    steps[upper] = steps[lower] + 1
                    queue.append(upper)
        return steps


@cache
def _table() -> _Table:
    return _Table()


@lru_cache(maxsize=20_000)
def _ancestry(word: str) -> _Ancestry:
    table = _table()
    steps: dict[int, int] = {}
    roots = {True: _FAR, False: _FAR}
    for sense in table.senses(word):
        upward, is_noun = table.steps_up(sense), sense < table.noun_count
        roots[is_noun] = min(roots[is_noun], max(upward.values()) + 1)
        for upper, count in upward.items():
            steps[upper] = min(count, steps.get(upper, _FAR))
    return _Ancestry(steps, roots[True], roots[False])


class Vocabulary:
    """A list of lower-case words, arranged so that one word can be compared with all of them at once."""

    def __init__(self, words: Sequence[str]) -> None:
        self.rows = {word: row for row, word in enumerate(words)}
        below: dict[int, list[int]] = defaultdict(list)
        self._roots = np.empty((2, len(words)), np.int16)
        for row, word in enumerate(words):
            ancestry = _ancestry(word)
            self._roots[:, row] = min(ancestry.noun_root, ancestry.other_root), ancestry.other_root
            for upper, count in ancestry.steps.items():
                below[upper] += row, count
        self._below: dict[int, tuple[NDArray[np.intp] | slice, NDArray[np.int16]]] = {}
        for upper, pairs in below.items():
            rows, counts = np.array(pairs[::2], np.intp), np.array(pairs[1::2], np.int16)
            self._below[upper] = rows, counts
            # For "entity" and the like, a pass over every word is far quicker than picking theirs out.
            if len(rows) * 32 > len(words):
                for_all = np.full(len(words), _FAR, np.int16)
                for_all[rows] = counts
                self._below[upper] = slice(None), for_all

    def similarities(self, word: str) -> NDArray[np.float64]:
        """1 / (1 + the shortest path between any two senses). A word that WordNet lacks is like itself alone."""
        ancestry = _ancestry(word)
        any_roots, other_roots = self._roots
        steps = np.minimum(any_roots + ancestry.other_root, other_roots + ancestry.noun_root)
        for upper, count in ancestry.steps.items():
            if upper in self._below:
                rows, counts = self._below[upper]
                steps[rows] = np.minimum(steps[rows], counts + count)
        if word in self.rows:
            steps[self.rows[word]] = 0
        return _SIMILARITY_BY_STEPS.take(steps, mode="clip")
