"""Rebuilds wordnet.npz from WordNet 3.0's database files, such as those of Debian's wordnet-base.

    python models/build_wordnet.py /usr/share/wordnet

The table keeps what path similarity needs: each sense's hypernyms, each one-word lemma's senses, and irregular forms.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

PARTS_OF_SPEECH = {"n": "noun", "v": "verb", "a": "adj", "r": "adv"}


def _records(path: Path) -> Iterator[list[str]]:
    """Indented lines are the licence."""
    return (line.split() for line in path.read_text(encoding="utf-8").splitlines() if not line.startswith(" "))


def build(folder: Path) -> dict[str, np.ndarray]:
    senses = [(part, fields) for part, name in PARTS_OF_SPEECH.items() for fields in _records(folder / f"data.{name}")]
    number_of = {(part, fields[0]): number for number, (part, fields) in enumerate(senses)}
    hypernyms = []
    for part, fields in senses:
        count_at = 4 + 2 * int(fields[3], 16)
        pointers = range(count_at + 1, count_at + 1 + 4 * int(fields[count_at]), 4)
        hypernyms.append([number_of[part, fields[at + 1]] for at in pointers if fields[at] in ("@", "@i")])
    irregular = {
        f"{part}:{form}": bases
        for part, name in PARTS_OF_SPEECH.items()
        for form, *bases in _records(folder / f"{name}.exc")
        if form.isalnum()
    }
    # An irregular form may stand for a lemma of several words, as "comics" does for "comic_strip".
    bases = {base for each in irregular.values() for base in each}
    lemmas = {
        f"{part}:{fields[0]}": [number_of[part, offset] for offset in fields[-int(fields[2]) :]]
        for part, name in PARTS_OF_SPEECH.items()
        for fields in _records(folder / f"index.{name}")
        if fields[0].isalnum() or fields[0] in bases
    }
    return {
        "noun_count": np.array(sum(part == "n" for part, _ in senses)),
        "hypernym_counts": np.array([len(each) for each in hypernyms], np.uint8),
        "hypernyms": np.array([number for each in hypernyms for number in each], np.int32),
        "lemmas": np.frombuffer("\n".join(lemmas).encode(), np.uint8),
        "sense_counts": np.array([len(each) for each in lemmas.values()], np.uint8),
        "senses": np.array([number for each in lemmas.values() for number in each], np.int32),
        "irregular": np.frombuffer(
            "\n".join(" ".join([key, *bases]) for key, bases in irregular.items()).encode(), np.uint8
        ),
    }


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    np.savez_compressed(Path(__file__).with_name("wordnet.npz"), allow_pickle=False, **build(Path(sys.argv[1])))
