"""What a gaze point is worth, given its expected error. Lengths are in any one unit."""

import numpy as np
from numpy.typing import NDArray

from readlight.sensors.camera.geometry import Floats

# Gaze that errs by this part of the window's height counts for half.
HALF_TRUST_ERROR = 0.5
# Gaze up to this many expected errors past an edge is more likely a miss than a look away.
EDGE_ERRORS = 2.0


def trust_in(error: Floats, height: Floats) -> Floats:
    """Near 1 while gaze tells paragraphs apart, and falling fast once it cannot tell a page's top from its bottom."""
    trust: Floats = 1 / (1 + (error / (HALF_TRUST_ERROR * np.maximum(height, 1))) ** 2)
    return trust


def onto_edge(points: Floats, low: Floats, high: Floats, errors: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """Moves each (x, y) that only just misses its rectangle onto it. Also tells which are now within."""
    nearest = points.clip(low, high)
    near = np.linalg.norm(points - nearest, axis=-1) <= EDGE_ERRORS * errors
    return np.where(near[..., None], nearest, points), near
