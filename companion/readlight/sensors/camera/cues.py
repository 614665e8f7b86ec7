"""What a face shows, from two small networks and the landmarker's blendshapes."""

import math

import cv2
import numpy as np

from readlight.networks import open_network
from readlight.sensors.camera.eyes import level_axes
from readlight.sensors.camera.landmarks import Face, Picture
from readlight.sensors.camera.messages import Cues

_FER_SIDE_PX, _FER_HAPPY, _FER_NEUTRAL = 64, 3, 6
_FACEAPI_SIDE_PX, _FACEAPI_NEUTRAL = 112, 0
_FACEAPI_MEAN_RGB = np.array([122.782, 117.001, 104.298], np.float32)[:, None, None]
_CROP_MARGIN = 1.1
# face-api's log odds spread over twice as wide as fer's, so at this share the two count about alike.
_FER_SHARE = 2 / 3
_INNER_LIPS = [13, 14]


class CueReader:
    def __init__(self) -> None:
        self._fer, self._faceapi = open_network("fer_mini_xception.onnx"), open_network("faceapi_expression.onnx")

    def read(self, picture: Picture, face: Face) -> Cues:
        """The brows' blendshapes play no part: at rest they differ more between faces than a frown moves them."""
        crop = _upright_crop(picture, face)
        grey = cv2.resize(cv2.cvtColor(crop, cv2.COLOR_BGR2GRAY), (_FER_SIDE_PX,) * 2, interpolation=cv2.INTER_AREA)
        rgb = np.ascontiguousarray(crop.transpose(2, 0, 1)[::-1], np.float32)
        fer = self._fer.run(None, {"x": grey.astype(np.float32)[None, None] / 127.5 - 1})[0][0]
        faceapi = self._faceapi.run(None, {"x": (rgb - _FACEAPI_MEAN_RGB)[None] / 255})[0][0]
        calm = _FER_SHARE * _log_odds(fer[_FER_NEUTRAL]) + (1 - _FER_SHARE) * _log_odds(faceapi[_FACEAPI_NEUTRAL])
        upper_lip, lower_lip = face.points_px[_INNER_LIPS]
        return Cues(
            emotion=-calm,
            smile=(_log_odds(fer[_FER_HAPPY]) + _log_odds(face.blendshape("mouthSmile"))) / 2,
            lip_gap=float(np.linalg.norm(lower_lip - upper_lip)) / face.span_px,
            jaw_open=face.blendshape("jawOpen"),
            eyes_wide=face.blendshape("eyeWide"),
        )


def _log_odds(share: float) -> float:
    return math.log((float(share) + 1e-4) / (1 - float(share) + 1e-4))


def _upright_crop(picture: Picture, face: Face) -> Picture:
    """Sampled at twice the size and then averaged, since a warp alone would alias a large face."""
    low, high = face.points_px[:, :2].min(axis=0), face.points_px[:, :2].max(axis=0)
    side = 2 * _FACEAPI_SIDE_PX
    to_picture = level_axes(face.axes).T * (high - low).max() * _CROP_MARGIN / side
    origin = (low + high) / 2 - to_picture @ np.full(2, (side - 1) / 2)
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    crop = cv2.warpAffine(
        picture, np.column_stack([to_picture, origin]), (side, side), flags=flags, borderMode=cv2.BORDER_REPLICATE
    )
    return cv2.resize(crop, (_FACEAPI_SIDE_PX,) * 2, interpolation=cv2.INTER_AREA)
