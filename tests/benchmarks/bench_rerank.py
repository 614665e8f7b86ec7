"""Time and memory of a search over 1,000 and 10,000 simulated pages, for the default ranker and the paper's.

Embedding 80,000 passages would take half an hour, so the pages' vectors are random mixtures around 200 topics. All
else is real: the store, the index, the terms, and the embedding of every query and result, none of them seen before.
Each measurement runs in a new process, as the analyst does.
"""

import json
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from readlight import pipeline
from readlight.clock import DAY_MS, now_ms
from readlight.home import Home
from readlight.language.embeddings import unit
from readlight.language.frequencies import zipf_table
from readlight.language.gists import Gister
from readlight.protocol.events import Result
from readlight.ranking import live
from readlight.settings import change_settings
from readlight.settings.ranking import RankingSettings
from readlight.store.interest import PassageInterest, replace_interest
from readlight.store.passages import add_passages, passages_of_visit
from readlight.store.visits import Page, add_visit
from readlight.workspace import Workspace

PASSAGES_PER_PAGE = 8
TOPICS = 200


class Writer:
    """Text with the word frequencies of English, and one word in five from its topic."""

    def __init__(self, seed):
        zipfs = {word: zipf for word, zipf in zipf_table("en").items() if word.isascii() and word.isalpha()}
        self._words, self._totals = list(zipfs), np.cumsum([10**zipf for zipf in zipfs.values()]).tolist()
        self.chance = random.Random(seed)

    def text(self, topic, count):
        words = self.chance.choices(self._words, cum_weights=self._totals, k=count)
        words[::5] = self.chance.choices(self._words[2000 + topic : 12000 : TOPICS], k=len(words[::5]))
        return " ".join(words)

    def search(self, count):
        """Titles of 9 words and snippets of 28: about 220 characters, as on a web engine."""
        topic = self.chance.randrange(TOPICS)
        urls = (f"https://result.example/{self.chance.random()}" for _ in range(count))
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
    workspace.shared(Gister).load = lambda: encoder
    for number in numbers:
        encoder.topic = topic = writer.chance.randrange(TOPICS)
        page = Page(f"https://read.example/{number}", "read.example", writer.text(topic, 8))
        with store.transaction():
            visit = add_visit(
                store, str(number), page, now_ms() - writer.chance.randrange(365 * DAY_MS), source="import"
            )
            add_passages(store, visit, 0, [writer.text(topic, 60) for _ in range(PASSAGES_PER_PAGE)])
            read = [PassageInterest(each.id, 8, None, 8) for each in passages_of_visit(store, visit.id).values()]
            replace_interest(store, visit, read, dwell_s=8 * len(read), attention_source="import", arousal=None)
            pipeline.finish(workspace)


def timed(workspace, searches):
    """Wall and CPU milliseconds of each search."""
    times = []
    for query, results in searches:
        wall_s, cpu_s = time.perf_counter(), time.process_time()
        pipeline.rerank(workspace, query, results)
        times.append((1000 * (time.perf_counter() - wall_s), 1000 * (time.process_time() - cpu_s)))
    return np.array(times)


def measure(folder):
    with Workspace(Home(Path(folder))) as workspace:
        live.warm(workspace)
        ready = [time.time() - psutil.Process().create_time(), time.process_time()]
        writer = Writer(2)
        ten = timed(workspace, [writer.search(10) for _ in range(60)])
        many = timed(workspace, [writer.search(300) for _ in range(3)])
    figures = [*np.median(ten, axis=0), *np.percentile(ten, 95, axis=0), *np.median(many, axis=0)]
    print(json.dumps([*figures, *(1000 * each for each in ready), psutil.Process().memory_info().rss / 1e6]))


def main(sizes=(1_000, 10_000)):
    columns = "10, median", "10, p95", "300, median", "cold start"
    print(f"{'wall (CPU) ms':16}" + "".join(f"{column:>16}" for column in columns) + "  memory")
    with tempfile.TemporaryDirectory() as folder, Workspace(Home(Path(folder))) as workspace:
        writer = Writer(1)
        for numbers in map(range, (0, *sizes), sizes):
            add_pages(workspace, writer, numbers)
            for ranker in "default", "paper":
                change_settings(workspace.store, RankingSettings, ranker=ranker)
                output = subprocess.check_output([sys.executable, "-m", __spec__.name, folder])
                *times, memory_mb = json.loads(output)
                cells = [f"{wall:,.0f} ({cpu:,.0f})" for wall, cpu in zip(times[::2], times[1::2], strict=True)]
                row = "".join(f"{cell:>16}" for cell in cells)
                print(f"{ranker:8}{numbers.stop:7,} {row}  {memory_mb:.0f} MB", flush=True)


if __name__ == "__main__":
    measure(sys.argv[1]) if sys.argv[1:] else main()
