"""From a face's cues to the probability that it is neutral, and to the default weight."""

import math
from collections import deque
from typing import NamedTuple

import msgspec
import numpy as np
from msgspec.structs import astuple

from readlight.sensors.camera.messages import Cues

# Calm reading still counts: half as much as reading with a clear reaction.
RESTING_CONCENTRATION = 0.5

# The networks miss a faint smile. Many faces rest with one, so it takes only so much from the chance of neutral.
_FAINT_SMILE, _MOST_LOST_TO_FAINT_SMILE = -4.0, 0.5

_READING_EVERY_MS = 1_000
_READINGS_KEPT = 600
# What an earlier session counts for: enough to start from, and soon outvoted in other light.
_READINGS_REMEMBERED = 60
# Below the median, so that a face that reacts more than half the time is still known at rest.
_RESTING_QUANTILE = 0.3

# In log odds. Below this, or below a faint smile, a cue only tells one blank face from another.
_FAINT_EMOTION = -3.0
_NOTICEABLE_RISE, _CLEAR_RISE = 1.6, 3.4
# A smile that neither a vowel nor a yawn makes.
_LAUGH = 1.0

# The lips' move is in eye spans, and the others are blendshapes beyond their resting values.
_LIP_MOVE, _DROPPED_JAW, _WIDENED_EYES = 0.04, 0.1, 0.12
# Cues come about twice a second, so speech shows as lips that part and close again within a few of them.
_REVERSAL_MS = 1_500
# Bridges a pause for breath, and the screwed-up face at the end of a yawn.
_MOUTH_BUSY_MS = 1_500


class Baseline(NamedTuple):
    """What a face is judged against: how it rests, and whether it is talking or yawning."""

    rest: Cues
    mouth_is_busy: bool = False


def neutral_probability(cues: Cues) -> float:
    """F_neutral of Xu, Jiang and Lau's equation 1: the chance that no reaction is present, for any face."""
    return _sigmoid(-cues.emotion) * (1 - _MOST_LOST_TO_FAINT_SMILE * _sigmoid(cues.smile - _FAINT_SMILE))


def concentration(cues: Cues, baseline: Baseline) -> float:
    """Rises from the floor to 1 with the strongest reaction beyond the person's resting face."""
    rest, mouth_is_busy = baseline
    if mouth_is_busy and cues.smile < _LAUGH:
        return RESTING_CONCENTRATION
    rise = max(cues.emotion - max(rest.emotion, _FAINT_EMOTION), cues.smile - max(rest.smile, _FAINT_SMILE))
    reaction = min(max((rise - _NOTICEABLE_RISE) / (_CLEAR_RISE - _NOTICEABLE_RISE), 0.0), 1.0)
    return RESTING_CONCENTRATION + (1 - RESTING_CONCENTRATION) * reaction


class RestingFace:
    """A low quantile of each cue over the last ten minutes in front of the camera."""

    def __init__(self, remembered: Cues | None = None) -> None:
        earlier = [astuple(remembered)] * _READINGS_REMEMBERED if remembered else []
        self._readings = deque(earlier, maxlen=_READINGS_KEPT)
        self._last_ms = 0
        self._mouth = _Mouth()
        self.cues = remembered

    @classmethod
    def from_json(cls, stored: str | None) -> "RestingFace":
        """A face that another release measured by other cues is learned afresh, which takes seconds."""
        try:
            return cls(msgspec.json.decode(stored or "null", type=Cues | None))
        except msgspec.ValidationError:
            return cls()

    def see(self, t_ms: int, cues: Cues) -> Baseline:
        """Takes the face into account."""
        if self.cues is None or abs(t_ms - self._last_ms) >= _READING_EVERY_MS:
            self._last_ms = t_ms
            self._readings.append(astuple(cues))
            self.cues = Cues(*np.quantile(self._readings, _RESTING_QUANTILE, axis=0).tolist())
        return Baseline(self.cues, self._mouth.is_busy(t_ms, cues, self.cues))


class _Mouth:
    """Tells talking and yawning, which the networks take for surprise, fear or disgust."""

    def __init__(self) -> None:
        self._lip_gap: float | None = None
        self._last_move = 0.0
        self._moved_ms = 0
        self._busy_ms: int | None = None

    def is_busy(self, t_ms: int, cues: Cues, rest: Cues) -> bool:
        # In surprise the eyes widen as the jaw drops. In a yawn they narrow.
        gapes = cues.jaw_open - rest.jaw_open >= _DROPPED_JAW and cues.eyes_wide - rest.eyes_wide < _WIDENED_EYES
        if self._lips_turn_back(t_ms, cues.lip_gap) or gapes:
            self._busy_ms = t_ms
        return self._busy_ms is not None and 0 <= t_ms - self._busy_ms < _MOUTH_BUSY_MS

    def _lips_turn_back(self, t_ms: int, lip_gap: float) -> bool:
        if self._lip_gap is None:
            self._lip_gap = lip_gap
        if abs(move := lip_gap - self._lip_gap) < _LIP_MOVE:
            return False
        turned = move * self._last_move < 0 and 0 <= t_ms - self._moved_ms < _REVERSAL_MS
        self._lip_gap, self._last_move, self._moved_ms = lip_gap, move, t_ms
        return turned


def _sigmoid(log_odds: float) -> float:
    return 1 / (1 + math.exp(-log_odds))
