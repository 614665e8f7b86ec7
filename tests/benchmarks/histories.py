"""Simulated histories of any size, for the benchmarks.

Embedding 80,000 passages would take half an hour, so the pages' vectors are random mixtures around 200 topics. All else
is real: the store, the terms and the indexes. A history is built once, and kept in .bench_cache; delete that folder
after changing how pages are indexed.
"""

import hashlib
import random
import shutil
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from readlight import pipeline
from readlight.clock import DAY_MS, now_ms
from readlight.home import Home
from readlight.language.embeddings import unit
from readlight.language.frequencies import zipf_table
from readlight.language.gists import Gister
from readlight.protocol.events import Result
from readlight.store.interest import Derived, PassageInterest, replace_interest
from readlight.store.passages import add_passages, passages_of_visit
from readlight.store.schema import migrations
from readlight.store.visits import Page, add_visit
from readlight.workspace import Workspace

CACHE = Path(__file__).parents[2] / ".bench_cache"
SIZES = (1_000, 10_000)
PASSAGES_PER_PAGE = 8
TOPICS = 200


class Writer:
    """Text with the word frequencies of English, and one word in five from its topic."""

    def __init__(self, seed):
        zipfs = {word: zipf for word, zipf in zipf_table("en").items() if word.isascii() and word.isalpha()}
        self._words, self._totals = list(zipfs), np.cumsum([10**zipf for zipf in zipfs.values()]).tolist()
        self.rng = random.Random(seed)

    def text(self, topic, count):
        words = self.rng.choices(self._words, cum_weights=self._totals, k=count)
        words[::5] = self.rng.choices(self._words[2000 + topic : 12000 : TOPICS], k=len(words[::5]))
        return " ".join(words)

    def search(self, count):
        """Titles of 9 words and snippets of 28: about 220 characters, as on a web engine."""
        topic = self.rng.randrange(TOPICS)
        urls = (f"https://result.example/{self.rng.random()}" for _ in range(count))
        return self.text(topic, 2), [Result(url, self.text(topic, 9), self.text(topic, 28)) for url in urls]


class SimulatedEncoder:
    def __init__(self):
        self._random = np.random.default_rng(0)
        self._topics = self._random.normal(size=(TOPICS, 384))
        self.topic = 0

    def embed(self, _text):
        return unit(self._topics[self.topic] + self._random.normal(size=384))


def add_pages(workspace, writer, numbers):
    store, encoder = workspace.store, SimulatedEncoder()
    workspace.shared(Gister).english = lambda: encoder
    for number in numbers:
        encoder.topic = topic = writer.rng.randrange(TOPICS)
        page = Page(f"https://read.example/{number}", "read.example", writer.text(topic, 8))
        with store.transaction():
            visit = add_visit(store, str(number), page, now_ms() - writer.rng.randrange(365 * DAY_MS), source="import")
            add_passages(store, visit, 0, [writer.text(topic, 60) for _ in range(PASSAGES_PER_PAGE)])
            read = [PassageInterest(each.id, 8, None, 8) for each in passages_of_visit(store, visit.id).values()]
            replace_interest(store, visit, Derived(read, 8 * len(read), "import"))
        pipeline.finish(workspace)


@contextmanager
def simulated_home(pages):
    """A fresh copy, which the benchmark may change."""
    schema = hashlib.sha256(b"".join(path.read_bytes() for path in migrations().values())).hexdigest()[:8]
    kept = CACHE / f"{pages}-pages-{schema}"
    if not kept.exists():
        shutil.rmtree(draft := kept.with_suffix(".draft"), ignore_errors=True)
        with Workspace(Home(draft)) as workspace:
            add_pages(workspace, Writer(1), range(pages))
        draft.rename(kept)
    with tempfile.TemporaryDirectory() as folder:
        yield Home(shutil.copytree(kept, Path(folder, "home")))
