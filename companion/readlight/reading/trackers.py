"""Where an eye tracker and the webcam ran together, the tracker gives the position and the webcam the expression."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from readlight.store.gaze import GazeSample

# Of the screen's width: under 2°, which is beyond a webcam.
TRACKER_ERROR = 0.04
# Two of a slow webcam's frames.
_NEAR_MS = 400


def is_tracked(sample: GazeSample) -> bool:
    return sample.neutral is None and sample.error is not None and sample.error <= TRACKER_ERROR


def tracker_first(samples: Sequence[GazeSample]) -> Sequence[GazeSample]:
    """They must be in order of time. A webcam's sample gives way to a tracker's nearby that has half its error."""
    tracked = list(filter(is_tracked, samples))
    if len(tracked) in (0, len(samples)):
        return samples
    tracked_ms, merged = [sample.t_ms for sample in tracked], []
    face: GazeSample | None = None
    for sample in samples:
        if not is_tracked(sample):
            face = sample
            first, last = bisect_left(tracked_ms, face.t_ms - _NEAR_MS), bisect_right(tracked_ms, face.t_ms + _NEAR_MS)
            if first < last and 2 * (tracked[first].error or 0) < (math.inf if face.error is None else face.error):
                continue
        elif face and sample.t_ms - face.t_ms <= _NEAR_MS:
            sample = sample._replace(neutral=face.neutral, concentration=face.concentration)
        merged.append(sample)
    return merged
