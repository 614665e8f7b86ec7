"""Gaze error on real frames beside eyetrax: what tracking between landmarks costs, and what a poor picture does."""

from contextlib import closing
from itertools import groupby

import cv2
import numpy as np

from readlight.sensors.camera.calibration import calibrate
from readlight.sensors.camera.concentration import RestingFace
from readlight.sensors.camera.gaze_model import GazeModel, Look
from readlight.sensors.camera.gazing import Gazer
from readlight.sensors.camera.geometry import Display
from readlight.sensors.camera.sampling import Sampler
from readlight.sensors.camera.tracking import LANDMARKS_EVERY_MS, Observer, Tracker
from tests.benchmarks.gaze_set import arguments, ask_eyetrax, gaze_cases, in_recorded_order

FRAME_MS = 67


def unchanged(picture, _number):
    return picture


def small_and_noisy(picture, number):
    """As many pixels across the eyes as a laptop's camera has at 60 cm, and a dim room's noise."""
    small = cv2.resize(picture, None, fx=0.45, fy=0.45, interpolation=cv2.INTER_AREA)
    noise = np.random.default_rng(number).normal(0, 4, (*small.shape[:2], 1))
    return np.clip(0.6 * small + noise, 0, 255).astype(np.uint8)


def lit_from_the_side(picture, _number):
    return np.clip(picture * np.linspace(0.3, 1.3, picture.shape[1])[:, None], 0, 255).astype(np.uint8)


def observe(observer, paths, every_ms, alter=unchanged):
    tracker = Tracker(observer, every_ms)
    return {path: tracker.observe(n * FRAME_MS, alter(cv2.imread(path), n)) for n, path in enumerate(paths)}


def error_mm(case, points):
    """A frame with no answer counts as the middle of the screen."""
    misses = np.array([(0.5, 0.5) if point is None else point for point in points]) - case["targets"]
    return np.linalg.norm(misses * case["screen_mm"], axis=1).mean()


def calibrated(case, seen):
    display = Display(*case["screen_mm"])
    runs = groupby(case["calibration"], lambda row: (row["x"], row["y"]))
    dots = [[Look(0, e, display.size_mm * at) for row in rows if (e := seen[row["image"]].eyes)] for at, rows in runs]
    return calibrate(display, dots)


def unsmoothed(case, model, seen):
    eyes = [seen[frame].eyes for frame in case["frames"]]
    return error_mm(case, [model.estimate(e).point_mm / case["screen_mm"] if e else None for e in eyes])


def as_stored(case, model, seen, method="default"):
    sampler = Sampler(Gazer(model, method=method), RestingFace())
    samples = {path: sampler.sample(observation) for path, observation in seen.items()}
    return error_mm(case, [None if (s := samples[frame]).x is None else (s.x, s.y) for frame in case["frames"]])


def main():
    options = arguments(__doc__)
    cases = gaze_cases(options.data)
    paths = in_recorded_order(cases[0])

    def row(label, measure):
        print(f"{label:58}" + "".join(f"{measure(case):9.1f}" for case in cases), flush=True)

    def compare(label, taught_on, seen, measure=unsmoothed):
        row(label, lambda case: measure(case, calibrated(case, taught_on), seen))

    print(f"{'Mean error in mm':58}" + "".join(f"{case['id']:>9}" for case in cases))
    row("eyetrax", lambda case: error_mm(case, ask_eyetrax(options.eyetrax, case)))
    with closing(Observer()) as observer:
        every = observe(observer, paths, 0)
        compare("Landmarks on every frame", every, every)
        tracked = observe(observer, paths, LANDMARKS_EVERY_MS)
        share = np.mean([observation.outline is not None for observation in tracked.values()])
        compare(f"Tracked, landmarks on {share:.0%} of frames", tracked, tracked)
        compare("Tracked and smoothed, as stored", tracked, tracked, as_stored)
        poor = observe(observer, paths, LANDMARKS_EVERY_MS, small_and_noisy)
        compare("As stored, from a small, dim and noisy picture", poor, poor, as_stored)
        relit = observe(observer, paths, LANDMARKS_EVERY_MS, lit_from_the_side)
        compare("As stored, lit from one side only after calibrating", tracked, relit, as_stored)
    for label, method in ("As stored, with no calibration", "default"), ("As stored, from head pose alone", "paper"):
        row(label, lambda c, method=method: as_stored(c, GazeModel.average(Display(*c["screen_mm"])), tracked, method))
    row("Always the middle of the screen", lambda case: error_mm(case, [None] * len(case["frames"])))


if __name__ == "__main__":
    main()
