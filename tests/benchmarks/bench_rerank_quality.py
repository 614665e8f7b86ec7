"""Gain and harm in nDCG@10 over the engine's order, on the labelled sets in READLIGHT_TEST_DATA/rerank.

Arguments name the rankers. Intervals are 95 %, from resampling readers or topics, since one's cases are alike.
"Padded" adds 300 news articles to every history.
"""

import gzip
import json
import os
import sys
from collections import defaultdict
from pathlib import Path

import msgspec
import numpy as np

from readlight.protocol.events import Result
from readlight.ranking.batch import BatchHistories, BatchPage
from readlight.ranking.metrics import ndcg

BEHAVIOUR = ("thuir", "travel", "shop")
SENSES = ("ambient", "citeulike", "trec2013")
LANGUAGES = ("xquad_en", "xquad_same", "xquad_cross")
RESAMPLES = 4_000


def load(name):
    with gzip.open(Path(os.environ["READLIGHT_TEST_DATA"], "rerank", f"{name}.jsonl.gz"), "rb") as lines:
        return list(map(json.loads, lines))


def judge(histories, ranker, case, padding):
    history = msgspec.convert(padding + case["history"], list[BatchPage])
    order = histories.order(ranker, history, case["query"], msgspec.convert(case["results"], list[Result]))
    grades = [result["relevance"] for result in case["results"]]
    return case | {"engine": ndcg(grades), "change": ndcg([grades[at] for at in order]) - ndcg(grades), "order": order}


def resampled(rows, rng):
    """The mean change, and then that of each resample."""
    groups = defaultdict(list)
    for row in rows:
        groups[row["group"]].append(row["change"])
    sums, counts = np.array([(sum(each), len(each)) for each in groups.values()]).T
    picks = np.vstack([np.arange(len(groups)), rng.integers(len(groups), size=(RESAMPLES, len(groups)))])
    return sums[picks].sum(axis=1) / counts[picks].sum(axis=1)


def with_interval(means):
    return "{:+.3f} ({:+.3f} to {:+.3f})".format(means[0], *np.percentile(means[1:], [2.5, 97.5]))


def main():
    histories, rng = BatchHistories(), np.random.default_rng(0)
    runs = [*((name, []) for name in BEHAVIOUR + SENSES + LANGUAGES), *((name, load("background")) for name in SENSES)]
    print("| Ranker | Set | Engine | Gain | Harm | First result replaced |")
    for ranker in sys.argv[1:] or ["default", "paper"]:
        gains = []
        for name, padding in runs:
            rows = [judge(histories, ranker, case, padding) for case in load(name)]
            related, unrelated = ([row for row in rows if row["kind"] == kind] for kind in ("related", "unrelated"))
            gains.append(resampled(related, rng))
            engine, replaced = np.mean([(row["engine"], row["order"][0] != 0) for row in related], axis=0)
            figures = f"{engine:.3f} | {with_interval(gains[-1])} | {with_interval(-resampled(unrelated, rng))}"
            print(f"| {ranker} | {name}{', padded' * bool(padding)} | {figures} | {100 * replaced:.0f} % |", flush=True)
        print(f"| {ranker} | Mean of the behaviour sets | | {with_interval(np.mean(gains[:3], axis=0))} | | |")


if __name__ == "__main__":
    main()
