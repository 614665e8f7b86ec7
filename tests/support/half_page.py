"""A reader of one half of a page that fills the screen, from a camera's observations to attention."""

import subprocess
import sys
from itertools import cycle
from pathlib import Path

import cv2
import msgspec
import numpy as np
from msgspec.structs import replace

from readlight.protocol import events
from readlight.reading.attention import estimate_interest
from readlight.reading.gaze import gaze_on_page
from readlight.reading.visit import reconstruct
from readlight.sensors.camera.messages import Observation
from readlight.sensors.camera.session import CameraSession
from readlight.sensors.camera.use import PageUse
from tests.benchmarks.gaze_set import gaze_cases
from tests.support.simulated_eyes import FRAME_MS, START_MS

TOP, BOTTOM = 0, 1
# The gaze set's tablet, whose size is then guessed as any screen's is.
TABLET = events.Screen(0, 0, 1536, 2048)
# One standard deviation of the London Set's pupils, in eye spans.
SHIFTS = {"": (0, 0), "up": (-0.006, -0.013), "down": (0.006, 0.013)}
_LINES, _WORDS_A_LINE = 12, 14


def page_events(screen, start_ms, end_ms):
    """Two passages of equal length, each filling its half."""
    width, height = screen.width_screen_px, screen.height_screen_px
    across, down = 0.9 * width / _WORDS_A_LINE, 0.45 * height / _LINES
    places = [(column * across, line * down) for line in range(_LINES) for column in range(_WORDS_A_LINE)]
    boxes = [events.WordBox(5 * n, 5 * n + 4, x, y, 0.85 * across, down) for n, (x, y) in enumerate(places)]
    shown = [events.Shown(TOP, 0.05 * width, 0.04 * height), events.Shown(BOTTOM, 0.05 * width, 0.51 * height)]
    opening = [
        (events.VisitBegan, "https://example.org/halves", "Two halves"),
        (events.WindowPlaced, width, height, 0, 0, 1, screen),
        (events.PassagesFound, 0, ["high " * len(boxes), "deep " * len(boxes)]),
        (events.WordsLaidOut, TOP, boxes),
        (events.WordsLaidOut, BOTTOM, boxes),
        (events.ViewportShown, 0, 0, shown),
    ]
    made = [kind(seq, start_ms, *values) for seq, (kind, *values) in enumerate(opening)]
    beats_ms = [*range(start_ms, end_ms, events.HEARTBEAT_MS), end_ms]
    return made + [events.Presence(seq, t_ms, True) for seq, t_ms in enumerate(beats_ms, len(made))]


def shares(session, screen, observations):
    """Of the attention, for the top half and the bottom."""
    page, use = page_events(screen, observations[0].t_ms, observations[-1].t_ms), PageUse()
    for event in page:
        use.see(event)
    samples = [session.sample(screen, observation, use.screenful()) for observation in observations]
    visit = reconstruct(page)
    attention_s = estimate_interest(visit, gaze_on_page(visit.viewports, samples)).attention_s
    sums = np.bincount(visit.passage_of_words(), attention_s)
    return sums / sums.sum()


def altered(observation, shift=(0, 0), travel=1.0, lid_travel=1.0, about=(0, 0)):
    """As if the eyes were another's. `shift` moves the pupils, in eye spans.

    The travels scale the vertical movement of pupils and of lids, each about its value in `about`.
    """
    if (eyes := observation.eyes) is None:
        return observation
    pupil = eyes.pupil[0] + shift[0], about[0] + travel * (eyes.pupil[1] - about[0]) + shift[1]
    lid_drop = about[1] + lid_travel * (eyes.lid_drop - about[1])
    return replace(observation, eyes=replace(eyes, pupil=pupil, lid_drop=lid_drop))


def observe_halves(data, folder):
    """The gaze set's person looking at each target of the top half, and of the bottom, by the real camera process."""
    case, halves = gaze_cases(data)[0], []
    shown = [(row["image"], row["y"]) for row in case["calibration"]]
    shown += [(frame, y) for frame, (_, y) in zip(case["frames"], case["targets"], strict=True)]
    for name, paths in ("top", [p for p, y in shown if y < 0.5]), ("bottom", [p for p, y in shown if y > 0.5]):
        video = str(folder / f"{name}.avi")
        writer = cv2.VideoWriter(video, cv2.VideoWriter.fourcc(*"MJPG"), 25, (480, 640))
        for path in paths:
            writer.write(cv2.imread(path))
        writer.release()
        # One turn of the video, at 15 frames a second.
        command = [sys.executable, "-m", "tests.support.watch_video", video, str(len(paths) * 15 // 25)]
        done = subprocess.run(command, cwd=Path(__file__).parents[2], stdout=subprocess.PIPE, check=True)
        halves.append(msgspec.json.decode(done.stdout, type=list[Observation]))
    return halves


def middle_of(halves):
    """The pupils' height and the lids' drop in a look at the middle of the screen."""
    means = [np.mean([(o.eyes.pupil[1], o.eyes.lid_drop) for o in half if o.eyes], axis=0) for half in halves]
    return np.mean(means, axis=0).tolist()


def right_shares(store, halves, seconds=30, **alteration):
    """For the reader of each half, uncalibrated and from a cold start, that half's share of the attention."""
    times_ms, right = range(START_MS, START_MS + 1000 * seconds, FRAME_MS), []
    for half, seen in enumerate(halves):
        read = [replace(altered(each, **alteration), t_ms=t_ms) for t_ms, each in zip(times_ms, cycle(seen))]
        right.append(float(shares(CameraSession(store, "never seen"), TABLET, read)[half]))
    return right
