"""The camera's cost on real 640 x 480 frames: CPU a frame beside eyetrax, share of a core when live, and memory."""

import statistics
import tempfile
import time
from contextlib import closing
from itertools import count, cycle, islice
from pathlib import Path

import cv2
import numpy as np
import psutil

from readlight.clock import LATEST_MS
from readlight.home import Home
from readlight.sensors.camera.session import CameraSession
from readlight.sensors.camera.tracking import LANDMARKS_EVERY_MS, Observer, Tracker
from readlight.server.children import works
from readlight.store.database import Store
from readlight.store.gaze import gaze_between
from tests.benchmarks.gaze_set import arguments, ask_eyetrax, gaze_cases, in_recorded_order
from tests.support.companion import RunningCompanion
from tests.support.simulated_eyes import FRAME_MS, SCREEN
from tests.support.waiting import wait_for

ROUNDS = 3
LIVE_S = 30
LONG_RUN_FRAMES = 20_000


def landscape(picture):
    """The set's frames are upright 480 x 640."""
    return cv2.copyMakeBorder(picture[80:560], 0, 0, 80, 80, cv2.BORDER_REPLICATE)


def pipeline(observer, store, every_ms=LANDMARKS_EVERY_MS):
    """All that happens to a frame in both processes, but for the pipe and the database."""
    tracker, session, clock = Tracker(observer, every_ms), CameraSession(store, "bench"), count(0, FRAME_MS)

    def run(pictures):
        for picture in pictures:
            observation = tracker.observe(next(clock), picture)
            session.remember(observation)
            session.sample(SCREEN, observation)

    return run


def cpu_ms_a_frame(run, pictures):
    run(pictures[:30])
    began = time.process_time()
    run(pictures)
    return 1000 * (time.process_time() - began) / len(pictures)


def beside_eyetrax(observer, store, pictures, folder, python):
    np.save(folder / "pictures.npy", pictures)
    rounds = [
        (
            ask_eyetrax(python, {"pictures": str(folder / "pictures.npy")}),
            cpu_ms_a_frame(pipeline(observer, store), pictures),
            cpu_ms_a_frame(pipeline(observer, store, every_ms=0), pictures),
        )
        for _ in range(ROUNDS)
    ]
    peer, tracked, untracked = map(statistics.median, zip(*rounds, strict=True))
    print(f"eyetrax, gaze alone: {peer:.1f} ms of CPU a frame")
    print(f"Readlight, gaze and expression: {tracked:.1f} ms, {tracked / peer:.2f} of eyetrax's")
    print(f"Readlight with landmarks on every frame: {untracked:.1f} ms, {untracked / peer:.2f}", flush=True)


def live(pictures, folder):
    """A real companion and its camera process. Decoding the video stands in for decoding a camera's frames."""
    writer = cv2.VideoWriter(str(folder / "reader.avi"), cv2.VideoWriter.fourcc(*"MJPG"), 15, (640, 480))
    for picture in pictures:
        writer.write(picture)
    writer.release()
    home = Home(folder / "home")
    with RunningCompanion(home, "--camera", folder / "reader.avi") as companion, Store(home.database) as store:
        companion.socket().ask({"type": "status", "reading": True, "screen": SCREEN})
        wait_for(lambda: len(gaze_between(store, 0, LATEST_MS)) > 60)
        server = psutil.Process(companion.process.pid)
        [child] = [child for child in server.children() if works.CAMERA.function in child.cmdline()]
        before_s, began_ms = np.array([sum(p.cpu_times()[:2]) for p in (child, server)]), time.time() * 1000
        time.sleep(LIVE_S)
        shares = ([sum(p.cpu_times()[:2]) for p in (child, server)] - before_s) / LIVE_S
        time.sleep(2)
        rate_hz = len(gaze_between(store, began_ms, began_ms + 1000 * LIVE_S)) / LIVE_S
        resident_mb = child.memory_info().rss / 2**20
    print(f"Live at {rate_hz:.1f} samples a second: {shares[0]:.1%} of a core in the camera's process", end="")
    print(f" ({resident_mb:.0f} MB) and {shares[1]:.1%} in the server", flush=True)


def long_run(run, pictures):
    frames, sizes_mb = cycle(pictures), []
    for _ in range(10):
        run(islice(frames, LONG_RUN_FRAMES // 10))
        sizes_mb.append(f"{psutil.Process().memory_info().rss / 2**20:.1f}")
    print(f"Resident MB after each tenth of {LONG_RUN_FRAMES:,} frames: {', '.join(sizes_mb)}")


def main():
    options = arguments(__doc__)
    cv2.setNumThreads(1)
    pictures = [landscape(cv2.imread(path)) for path in in_recorded_order(gaze_cases(options.data)[0])]
    with tempfile.TemporaryDirectory() as name, Store(Path(name, "bench.db")) as store, closing(Observer()) as observer:
        beside_eyetrax(observer, store, pictures, Path(name), options.eyetrax)
        live(pictures, Path(name))
        long_run(pipeline(observer, store), pictures)


if __name__ == "__main__":
    main()
