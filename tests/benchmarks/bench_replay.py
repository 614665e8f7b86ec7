"""What a simulated webcam does to the word measures of real reading, and the cost of replaying a simulated hour."""

import os
import random
import tempfile
import time
from pathlib import Path

import msgspec
import numpy as np

from readlight.demo.webcam_error import SimulatedTracker
from readlight.home import Home
from readlight.protocol import events
from readlight.reading.derive import derive_visit
from readlight.reading.gaze import gaze_on_page
from readlight.reading.recording import record_events
from readlight.reading.simulated import SAMPLE_INTERVAL_MS, read_through, simulate_visit
from readlight.reading.visit import reconstruct
from readlight.store.gaze import GazeSample, add_gaze
from readlight.store.visits import visit_by_key
from readlight.studies.measures import Landing, measure_regions, measures_of_path
from readlight.studies.replay.tracks import tracks_of
from readlight.studies.scan_path import scan_path
from readlight.workspace import Workspace
from tests.support.carr_lines import carr_trials, corrected_path

WIDTH_PX, HEIGHT_PX = 1920, 1080
WEBCAM_ERROR = 0.12


def visit_of(trial):
    boxes = [events.WordBox(number, number + 1, *word[1:5]) for number, word in enumerate(trial["words"])]
    beats_ms = range(0, trial["fixations"][-1][1] + events.HEARTBEAT_MS, events.HEARTBEAT_MS)
    return reconstruct(
        [
            events.WindowPlaced(0, 0, WIDTH_PX, HEIGHT_PX, 0, 0, 1, events.Screen(0, 0, WIDTH_PX, HEIGHT_PX)),
            events.PassagesFound(0, 0, 0, ["x" * len(boxes)]),
            events.WordsLaidOut(0, 0, 0, boxes),
            events.ViewportShown(0, 0, 0, 0, [events.Shown(0, 0, 0)]),
            *(events.Presence(0, t_ms, True) for t_ms in beats_ms),
        ]
    )


def sampled(trial, tracker):
    """The corrected fixations at a webcam's rate. Each stands until the next begins."""
    rests = [
        (start_ms, x_px / WIDTH_PX, (trial["words"][word][2] + trial["words"][word][4] / 2) / HEIGHT_PX)
        for (start_ms, _, x_px, _), (word, _) in zip(trial["fixations"], corrected_path(trial), strict=True)
        if word is not None
    ]
    starts_ms = [start_ms for start_ms, _, _ in rests]
    for t_ms in range(starts_ms[0], trial["fixations"][-1][1], SAMPLE_INTERVAL_MS):
        _, x, y = rests[np.searchsorted(starts_ms, t_ms, "right") - 1]
        place = (*tracker.see(t_ms, x, y), WEBCAM_ERROR) if tracker else (x, y, 0)
        yield GazeSample(t_ms, *place, None, None)


def compare(label, trials, rng):
    pairs = []
    for trial in trials:
        landings = [Landing(*each) for each in corrected_path(trial) if each[0] is not None]
        visit = visit_of(trial)
        gaze = gaze_on_page(visit.viewports, list(sampled(trial, rng and SimulatedTracker(rng))))
        found = [word.measures for word in measures_of_path(visit, scan_path(visit, gaze)).words]
        pairs += zip(measure_regions(landings, len(trial["words"])), found, strict=True)
    gaze_r, total_r = (
        np.corrcoef([[getattr(each, name) or 0 for each in pair] for pair in pairs], rowvar=False)[0, 1]
        for name in ("gaze_duration_ms", "total_time_ms")
    )
    true_skips, found_skips = np.mean([[each.skipped is True for each in pair] for pair in pairs], axis=0)
    print(
        f"{label}: r = {gaze_r:.2f} for gaze duration and {total_r:.2f} for total time;"
        f" {found_skips:.0%} of {len(pairs):,} words skipped, against {true_skips:.0%}"
    )


def time_an_hour(store):
    texts = [f"passage {number} " + "some words to read " * 25 for number in range(150)]
    visit = simulate_visit("https://example.org/", "", texts, 10**12, read_through(texts, 3_600), camera=True)
    record_events(store, "hour", visit.events)
    tracker = SimulatedTracker(random.Random(0))
    add_gaze(store, [GazeSample(t, *tracker.see(t, x, y), WEBCAM_ERROR, *face) for t, x, y, _, *face in visit.gaze])
    stored, started_s = visit_by_key(store, "hour"), time.process_time()
    derive_visit(store, stored.id)
    derived_s = time.process_time()
    size = len(msgspec.json.encode(tracks_of(store, stored)))
    print(
        f"An hour: {time.process_time() - derived_s:.1f} s of CPU and {size / 1e6:.1f} MB to replay,"
        f" {derived_s - started_s:.1f} s to derive its interest"
    )


def main():
    with tempfile.TemporaryDirectory() as folder, Workspace(Home(Path(folder, "home"))) as workspace:
        time_an_hour(workspace.store)
    if data := os.environ.get("READLIGHT_TEST_DATA"):
        trials = carr_trials(Path(data))
        compare("15 Hz, exact", trials, None)
        compare("15 Hz, webcam error", trials, random.Random(0))


if __name__ == "__main__":
    main()
