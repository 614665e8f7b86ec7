"""What the camera benchmarks share: the gaze set, and eyetrax in its own environment."""

import argparse
import gzip
import json
import os
import subprocess
from pathlib import Path

from readlight.assets import model_path


def arguments(description):
    parser = argparse.ArgumentParser(description=description)
    data = os.environ.get("READLIGHT_TEST_DATA")
    parser.add_argument("--data", type=Path, default=data, required=not data, help="the evaluation data's folder")
    parser.add_argument("--eyetrax", required=True, help="a Python that has eyetrax and mediapipe==0.10.32")
    return parser.parse_args()


def gaze_cases(data):
    """With absolute paths."""
    folder = data.resolve() / "gaze"
    with gzip.open(folder / "cleardepth.jsonl.gz", "rt", encoding="utf-8") as lines:
        cases = [json.loads(line) for line in lines]
    for case in cases:
        case["frames"] = [str(folder / frame) for frame in case["frames"]]
        case["calibration"] = [row | {"image": str(folder / row["image"])} for row in case["calibration"]]
    return cases


def in_recorded_order(case):
    return sorted({*case["frames"], *(row["image"] for row in case["calibration"])})


def ask_eyetrax(python, job):
    job = json.dumps(job | {"model": str(model_path("face_landmarker.task"))})
    peer = Path(__file__).with_name("eyetrax_peer.py")
    done = subprocess.run([python, "-I", peer], input=job, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])
