"""From observations to the samples that are stored."""

from readlight.sensors.camera.concentration import RestingFace, concentration, neutral_probability
from readlight.sensors.camera.gazing import Gazer
from readlight.sensors.camera.messages import Observation
from readlight.sensors.camera.use import Screenful
from readlight.store.gaze import GazeSample

# Lids that are still rising look like a glance down.
_REOPENING_MS = 100


class Sampler:
    """One reader, seen by one camera, in front of one screen."""

    def __init__(self, gazer: Gazer, rest: RestingFace) -> None:
        self.gazer = gazer
        self._rest = rest
        self._closed_ms: int | None = None

    def sample(self, observation: Observation, screenful: Screenful | None = None) -> GazeSample:
        t_ms, eyes, cues = observation.t_ms, observation.eyes, observation.cues
        if cues is None:
            return GazeSample(t_ms, None, None, None, None, None)
        if eyes is None:
            self._closed_ms = t_ms
        reopening = self._closed_ms is not None and 0 <= t_ms - self._closed_ms < _REOPENING_MS
        x, y, error = (None, None, None) if eyes is None or reopening else self.gazer.gaze(t_ms, eyes, screenful)
        weight = concentration(cues, self._rest.see(t_ms, cues))
        return GazeSample(t_ms, x, y, error, neutral_probability(cues), weight)
