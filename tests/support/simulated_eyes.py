"""A simulated reader as the camera's process would report them. It shares no geometry code with the product.

Their eyes differ from the average, the lens and the camera's place are not as assumed, the screen is tilted, and the
lids bend the vertical response, so that the model being tested is never exactly right.
"""

from dataclasses import dataclass

import numpy as np

from readlight.protocol.events import Screen
from readlight.sensors.camera.geometry import display_of
from readlight.sensors.camera.messages import Cues, Eyes, Observation
from readlight.sensors.camera.session import ShownDot

SCREEN = Screen(0, 0, 1920, 1080)
DISPLAY = display_of(1920, 1080, 15.6)
CALM = Cues(emotion=-3.5, smile=-6.5, lip_gap=0.01, jaw_open=0.0, eyes_wide=0.0)
FRAME_MS = 67
START_MS = 1_750_000_000_000

GRID = [(x, y) for y in (0.07, 0.5, 0.93) for x in (0.07, 0.5, 0.93)]
FRESH = [(0.25, 0.25), (0.8, 0.3), (0.7, 0.75), (0.2, 0.7)]


@dataclass
class Pose:
    """From the camera, in the screen's axes. `turn` holds the sines of the head's turn from the camera."""

    position_mm: tuple = (0.0, 40.0, 550.0)
    turn: tuple = (0.0, 0.1)
    roll_rad: float = 0.0


class SimulatedReader:
    """By default like the person in the gaze set. A `stranger`'s pupils show less of a look down, and are noisier."""

    def __init__(self, seed, stranger=False):
        self.random = random = np.random.default_rng(seed)
        self.t_ms, self.pose = START_MS, Pose()
        # In eye spans. The spread of `bias` is that of the London Set, and the noise that of the gaze set's frames.
        self.bias = random.normal((0.006, -0.025), (0.006, 0.01))
        self.drift = np.zeros(2)
        self._travel = np.array([0.15, 0.135]) * random.normal(1, 0.15, 2)
        self._parallax = random.normal(0, 0.02, 2)
        self._lens = random.normal(1, 0.08)
        self._camera_mm = np.array([DISPLAY.width_mm / 2, -10]) + random.normal(0, (10, 8))
        self._tilt_rad = random.normal(0, 0.08)
        self._lids = lids = np.random.default_rng([seed, 1])
        self._lid_bias, self._lid_travel, self._noise = lids.normal(0, 0.012), lids.normal(0.085, 0.02), 1.0
        if stranger:
            self._travel[1], self._noise = 0.135 * np.clip(lids.normal(0.6, 0.25), 0.3, 1.1), 1.7
            self.bias[1] = lids.normal(0.009, 0.0095) - 0.28 * self._travel[1]

    def look(self, x, y, frames):
        """One fixation at these fractions of the screen."""
        fixation_error = self._noise * self.random.normal(0, (0.002, 0.0035))
        seen = []
        for _ in range(frames):
            self.t_ms += FRAME_MS
            error = self.bias + self.drift + fixation_error + self.random.normal(0, (0.0015, 0.002))
            seen.append(Observation(self.t_ms, 1, self._eyes(x, y, error), CALM))
        return seen

    def _eyes(self, x, y, error):
        tilt = _turning(self._tilt_rad, 1, 2)
        position = tilt @ self.pose.position_mm
        gaze = tilt @ (*(DISPLAY.size_mm * (x, y) - self._camera_mm), 0) - position
        # Turn the world until the eyes are on the camera's axis, and then until they are level.
        square = _turning(np.arctan2(position[0], position[2]), 0, 2)
        square = _turning(np.arctan2(position[1], np.hypot(position[0], position[2])), 1, 2) @ square
        sines = (_turning(-self.pose.roll_rad, 0, 1) @ square @ gaze)[:2] / np.linalg.norm(gaze)
        pupil = self._travel * (sines - (0, 0.15 * sines[1] ** 2)) + self._parallax * self.pose.turn + error
        facing = self.pose.turn + self.random.normal(0, 0.005, 2)
        measured_mm = position * (1, 1, self._lens)
        lid_drop = self._lid_bias + self._lid_travel * (float(sines[1]) - 0.28) + self._lids.normal(0, 0.004)
        pairs = tuple(pupil.tolist()), tuple(facing.tolist())
        return Eyes(tuple(measured_mm.tolist()), self.pose.roll_rad, *pairs, lid_drop)

    def follow_dots(self, session, places):
        shown = []
        for x, y in places:
            frames = self.look(x, y, 15)
            for frame in frames:
                session.remember(frame)
            shown.append(ShownDot(x, y, frames[0].t_ms, frames[-1].t_ms))
        return shown

    def calibrate(self, session, screen=SCREEN):
        """As on the calibration page."""
        dots, seated = self.follow_dots(session, GRID), self.pose
        for turn in (0.15, 0.1), (0, 0.25), (-0.15, 0.1), (0, -0.05):
            self.pose = Pose(seated.position_mm, turn)
            dots += self.follow_dots(session, [(0.5, 0.5)])
        self.pose = seated
        return session.calibrate(screen, DISPLAY, dots, self.follow_dots(session, FRESH))

    def click(self, session, x, y, looking_at=None):
        for frame in self.look(*(looking_at or (x, y)), 7):
            session.remember(frame)
        return session.click(SCREEN, self.t_ms, x, y)

    def read(self, session, fixations=30):
        """The mean error of the samples, and the mean that they expected, in millimetres."""
        errors, expected = [], []
        for x, y in self.random.uniform(0.1, 0.9, (fixations, 2)):
            for frame in self.look(x, y, 4):
                sample = session.sample(SCREEN, frame)
                errors.append(np.hypot(*(DISPLAY.size_mm * (sample.x - x, sample.y - y))))
                expected.append(sample.error * DISPLAY.width_mm)
        return np.mean(errors), np.mean(expected)

    def spend_minute(self, session, learning, clicks=2, unwatched=0.3):
        """Leans, turns and drifts, and clicks. Returns (watched, learned from) for each click."""
        random = self.random
        self.t_ms += 50_000
        self.drift += random.normal(0, (0.0012, 0.0016))
        position_mm = random.normal((0, 40, 550), (50, 25, 70))
        self.pose = Pose(tuple(position_mm), tuple(random.normal((0, 0.1), 0.12)), random.normal(0, 0.07))
        outcomes = []
        for _ in range(clicks):
            place, elsewhere = random.uniform(0.05, 0.95, (2, 2))
            watched, near = random.random() >= unwatched, place + random.normal(0, 8, 2) / DISPLAY.size_mm
            if learning:
                outcomes.append((watched, self.click(session, *place, tuple(near if watched else elsewhere))))
        return outcomes


def _turning(angle_rad, first, second):
    """Turns the first axis towards the second."""
    matrix, sine, cosine = np.eye(3), np.sin(angle_rad), np.cos(angle_rad)
    matrix[np.ix_([first, second], [first, second])] = [[cosine, -sine], [sine, cosine]]
    return matrix
