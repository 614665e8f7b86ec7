"""Accuracy of fixations and of the gaze proxy, each beside a baseline.

Needs the evaluation data: set READLIGHT_TEST_DATA to its folder.
"""

import gzip
import json
import os
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

from readlight.reading.attention import estimate_interest
from readlight.reading.fixations import detect_fixations
from readlight.reading.viewport import Layout, Placed, Viewport
from readlight.reading.visit import Visit

# prm_viewport has Chinese text, and gives neither word boxes nor the phone's size.
CHARS_PER_WORD = 1.5
WORDS_ON_PHONE = 200


def load(data, name):
    with gzip.open(data / "attention" / f"{name}.jsonl.gz", "rt", encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]


def kappa(first, second):
    rng = first.mean() * second.mean() + (1 - first.mean()) * (1 - second.mean())
    return ((first == second).mean() - rng) / (1 - rng)


def fixation_kappa(data, interval_ms=0, jitter_degrees=0.0):
    """Sample by sample over all recordings, as the mean against the two coders."""
    random, columns = np.random.default_rng(0), []
    for trial in load(data, "extra/lund_fixations"):
        gaze, px_per_degree = np.array(trial["gaze"], float), trial["px_per_cm"] * np.radians(trial["distance_cm"])
        step = max(1, round(interval_ms / np.median(np.diff(gaze[:, 0]))))
        t_ms, points_px = gaze[::step, 0], gaze[::step, 1:]
        points_px = points_px + random.normal(0, jitter_degrees * px_per_degree, points_px.shape)
        found = np.zeros(len(t_ms), bool)
        for fixation in detect_fixations(t_ms, *points_px.T, px_per_degree):
            found |= (t_ms >= fixation.start_ms) & (t_ms < fixation.end_ms)
        columns.append([found, *(np.array(trial[coder][::step]) == 1 for coder in ("label_ra", "label_mn"))])
    found, *coders = np.concatenate(columns, axis=1)
    return np.mean([kappa(found, coder) for coder in coders])


def mean_auc(trials, scores, group):
    groups = defaultdict(lambda: ([], []))
    for trial, values in zip(trials, scores, strict=True):
        for block, value in enumerate(np.nan_to_num(values)):
            groups[trial[group]][block in trial["relevant_blocks"]].append(value)
    return np.mean([(np.sign(np.subtract.outer(yes, no)).mean() + 1) / 2 for no, yes in groups.values() if yes and no])


def proxy_seconds(block):
    """The block stays on screen for its viewport time, and other text fills the rest of the phone."""
    count = max(1, round(len(block["text"]) / CHARS_PER_WORD))
    words = [(int(index >= count), index, index + 1) for index in range(max(count, WORDS_ON_PHONE))]
    placed = (Placed(Layout(np.arange(len(words)), np.ones((len(words), 4))), 0, 0),)
    end_ms = max(1, block["viewport_ms"])
    visit = Visit(words=words, viewports=[Viewport(0, end_ms, (0, 0, 9, 9), placed)], presence_ms=[(0, end_ms)])
    return estimate_interest(visit).attention_s[:count].sum()


def main():
    data = Path(os.environ.get("READLIGHT_TEST_DATA") or sys.exit(__doc__))
    for interval_ms, jitter_degrees in [(0, 0), (50, 0), (50, 0.3), (50, 1)]:
        rate = f"{1000 // interval_ms} Hz" if interval_ms else "native rate"
        agreement = fixation_kappa(data, interval_ms, jitter_degrees)
        print(f"fixations, {rate}, jitter {jitter_degrees}°: kappa {agreement:.3f}")

    trials = load(data, "extra/prm_viewport")
    for name, score in [
        ("gaze proxy", proxy_seconds),
        ("viewport time", lambda block: block["viewport_ms"]),
        ("length", lambda block: len(block["text"])),
    ]:
        scores = [[score(block) for block in trial["blocks"]] for trial in trials]
        print(f"prm_viewport, {name}: AUC {mean_auc(trials, scores, 'reader'):.3f}")


if __name__ == "__main__":
    main()
