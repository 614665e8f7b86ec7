"""From observations to the samples that are stored."""

from readlight.sensors.camera.centring import Centring
from readlight.sensors.camera.concentration import RestingFace, concentration, neutral_probability
from readlight.sensors.camera.gaze_model import GazeModel, expected_distance
from readlight.sensors.camera.messages import Eyes, Observation
from readlight.store.gaze import GazeSample

_LONGEST_STEP_MS = 200


class Sampler:
    """One reader, seen by one camera, in front of one screen."""

    def __init__(self, model: GazeModel, rest: RestingFace) -> None:
        self.model = model
        self._rest = rest
        self._centring = Centring(model.display.size_mm)
        self._last_ms = 0

    def sample(self, observation: Observation) -> GazeSample:
        t_ms, eyes, cues = observation.t_ms, observation.eyes, observation.cues
        if cues is None:
            return GazeSample(t_ms, None, None, None, None, None)
        x, y, error = (None, None, None) if eyes is None else self._gaze(t_ms, eyes)
        return GazeSample(t_ms, x, y, error, neutral_probability(cues), concentration(cues, self._rest.see(t_ms, cues)))

    def _gaze(self, t_ms: int, eyes: Eyes) -> tuple[float, float, float]:
        step_ms, self._last_ms = min(max(t_ms - self._last_ms, 1), _LONGEST_STEP_MS), t_ms
        estimate = self._centring.correct(self.model.estimate(eyes), step_ms / 1000)
        x, y = (estimate.point_mm / self.model.display.size_mm).tolist()
        return x, y, expected_distance(estimate.doubt_mm2 + estimate.noise_mm2) / self.model.display.width_mm
