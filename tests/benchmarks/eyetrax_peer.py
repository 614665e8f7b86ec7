"""Runs eyetrax for the camera benchmarks. It is started by eyetrax's own interpreter, with a job on standard input."""

import json
import sys
import time
from contextlib import closing

import cv2
import numpy as np
from eyetrax import GazeEstimator


def cpu_ms_a_frame(estimator, job):
    pictures = list(np.load(job["pictures"]))
    features = [f for picture in pictures[:30] if (f := estimator.extract_features(picture)[0]) is not None]
    estimator.train(np.array(features), np.random.default_rng(0).random((len(features), 2)))
    began = time.process_time()
    for picture in pictures:
        found, _ = estimator.extract_features(picture)
        if found is not None:
            estimator.predict(np.array([found]))
    return 1000 * (time.process_time() - began) / len(pictures)


def unsmoothed_features(job, path):
    """Its landmarker smooths over time, which is unfair to it on frames that are not evenly spaced."""
    with closing(GazeEstimator(face_landmarker_model=job["model"])) as fresh:
        return fresh.extract_features(cv2.imread(path))[0]


def points(estimator, job):
    """Its blink flag is ignored, so that it answers every frame."""
    paths = sorted({*job["frames"], *(row["image"] for row in job["calibration"])})
    features = {path: unsmoothed_features(job, path) for path in paths}
    shown = job["calibration"]
    estimator.train(np.array([features[row["image"]] for row in shown]), np.array([(r["x"], r["y"]) for r in shown]))
    return estimator.predict(np.array([features[path] for path in job["frames"]])).tolist()


if __name__ == "__main__":
    job = json.load(sys.stdin)
    cv2.setNumThreads(1)
    measure = cpu_ms_a_frame if "pictures" in job else points
    print(json.dumps(measure(GazeEstimator(face_landmarker_model=job["model"]), job)))
