"""Rebuilds bridge.npy, which turns the multilingual model's vectors into the English model's space.

    .venv-checks/bin/python models/build_bridge.py /usr/share/wordnet

Both models embed the same English texts, made of WordNet 3.0's glosses. The bridge is the linear map that best
turns the one set of vectors into the other (ridge regression).
"""

import random
import sys
from pathlib import Path

import numpy as np

from readlight.language.embeddings import EnglishEncoder, MultilingualEncoder

TEXTS = 8_000
MOST_GLOSSES = 3
RIDGE = 1.0


def glosses(folder: Path) -> list[str]:
    """Each sense's first name and its gloss. Neighbours in the files are on one topic."""
    found = []
    for part in "noun", "verb":
        for line in (folder / f"data.{part}").read_text(encoding="utf-8").splitlines():
            if not line.startswith(" "):
                fields, _, gloss = line.partition(" | ")
                found.append(f"{fields.split()[4].replace('_', ' ')}: {gloss.strip()}.")
    return found


def texts(folder: Path) -> list[str]:
    """From the length of a title to that of a short passage."""
    pieces, rng = glosses(folder), random.Random(0)
    return [" ".join(pieces[at : at + rng.randint(1, MOST_GLOSSES)]) for at in rng.sample(range(len(pieces)), TEXTS)]


def fit(sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    bridge: np.ndarray = np.linalg.solve(sources.T @ sources + RIDGE * np.eye(sources.shape[1]), sources.T @ targets)
    return (bridge / np.abs(bridge).max()).astype(np.float16)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    english, multilingual, sample = EnglishEncoder(), MultilingualEncoder(), texts(Path(sys.argv[1]))
    bridge = fit(np.array(list(map(multilingual.unbridged, sample))), np.array(list(map(english.embed, sample))))
    np.save(Path(__file__).with_name("bridge.npy"), bridge, allow_pickle=False)
