"""MRR and A-MRR of every method on READLIGHT_TEST_DATA/find, the thesis' thresholds, and how well "not seen" works.

Thresholds are learned on every second day, with saliency, and the thesis' tables are given for the other days. The
default is also compared with each baseline at its best on all the cases, with intervals from resampling the objects.
"""

import gzip
import os
from collections import defaultdict
from itertools import combinations, product
from pathlib import Path
from statistics import mean
from typing import get_args

import msgspec
import numpy as np

from readlight.cli.batch_find import FindCase
from readlight.memory.photos import temporal
from readlight.memory.photos.batch import BatchPictures
from readlight.memory.photos.cells import FEATURE_PART, unpack_cells
from readlight.memory.photos.evaluation import a_mrr, learn_threshold, mrr, reciprocal_rank
from readlight.memory.photos.finding import THRESHOLDS, find, paper_order, paper_scores
from readlight.settings.photos import CandidateRule, PhotoSettings, QueryMask, TargetWeights
from tests.benchmarks.intervals import interval

# Model-labelled: the numbers of all the desk photos that show each object.
SHOWN_IN = {
    "ai_book": "0 16 18 25 30 31 36 39 40 42 44 49 50 51 52 60 64 67 72 92",
    "black_perfume": "2 3 5 7 8 10 11 13 17 18 20 21 24 25 30 31 32 36 39 53 54 55 56 61 65 66 69 72",
    "teal_bottle": "1 2 3 6 8 18 20 25 28 30 31 36 39 44 51 69 72 86 92",
    "red_wallet": "1 15 25 28 32 39 40 44 51 53 86 92",
    "glass_mug": "5 7 9 10 11 13 21 24 27 29 43 46 47 55 57 61 65 66 98",
}


class Labelled(FindCase, kw_only=True):
    track: str
    relevant: list[int]

    @property
    def day(self):
        return self.id.rsplit("-", 1)[0] if self.track == "desk" else self.id.split("-")[0]


def by_day(cases, orders):
    days = defaultdict(list)
    for case in cases:
        days[case.day].append(reciprocal_rank(orders(case), case.relevant))
    return list(days.values())


def summary(cases, orders):
    def over(chosen):
        return mrr(reciprocal_rank(orders[case.id], case.relevant) for case in chosen)

    tracks = ", ".join(f"{track} {over(c for c in cases if c.track == track):.2f}" for track in ("lifelog", "desk"))
    return f"MRR {over(cases):.3f} ({tracks}), A-MRR {a_mrr(by_day(cases, lambda case: orders[case.id])):.3f}"


def compare(cases, default, name, variants):
    """`variants` maps each choice of a baseline's settings to its orders. The best is reported."""

    def ranks(orders):
        return np.array([reciprocal_rank(orders[case.id], case.relevant) for case in cases])

    best = max(variants, key=lambda choice: ranks(variants[choice]).mean())
    lead = interval(ranks(default) - ranks(variants[best]), [tuple(case.queries) for case in cases])
    print(f"{name} {best}: {summary(cases, variants[best])}; the default leads by {lead}", flush=True)


def cosine_scores(album, examples):
    """Plain template matching: each photo's best cosine to the boxed cells, whitened and smoothed over 2 by 2."""
    whitening = album.whitening()
    variances, axes = np.linalg.eigh(whitening.covariance[FEATURE_PART, FEATURE_PART])
    projection = axes[:, -128:] / np.sqrt(variances[-128:])

    def whitened(cells):
        cells = (cells - whitening.mean)[..., FEATURE_PART] @ projection
        return cells / np.linalg.norm(cells, axis=-1, keepdims=True)

    template, scores = whitened(np.mean([example.look for example in examples], axis=0)), []
    for grid in album.grids():
        cells = (whitened(unpack_cells(grid)) @ template).reshape(grid[:2])
        scores.append((cells[1:, 1:] + cells[1:, :-1] + cells[:-1, 1:] + cells[:-1, :-1]).max() / 4)
    return np.array(scores)


def cosine_template(cases, asked, default):
    scores = {key: cosine_scores(*question) for key, question in asked.items()}
    variants = {
        f"NNDR {ratio / 100}, interleaved": {
            key: temporal.interleaved(temporal.nndr(each, ratio / 100)) for key, each in scores.items()
        }
        for ratio in range(50, 100, 2)
    }
    compare(cases, default, "Cosine template", variants)


def thesis(cases, asked, default):
    days = sorted({case.day for case in cases})
    training, test = ([case for case in cases if days.index(case.day) % 2 == half] for half in (0, 1))
    flags = list(product(get_args(TargetWeights), get_args(QueryMask)))
    scores = {
        (case.id, target, query): paper_scores(*asked[case.id], PhotoSettings(query=query, target=target))
        for case, (target, query) in product(cases, flags)
    }

    def measure(chosen, threshold, **choices):
        settings = PhotoSettings("paper", **choices)
        key = settings.target, settings.query
        return a_mrr(by_day(chosen, lambda case: paper_order(scores[case.id, *key], settings, threshold).order))

    def learn(rule, query):
        return learn_threshold(lambda threshold: measure(training, threshold, query=query, candidates=rule))

    learned = {rule: {query: learn(rule, query) for query in get_args(QueryMask)} for rule in get_args(CandidateRule)}
    print(
        f"Learned on {len(days[::2])} days: {learned}", "(as shipped)" if learned == THRESHOLDS else "(NOT as shipped)"
    )
    print(f"A-MRR on the other {len(days[1::2])} days: target, query, visual, NNDR, TVSS, NNDR+I, TVSS+I")
    columns = [("visual", "tvss"), *product(("time", "interleaving"), ("nndr", "tvss"))]
    for target, query in flags:
        row = (
            measure(test, learned[rule][query], query=query, target=target, candidates=rule, order=order)
            for order, rule in columns
        )
        print(f"  {target:9}{query:5}", *(f"{value:.2f}" for value in row))
    variants = {}
    for (target, query), (order, rule) in product(flags, columns):
        settings = PhotoSettings("paper", query=query, target=target, candidates=rule, order=order)
        variants[target, query, rule, order] = {
            case.id: paper_order(scores[case.id, target, query], settings, learned[rule][query]).order for case in cases
        }
    compare(cases, default, "Thesis", variants)


def without_object(case):
    """The same day with look-alikes and all, less every photo of the object."""
    shown = {f"desk/{int(number):06}.jpg" for number in SHOWN_IN[case.id.split("-")[-1]].split()}
    return [photo for photo in case.photos if not photo.image.endswith(tuple(shown))]


def not_seen(cases, pictures):
    longest = {day: max((c for c in cases if c.day == day), key=lambda c: len(c.photos)) for day in ("p01", "edub")}
    objects = {tuple(case.queries): case for case in cases}.values()
    trials = {
        "present": [(case, case.photos) for case in cases],
        "removed from its day": [(case, without_object(case)) for case in cases if case.track == "desk"],
        "another person's day": [(c, other.photos) for c in objects for day, other in longest.items() if day != c.day],
    }
    for kind, pairs in trials.items():
        answers = defaultdict(list)
        for case, photos in pairs:
            album, examples = pictures.album(photos), pictures.examples(case.queries, photos)
            for count in 1, 2, 3:
                for chosen in combinations(examples, count):
                    order, likely = find(album, chosen, PhotoSettings()).sightings
                    answers[count].append((likely == 0, reciprocal_rank(order, case.relevant)))
        for count, found in answers.items():
            quality = f", MRR {mean(rank for _, rank in found):.2f}" if kind == "present" else ""
            print(f'Object {kind}, {count} boxes: "not seen" {sum(no for no, _ in found)} of {len(found)}{quality}')


def main():
    folder = Path(os.environ["READLIGHT_TEST_DATA"], "find")
    with gzip.open(folder / "objects.jsonl.gz") as lines:
        cases = [msgspec.json.decode(line, type=Labelled) for line in lines]
    pictures = BatchPictures(folder)
    asked = {case.id: (pictures.album(case.photos), pictures.examples(case.queries, case.photos)) for case in cases}
    orders = {}
    for method in "default", "paper", "newest":
        orders[method] = {
            key: find(*question, PhotoSettings(method)).sightings.order for key, question in asked.items()
        }
        print(f"{method:8}", summary(cases, orders[method]), flush=True)
    cosine_template(cases, asked, orders["default"])
    thesis(cases, asked, orders["default"])
    not_seen(cases, pictures)


if __name__ == "__main__":
    main()
