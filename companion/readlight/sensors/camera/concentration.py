"""From the evidence for each reaction to the probability of a neutral face, and to the default weight."""

import math
from collections import deque

import numpy as np
from msgspec.structs import astuple

from readlight.sensors.camera.messages import Cues

# Calm reading still counts: half as much as reading with a clear reaction.
RESTING_CONCENTRATION = 0.5

# The evidence at which a stranger's face is as likely to be reacting as not, and how fast the odds then grow. Faces
# at rest often look stern or sad, and seldom happy, so a smile needs less.
_EVEN_ODDS = Cues(smile=-2.9, frown=0.5, surprise=-0.5, sorrow=0.0)
_SLOPE = Cues(smile=1.2, frown=2.5, surprise=2.5, sorrow=2.5)

_READING_EVERY_MS = 1_000
_READINGS_KEPT = 600
# What an earlier session counts for: enough to start from, and soon outvoted in other light.
_READINGS_REMEMBERED = 60
# Below the median, so that a face that reacts more than half the time is still known at rest.
_RESTING_QUANTILE = 0.3
# Shares of the way from rest to a full reaction. Glancing down a screen moves the frown by about the first.
_NOTICEABLE, _CLEAR = 0.2, 0.6


def neutral_probability(cues: Cues) -> float:
    """F_neutral of Xu, Jiang and Lau's equation 1: the chance that no reaction is present, for any face."""
    triples = zip(astuple(cues), astuple(_EVEN_ODDS), astuple(_SLOPE), strict=True)
    return math.prod(_sigmoid(slope * (even - evidence)) for evidence, even, slope in triples)


def concentration(cues: Cues, rest: Cues) -> float:
    """Rises from the floor to 1 with the strongest reaction beyond the person's resting face."""
    pairs = zip(map(_sigmoid, astuple(cues)), map(_sigmoid, astuple(rest)), strict=True)
    strongest = max((now - resting) / (1 - resting) for now, resting in pairs)
    reaction = min(max((strongest - _NOTICEABLE) / (_CLEAR - _NOTICEABLE), 0.0), 1.0)
    return RESTING_CONCENTRATION + (1 - RESTING_CONCENTRATION) * reaction


class RestingFace:
    """A low quantile of each cue over the last ten minutes in front of the camera."""

    def __init__(self, remembered: Cues | None = None) -> None:
        earlier = [astuple(remembered)] * _READINGS_REMEMBERED if remembered else []
        self._readings = deque(earlier, maxlen=_READINGS_KEPT)
        self._last_ms = 0
        self.cues = remembered

    def see(self, t_ms: int, cues: Cues) -> Cues:
        """Takes the face into account, and returns the resting face."""
        if self.cues is None or abs(t_ms - self._last_ms) >= _READING_EVERY_MS:
            self._last_ms = t_ms
            self._readings.append(astuple(cues))
            self.cues = Cues(*np.quantile(self._readings, _RESTING_QUANTILE, axis=0).tolist())
        return self.cues


def _sigmoid(log_odds: float) -> float:
    return 1 / (1 + math.exp(-log_odds))
