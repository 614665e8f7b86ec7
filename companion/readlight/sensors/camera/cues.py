"""Evidence for each reaction, from fer's network and from the landmarker's blendshapes together."""

import math

import cv2
import numpy as np
import onnxruntime

from readlight.assets import model_path
from readlight.sensors.camera.eyes import head_axes, level_axes
from readlight.sensors.camera.landmarks import Face, Picture
from readlight.sensors.camera.messages import Cues

_EMOTIONS = ("angry", "disgust", "fear", "happy", "sad", "surprise", "neutral")
_SIDE_PX = 64
# The network learned from crops that take in the whole head.
_CROP_MARGIN = 1.3
_NETWORK_SHARE = 2 / 3


class CueReader:
    def __init__(self) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        model = model_path("fer_mini_xception.onnx").read_bytes()
        self._network = onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])

    def read(self, grey: Picture, face: Face) -> Cues:
        crop = (_upright_crop(grey, face) / 127.5 - 1).astype(np.float32)
        # The network is not symmetric: the mirror image is a second opinion.
        opinions = [self._network.run(None, {"x": view[None, None]})[0][0] for view in (crop, crop[:, ::-1].copy())]
        return combine_cues(dict(zip(_EMOTIONS, np.mean(opinions, axis=0).tolist(), strict=True)), face)


def combine_cues(emotions: dict[str, float], face: Face) -> Cues:
    """Pairs each of the network's emotions with the muscles that show it."""
    shape = face.blendshape
    return Cues(
        smile=_evidence(emotions["happy"], shape("mouthSmile")),
        frown=_evidence(emotions["angry"] + emotions["disgust"], shape("browDown")),
        surprise=_evidence(emotions["surprise"] + emotions["fear"], max(shape("browOuterUp"), shape("jawOpen"))),
        sorrow=_evidence(emotions["sad"], max(shape("browInnerUp"), shape("mouthFrown"))),
    )


def _evidence(probability: float, blendshape: float) -> float:
    return _NETWORK_SHARE * _log_odds(probability) + (1 - _NETWORK_SHARE) * _log_odds(blendshape)


def _log_odds(share: float) -> float:
    return math.log((share + 1e-4) / (1 - share + 1e-4))


def _upright_crop(grey: Picture, face: Face) -> Picture:
    """Sampled at twice the size and then averaged, since a warp alone would alias a large face."""
    low, high = face.points_px[:, :2].min(axis=0), face.points_px[:, :2].max(axis=0)
    side = 2 * _SIDE_PX
    to_picture = level_axes(head_axes(face)).T * (high - low).max() * _CROP_MARGIN / side
    origin = (low + high) / 2 - to_picture @ np.full(2, (side - 1) / 2)
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    crop = cv2.warpAffine(
        grey, np.column_stack([to_picture, origin]), (side, side), flags=flags, borderMode=cv2.BORDER_REPLICATE
    )
    return cv2.resize(crop, (_SIDE_PX, _SIDE_PX), interpolation=cv2.INTER_AREA)
