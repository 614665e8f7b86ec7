"""From observations to the samples that are stored."""

from readlight.sensors.camera.centring import Centring
from readlight.sensors.camera.concentration import RestingFace, concentration, neutral_probability
from readlight.sensors.camera.gaze_model import GazeModel, expected_distance
from readlight.sensors.camera.messages import Eyes, Observation
from readlight.sensors.camera.smoothing import Smoother
from readlight.store.gaze import GazeSample

_LONGEST_FRAME_MS = 200
# Lids that are still rising look like a glance down.
_REOPENING_MS = 100


class Sampler:
    """One reader, seen by one camera, in front of one screen."""

    def __init__(self, model: GazeModel, rest: RestingFace) -> None:
        self.model = model
        self._rest = rest
        self._centring = Centring(model.display.size_mm)
        self._smoother = Smoother()
        self._gazed_ms = 0
        self._closed_ms: int | None = None

    def sample(self, observation: Observation) -> GazeSample:
        t_ms, eyes, cues = observation.t_ms, observation.eyes, observation.cues
        if cues is None:
            return GazeSample(t_ms, None, None, None, None, None)
        if eyes is None:
            self._closed_ms = t_ms
        reopening = self._closed_ms is not None and 0 <= t_ms - self._closed_ms < _REOPENING_MS
        x, y, error = (None, None, None) if eyes is None or reopening else self._gaze(t_ms, eyes)
        weight = concentration(cues, self._rest.see(t_ms, cues))
        return GazeSample(t_ms, x, y, error, neutral_probability(cues), weight)

    def _gaze(self, t_ms: int, eyes: Eyes) -> tuple[float, float, float]:
        step_ms, self._gazed_ms = max(t_ms - self._gazed_ms, 1), t_ms
        estimate, display = self.model.at(t_ms).estimate(eyes), self.model.display
        if self.model.learned_ms is None:
            estimate = self._centring.correct(estimate, min(step_ms, _LONGEST_FRAME_MS) / 1000)
        x, y = (self._smoother.smooth(estimate, step_ms) / display.size_mm).tolist()
        return x, y, expected_distance(estimate.doubt_mm2 + estimate.noise_mm2) / display.width_mm
