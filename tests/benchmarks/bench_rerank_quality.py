"""Gain and harm in nDCG@10 over the engine's order, on the labelled sets in READLIGHT_TEST_DATA/rerank.

Arguments name the rankers. "Padded" adds 300 news articles to every history. The halves split the cases by topic or
reader, and show how far a figure depends on the sample.
"""

import gzip
import json
import os
import sys
import zlib
from pathlib import Path
from statistics import mean

import msgspec

from readlight.protocol.events import Result
from readlight.ranking.given import GivenHistories, GivenPage
from readlight.ranking.metrics import ndcg, search_error_score


def load(name):
    with gzip.open(Path(os.environ["READLIGHT_TEST_DATA"], "rerank", f"{name}.jsonl.gz"), "rb") as lines:
        return list(map(json.loads, lines))


def error_score(grades):
    """The ideal order is by grade, and keeps the order shown among equals."""
    ideal = sorted(range(len(grades)), key=lambda place: -grades[place])
    return search_error_score([ideal.index(place) + 1 for place in range(len(grades))])


def judge(histories, ranker, case, padding):
    history = msgspec.convert(padding + case["history"], list[GivenPage])
    order = histories.order(ranker, history, case["query"], msgspec.convert(case["results"], list[Result]))
    before = [result["relevance"] for result in case["results"]]
    after = [before[index] for index in order]
    return {
        "is_related": case["kind"] == "related",
        "half": zlib.crc32(str(case["group"]).encode()) % 2,
        "change": ndcg(after) - ndcg(before),
        "errors": (error_score(before), error_score(after)),
    }


def gain_and_harm(rows):
    gain, change = (mean(row["change"] for row in rows if row["is_related"] == kind) for kind in (True, False))
    return f"{gain:+.3f} / {0 - change:+.3f}"


def main(histories=None):
    histories = histories or GivenHistories()
    print(f"{'gain / harm':27}{'all':18}{'one half':18}{'the other':18}search error score")
    for ranker in sys.argv[1:] or ["default", "paper"]:
        for name in "ambient", "citeulike", "trec2013":
            for padding in [], load("background"):
                rows = [judge(histories, ranker, case, padding) for case in load(name)]
                parts = [rows, *([row for row in rows if row["half"] == half] for half in (0, 1))]
                before, after = (mean(row["errors"][at] for row in rows if row["is_related"]) for at in (0, 1))
                figures = "".join(f"{gain_and_harm(part):18}" for part in parts)
                label = f"{ranker:8}{name:11}{'padded' if padding else '':8}"
                print(f"{label}{figures}{before:.1f} to {after:.1f}", flush=True)


if __name__ == "__main__":
    main()
