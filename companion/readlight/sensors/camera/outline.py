"""What the framing aid shows in place of the picture."""

import numpy as np

from readlight.sensors.camera.landmarks import Face, Picture
from readlight.sensors.camera.messages import Outline

_FACE = [10, 297, 284, 389, 454, 361, 397, 379, 400, 152, 176, 150, 172, 132, 234, 162, 54, 67, 10]
_EYES = [33, 160, 158, 133, 153, 144, 33], [362, 385, 387, 263, 373, 380, 362]
_NOSE = [98, 2, 327]
_MOUTH = [61, 81, 13, 311, 291]


def outline_of(grey: Picture, face: Face) -> Outline:
    height, width = grey.shape
    points = face.points_px[:, :2]
    mirrored = (points / (-width, height) + (1, 0)).round(3)
    columns, rows = np.clip(points, 0, (width - 1, height - 1)).astype(int).T
    lines = [[(x, y) for x, y in mirrored[line].tolist()] for line in (_FACE, *_EYES, _NOSE, _MOUTH)]
    return Outline(lines, width / height, float(grey[rows, columns].mean()) / 255)
