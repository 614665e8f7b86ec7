"""Gain and harm in nDCG@10 over the engine's order, on the labelled sets in READLIGHT_TEST_DATA/rerank.

Arguments name the rankers. Each simple baseline then gets the weight that gains most on the behaviour sets, and the
first ranker is compared with the best of them on the same cases. "Padded" adds 300 news articles to every history.
"""

import gzip
import json
import os
import sys
from functools import cache
from itertools import product
from pathlib import Path

import msgspec
import numpy as np

from readlight.protocol.events import Result
from readlight.ranking.batch import BatchHistories, BatchPage
from readlight.ranking.metrics import ndcg
from tests.benchmarks.intervals import resampled, with_interval
from tests.benchmarks.rerank_baselines import SIGNALS, WEIGHTS, order_by, signals_of

BEHAVIOUR = ("thuir", "travel", "shop")
SENSES = ("ambient", "citeulike", "trec2013")
LANGUAGES = ("xquad_en", "xquad_same", "xquad_cross")
RUNS = (*BEHAVIOUR, *SENSES, *LANGUAGES, *(f"{name}, padded" for name in SENSES))


@cache
def load(name):
    with gzip.open(Path(os.environ["READLIGHT_TEST_DATA"], "rerank", f"{name}.jsonl.gz"), "rb") as lines:
        return list(map(json.loads, lines))


def cases_of(run):
    return load(run.removesuffix(", padded"))


def searches_of(run):
    padding = load("background") if run.endswith("padded") else []
    for case in cases_of(run):
        history = msgspec.convert(padding + case["history"], list[BatchPage])
        yield history, case["query"], msgspec.convert(case["results"], list[Result])


def scores(run, orders=None):
    """Each case's nDCG@10. With no orders, the engine's."""
    grades = [[result["relevance"] for result in case["results"]] for case in cases_of(run)]
    if orders:
        grades = [[each[at] for at in order] for each, order in zip(grades, orders, strict=True)]
    return np.array([*map(ndcg, grades)])


def of_kind(run, values, kind="related"):
    return [value for value, case in zip(values, cases_of(run), strict=True) if case["kind"] == kind]


def report(name, orders, beside=None):
    """Against the engine's order, or else the orders `beside`."""
    rng, gains, harms = np.random.default_rng(0), [], []
    for run in RUNS:
        before, groups = scores(run, beside and beside[run]), [case["group"] for case in cases_of(run)]
        change = scores(run, orders[run]) - before
        gains.append(resampled(of_kind(run, change), of_kind(run, groups), rng))
        harms.append(-resampled(of_kind(run, change, "unrelated"), of_kind(run, groups, "unrelated"), rng))
        replaced = np.mean(of_kind(run, [order[0] != 0 for order in orders[run]]))
        figures = f"{np.mean(of_kind(run, before)):.3f} | {with_interval(gains[-1])} | {with_interval(harms[-1])}"
        print(f"| {name} | {run} | {figures} | {100 * replaced:.0f} % |")
    gain, harm = (with_interval(np.mean(each[: len(BEHAVIOUR)], axis=0)) for each in (gains, harms))
    print(f"| {name} | Mean of the behaviour sets | | {gain} | {harm} | |", flush=True)


def best_baseline(histories):
    signals = {run: [signals_of(histories, *search) for search in searches_of(run)] for run in RUNS}

    def orders(run, signal, weight):
        return [order_by(each[signal], weight) for each in signals[run]]

    def gain(choice):
        return np.mean([np.mean(of_kind(run, scores(run, orders(run, *choice)) - scores(run))) for run in BEHAVIOUR])

    tuned = [max(product([signal], WEIGHTS), key=gain) for signal in SIGNALS]
    for signal, weight in tuned:
        print(f"| {signal} x {weight} | Mean of the behaviour sets | | {gain((signal, weight)):+.3f} | | |")
    signal, weight = max(tuned, key=gain)
    return f"{signal} x {weight}", {run: orders(run, signal, weight) for run in RUNS}


def main():
    histories, rankers, orders = BatchHistories(), sys.argv[1:] or ["default", "paper"], {}
    print("| Ranker | Set | nDCG@10 before | Gain | Harm | First result replaced |")
    for ranker in rankers:
        orders[ranker] = {run: [histories.order(ranker, *search) for search in searches_of(run)] for run in RUNS}
        report(ranker, orders[ranker])
    name, baseline = best_baseline(histories)
    report(name, baseline)
    report(f"{rankers[0]} over {name}", orders[rankers[0]], baseline)


if __name__ == "__main__":
    main()
