"""Time of a history search over 1,000 and 10,000 simulated pages, beside a plain scan of the text with LIKE.

The pages' vectors are simulated. The indexes, and the embedding of each query, are real.
"""

import random
import time

import numpy as np

from readlight.language.frequencies import zipf_table
from readlight.memory.lookup import look_up
from readlight.workspace import Workspace
from tests.benchmarks.histories import SIZES, simulated_home

QUERIES_OF_EACH_KIND = 40


def queries(store):
    rng, zipfs = random.Random(3), zipf_table("en")
    texts = [text.split() for (text,) in store.rows("SELECT text FROM passages ORDER BY id LIMIT 2000")]
    common = [word for word, zipf in zipfs.items() if 5.2 < zipf < 6 and word.isalpha()]

    def remembered():
        return " ".join(rng.sample([word for word in rng.choice(texts) if zipfs[word] < 5], 3))

    kinds = {
        "three words": remembered,
        "a sentence": lambda: " ".join(rng.choice(texts)[:12]),
        "common words": lambda: " ".join(rng.sample(common, rng.choice([1, 2]))),
        "with context": lambda: f"{remembered()} when:{rng.choice(['march', 'monday'])} when:evening",
    }
    return {kind: [make() for _ in range(QUERIES_OF_EACH_KIND)] for kind, make in kinds.items()}


def timed(search, asked):
    """Wall and CPU milliseconds of each search."""
    times = []
    for query in asked:
        wall_s, cpu_s = time.perf_counter(), time.process_time()
        search(query)
        times.append((1000 * (time.perf_counter() - wall_s), 1000 * (time.process_time() - cpu_s)))
    return times


def measure(home):
    with Workspace(home) as workspace:
        store, asked = workspace.store, queries(workspace.store)
        look_up(workspace, "warm up")
        times = {kind: timed(lambda query: look_up(workspace, query), each) for kind, each in asked.items()}
        times["all four"] = [pair for each in times.values() for pair in each]
        slips = [query[0] + query[2:] for query in asked["three words"]]
        times["with a slip"] = timed(lambda query: look_up(workspace, query), slips)
        times["no such word"] = timed(lambda query: look_up(workspace, query), [f"qxz{each}" for each in slips])
        scan = "SELECT DISTINCT page_id FROM passages WHERE text LIKE ?"
        times["LIKE, one word"] = timed(lambda query: store.rows(scan, [f"%{query.split()[0]}%"]), asked["three words"])
        print(f"{store.value('SELECT count(*) FROM pages'):,} pages, wall (CPU) ms{'median':>14}{'p95':>16}")
    for kind, each in times.items():
        cells = ["{:.1f} ({:.1f})".format(*np.percentile(each, percent, axis=0)) for percent in (50, 95)]
        print(f"  {kind:22}{cells[0]:>16}{cells[1]:>16}", flush=True)
    return np.percentile(times["all four"], 95, axis=0)


def main():
    slowest = []
    for pages in SIZES:
        with simulated_home(pages) as home:
            slowest.append(measure(home))
    print("p95 at 10,000 over p95 at 1,000: {:.1f} ({:.1f})".format(*slowest[1] / slowest[0]))


if __name__ == "__main__":
    main()
