import itertools
import random
import shutil
from pathlib import Path

import pytest

from readlight.language.frequencies import zipf_table
from readlight.language.wordnet import Vocabulary

DEBIAN_WORDNET = Path("/usr/share/wordnet")


@pytest.mark.parametrize(
    ("first", "second", "similarity"),
    [
        ("dog", "cat", 1 / 5),
        ("car", "automobile", 1),
        ("geese", "goose", 1),
        ("jaguar", "leopard", 1 / 3),
        ("qqxz", "qqxz", 1),
        ("qqxz", "cat", 0),
    ],
)
def test_similarity_is_one_over_one_more_than_the_shortest_path(first, second, similarity):
    assert Vocabulary([second]).similarities(first) == pytest.approx([similarity])


@pytest.mark.skipif(not DEBIAN_WORDNET.is_dir(), reason="needs WordNet 3.0: apt install wordnet-base")
@pytest.mark.filterwarnings("ignore:The multilingual functions", "ignore::ResourceWarning")
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_similarities_equal_those_of_nltk(tmp_path, monkeypatch):
    import nltk
    from nltk.corpus.reader.wordnet import WordNetCorpusReader

    # nltk wants a list of lexicographers' files that Debian leaves out, and a second WordNet to map this one to.
    folder = shutil.copytree(DEBIAN_WORDNET, tmp_path / "wordnet")
    (folder / "lexnames").write_text("".join(f"{number:02} file{number} 0\n" for number in range(45)))
    monkeypatch.setattr(WordNetCorpusReader, "map_wn", lambda self: None)
    monkeypatch.setattr(nltk.data, "path", [str(tmp_path)])
    wordnet = WordNetCorpusReader(str(folder), None)
    monkeypatch.setattr(wordnet, "get_version", lambda: "3.0")

    listed = [word for word in zipf_table("en") if word.isalpha()]
    words = [*random.Random(4).sample(listed, 40), "geese", "ran", "better", "quickly", "comics", "einstein", "leaves"]
    vocabulary = Vocabulary(words)
    for word in words:
        expected = [
            max(
                (a.path_similarity(b) or 0 for a, b in itertools.product(*map(wordnet.synsets, (word, other)))),
                default=float(word == other),
            )
            for other in words
        ]
        assert vocabulary.similarities(word) == pytest.approx(expected), word
