"""Fits the demo's webcam error to WebQAmGaze's dots, and compares the simulated error with the real one."""

import gzip
import json
import os
import random
from pathlib import Path

import numpy as np

from readlight.demo.webcam_error import AxisError, SimulatedTracker


def real_sessions(data):
    """Each a list of dots (target, times, points), in fractions of the screen. The outer dots span half of it."""
    sessions = []
    with gzip.open(data / "attention/extra/webcam_error.jsonl.gz") as lines:
        for line in lines:
            dots = [dot for dot in json.loads(line)["dots"] if len(dot["gaze"]) >= 8]
            if len(dots) == 5:
                targets = np.array([dot["target"] for dot in dots], float)
                size, centre = 2 * np.ptp(targets, axis=0), targets.mean(axis=0)
                rows = [np.array(dot["gaze"], float) for dot in dots]
                sessions.append(
                    [
                        (0.5 + (target - centre) / size, gaze[:, 0], 0.5 + (gaze[:, 1:] - centre) / size)
                        for target, gaze in zip(targets, rows, strict=True)
                    ]
                )
    return sessions


def simulated_sessions(sessions, repeats=5):
    rng, simulated = random.Random(0), []
    for session in sessions * repeats:
        tracker = SimulatedTracker(rng)
        simulated.append(
            [(target, times, np.array([tracker.see(t, *target) for t in times])) for target, times, _ in session]
        )
    return simulated


def fit(sessions, axis):
    """By medians and robust deviations, since a few sessions lost the eyes altogether."""
    gains, offsets, wanders, jitters, steps, intervals_ms = [], [], [], [], [], []
    for session in sessions:
        true = np.array([target[axis] for target, _, _ in session]) - 0.5
        seen = np.array([np.median(points[:, axis]) for _, _, points in session]) - 0.5
        gain, offset = np.polyfit(true, seen, 1)
        gains.append(gain)
        offsets.append(offset)
        wanders.append(np.sqrt(np.sum((seen - gain * true - offset) ** 2) / (len(true) - 2)))
        jitters.append(np.median([points[:, axis].std(ddof=1) for _, _, points in session]))
        steps.append(np.median([np.sqrt(np.mean(np.diff(points[:, axis]) ** 2)) for _, _, points in session]))
        intervals_ms.append(np.median(np.diff(session[0][1])))
    wander, jitter = np.median(wanders), np.median(jitters)
    correlation = 1 - (np.median(steps) / jitter) ** 2 / 2
    # Five wandering dots make a session's line differ from the next even if the people do not: that part is taken out.
    return AxisError(
        np.median(gains),
        np.sqrt(max(_deviation(gains) ** 2 - wander**2 / (4 * 0.25**2), 0)),
        np.median(offsets),
        np.sqrt(max(_deviation(offsets) ** 2 - wander**2 / 5, 0)),
        wander,
        jitter,
        -np.median(intervals_ms) / np.log(correlation),
    )


def error_quartiles(sessions):
    """Of every sample's distance from its dot, in widths of a 16:10 screen."""
    misses = np.concatenate([points - target for session in sessions for target, _, points in session])
    return np.percentile(np.hypot(misses[:, 0], misses[:, 1] / 1.6), [25, 50, 75])


def _deviation(values):
    return np.subtract(*np.percentile(values, [75, 25])) / 1.349


def main():
    sessions = real_sessions(Path(os.environ["READLIGHT_TEST_DATA"]))
    print(f"{len(sessions)} sessions")
    for axis, name in enumerate("XY"):
        fitted = ", ".join(f"{field}={value:.3g}" for field, value in fit(sessions, axis)._asdict().items())
        print(f"{name}_ERROR = AxisError({fitted})")
    for name, each in ("real", sessions), ("simulated", simulated_sessions(sessions)):
        print(f"Quartiles of the {name} error, in screen widths: {error_quartiles(each).round(3)}")


if __name__ == "__main__":
    main()
