"""Accuracy of attention, of fixations and of the gaze proxy, each beside its baselines.

Needs the evaluation data: set READLIGHT_TEST_DATA to its folder.
"""

import gzip
import json
import os
import sys
from bisect import bisect_right
from collections import defaultdict
from pathlib import Path

import numpy as np

from readlight.reading.attention import estimate_interest
from readlight.reading.fixations import detect_fixations
from readlight.reading.trial import Trial, score_trial
from readlight.reading.viewport import Layout, Placed, Viewport
from readlight.reading.visit import Visit
from tests.benchmarks.intervals import interval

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


def auc(yes, no):
    return (np.sign(np.subtract.outer(yes, no)).mean() + 1) / 2


def mean_auc(trials, scores, group):
    groups = defaultdict(lambda: ([], []))
    for trial, values in zip(trials, scores, strict=True):
        for block, value in enumerate(np.nan_to_num(values)):
            groups[trial[group]][block in trial["relevant_blocks"]].append(value)
    return np.mean([auc(yes, no) for no, yes in groups.values() if yes and no])


def by_method(method):
    def score(trial):
        given = Trial(*(trial[key] for key in ("viewport", "words", "gaze", "scroll", "error_px")))
        return score_trial(given, method).words

    return score


def without_camera(trial):
    return by_method("default")(trial | {"gaze": [[t_ms, None, None] for t_ms, _, _ in trial["gaze"]]})


def nearest_word(trial):
    """Dwell in areas of interest, as eye-tracking tools count it."""
    boxes, points = np.array([word[1:5] for word in trial["words"]]), np.array(trial["gaze"], float)[:, None, 1:]
    outside = np.maximum(boxes[:, :2] - points, points - boxes[:, :2] - boxes[:, 2:]).clip(min=0)
    return np.bincount((outside**2).sum(axis=2).argmin(axis=1), minlength=len(boxes))


def length(trial):
    return np.array([word[3] for word in trial["words"]], float)


SCORERS = {
    **{method: by_method(method) for method in ("default", "paper", "time")},
    "nearest word": nearest_word,
    "no camera": without_camera,
    "length": length,
}


def with_gaze_of(trial, other):
    """Another trial's gaze, at the same places in the window and stretched to this trial's duration."""

    def top(scroll, t_ms):
        return scroll[max(0, bisect_right(scroll, t_ms, key=lambda entry: entry[0]) - 1)][1]

    stretch = trial["gaze"][-1][0] / other["gaze"][-1][0]
    gaze = [
        [t_ms * stretch, x, y - top(other["scroll"], t_ms) + top(trial["scroll"], t_ms * stretch)]
        for t_ms, x, y in other["gaze"]
    ]
    return trial | {"gaze": gaze}


def relevance_aucs(trials, scorer):
    """The readers, and an AUC for each trial's words or each reader's paragraphs. Scores are shares of their page."""
    groups = defaultdict(lambda: ([], []))
    for trial in trials:
        values, relevant = np.nan_to_num(scorer(trial)), trial.get("relevant_words")
        group = trial["reader"], trial["id"]
        if relevant is None:
            values, relevant = np.bincount([word[5] for word in trial["words"]], values), trial["relevant_blocks"]
            group = trial["reader"], None
        for at, share in enumerate(values / (values.sum() or 1)):
            groups[group][at in relevant].append(share)
    judged = {group: auc(yes, no) for group, (no, yes) in groups.items() if yes and no}
    return [reader for reader, _ in judged], np.array([*judged.values()])


def relevance(name, trials):
    aucs = {}
    for label, scorer in SCORERS.items():
        readers, aucs[label] = relevance_aucs(trials, scorer)
        lead = interval(aucs["default"] - aucs[label], readers)
        print(f"{name}, {label}: AUC {aucs[label].mean():.3f}; the default leads by {lead}", flush=True)
    swapped = [with_gaze_of(trial, trials[(at + 37) % len(trials)]) for at, trial in enumerate(trials)]
    lead = interval(aucs["default"] - relevance_aucs(swapped, SCORERS["default"])[1], readers)
    print(f"{name}, default with another trial's gaze: its own leads by {lead}")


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
    for name in "gazere_lab", "gazere_webcam", "webqamgaze":
        relevance(name, load(data, name))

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
