"""All that is known of one reader at one camera and screen, and its stored form."""

from typing import NamedTuple

import msgspec
import numpy as np

from readlight.sensors.camera.centring import Centring
from readlight.sensors.camera.gaze_model import TERMS, GazeModel
from readlight.sensors.camera.geometry import Display


class Learned(NamedTuple):
    model: GazeModel
    centring: Centring


class _Saved(msgspec.Struct):
    display: Display
    mean: list[float]
    covariance: list[list[float]]
    learned_ms: int | None
    noise_scale: float
    centring: Centring = msgspec.field(default_factory=Centring)


def as_json(learned: Learned) -> str:
    model, centring = learned
    mean, covariance = model.mean.tolist(), model.covariance.tolist()
    saved = _Saved(model.display, mean, covariance, model.learned_ms, model.noise_scale, centring)
    return msgspec.json.encode(saved).decode()


def from_json(json: str) -> Learned:
    saved = msgspec.json.decode(json, type=_Saved)
    # A model that was saved with fewer terms gives the later ones no weight, and so answers as it did.
    terms = (len(saved.mean) - 2) // 2
    missing = np.repeat([terms, 2 * terms], TERMS - terms)
    mean = np.insert(saved.mean, missing, 0)
    covariance = np.insert(np.insert(saved.covariance, missing, 0, axis=0), missing, 0, axis=1)
    return Learned(GazeModel(saved.display, mean, covariance, saved.learned_ms, saved.noise_scale), saved.centring)
