"""Where the eyes are, which way the head faces, and how far the pupils and lids have moved in it."""

import math

import cv2
import numpy as np

from readlight.sensors.camera.geometry import Floats
from readlight.sensors.camera.landmarks import INNER_CORNERS, IRISES, OUTER_CORNERS, Face, Picture
from readlight.sensors.camera.messages import Eyes

EYE_SPAN_MM = 90.0
# A diagonal field of view of 73 degrees. Another lens scales every distance alike, which calibration absorbs.
FOCAL_LENGTH_IN_DIAGONALS = 0.68

# Points over bone around the eyes. The mesh's eye corners follow the gaze, and so hide part of it.
ANCHORS = [
    *(6, 168, 122, 351, 193, 417, 244, 464, 245, 465),
    *(128, 357, 121, 350, 120, 349, 119, 348),
    *(143, 372, 111, 340, 35, 265, 127, 356),
]
# From the anchors' mean to the centre about which the eyes turn, in eye spans: right, down and back in the head.
# The height is the mean of the Face Research Lab London Set (DeBruine and Jones, CC BY 4.0), who all face the lens.
_EYEBALL_FROM_ANCHORS = np.array([0.0, -0.109, 0.05])

_UPPER_LIDS = [160, 159, 158, 385, 386, 387]
_LOWER_LIDS = [144, 145, 153, 380, 374, 373]
# Eyes that read the bottom of a near screen are still about 0.05 spans open.
_LEAST_OPENING = 0.03
_MOST_BLINK = 0.6
# The London Set's eyes are 0.100 spans open. They look into the lens, and a reader about 16 degrees below it.
_READING_OPENING = 0.082

_PATCH_SIZE = (40, 24)
_PATCH_CENTRE = np.array([19.5, 13.5])
_PATCH_SPANS = 0.34
_PATCH_COLUMNS, _PATCH_ROWS = np.arange(_PATCH_SIZE[0]), np.arange(_PATCH_SIZE[1])
_SEARCH_SIGMA = 6.0
_SEARCH_STEPS = 6
_DARKER_THAN = 0.7


def level_axes(head: Floats) -> Floats:
    """Rows: the directions in the picture along the line of the eyes, and across it."""
    x, y = head[0, :2] / math.hypot(*head[0, :2])
    return np.array([[x, y], [-y, x]])


def eyes_closed(face: Face) -> bool:
    return bool(np.linalg.norm(_lid_gap(face)) < _LEAST_OPENING) or face.blendshape("eyeBlink") > _MOST_BLINK


def _lid_gap(face: Face) -> Floats:
    """From the upper lids to the lower, in eye spans."""
    return np.asarray((face.points_px[_LOWER_LIDS] - face.points_px[_UPPER_LIDS]).mean(axis=0) / face.span_px)


def find_pupils(grey: Picture, face: Face) -> Floats:
    """Both pupils in the picture: the centre of the darkness nearest each of the mesh's irises.

    The mesh's irises show only part of an eye's movement, and jitter twice as much.
    """
    level, scale = level_axes(face.axes), face.span_px * _PATCH_SPANS / _PATCH_SIZE[0]
    to_picture, points_px = level.T * scale, face.points_px[:, :2]
    pupils = []
    for outer, inner, iris in zip(OUTER_CORNERS, INNER_CORNERS, IRISES, strict=True):
        origin = (points_px[outer] + points_px[inner]) / 2 - to_picture @ _PATCH_CENTRE
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        patch = cv2.warpAffine(
            grey, np.column_stack([to_picture, origin]), _PATCH_SIZE, flags=flags, borderMode=cv2.BORDER_REPLICATE
        )
        start = level @ (points_px[iris] - origin) / scale
        pupils.append(origin + to_picture @ _dark_centre(patch.astype(np.float64), start))
    return np.array(pupils)


def _dark_centre(patch: Floats, start: Floats) -> Floats:
    """Mean shift with a Gaussian window. Darkness is relative to the patch, so exposure does not matter."""
    rank = int(_DARKER_THAN * patch.size)
    darkness = np.maximum(np.partition(patch, rank, axis=None)[rank] - patch, 0)
    x, y = start
    for _ in range(_SEARCH_STEPS):
        columns = np.exp(-0.5 * ((_PATCH_COLUMNS - x) / _SEARCH_SIGMA) ** 2)
        rows = np.exp(-0.5 * ((_PATCH_ROWS - y) / _SEARCH_SIGMA) ** 2)
        by_column, by_row = rows @ darkness * columns, darkness @ columns * rows
        total = by_column.sum()
        if total <= 0:
            break
        x, y = by_column @ _PATCH_COLUMNS / total, by_row @ _PATCH_ROWS / total
    return np.array([x, y])


def measure_eyes(grey: Picture, face: Face, pupils_px: Floats) -> Eyes:
    """The picture shows the reader unmirrored, so its x is their -x."""
    head, span_px = face.axes, face.span_px
    level = level_axes(head)
    eyeball_px = face.points_px[ANCHORS, :2].mean(axis=0) + span_px * (_EYEBALL_FROM_ANCHORS @ head)[:2]
    pupil_x, pupil_y = (level @ (pupils_px.mean(axis=0) - eyeball_px) / span_px).tolist()
    back_x, back_y = (level @ head[2, :2]).tolist()

    height, width = grey.shape
    mm_per_px = EYE_SPAN_MM / span_px
    x_mm, y_mm = ((face.between_eyes_px - (width / 2, height / 2)) * mm_per_px).tolist()
    z_mm = FOCAL_LENGTH_IN_DIAGONALS * math.hypot(width, height) * mm_per_px
    roll_rad, lid_drop = -math.atan2(level[0, 1], level[0, 0]), _READING_OPENING - float(level[1] @ _lid_gap(face)[:2])
    return Eyes((-x_mm, y_mm, z_mm), roll_rad, (-pupil_x, pupil_y), (back_x, -back_y), lid_drop)
