"""A real face with no data set: the public-domain portrait of Grace Hopper that matplotlib installs."""

import math
from importlib.util import find_spec
from pathlib import Path

import cv2
import numpy as np

SIZE_PX = (640, 480)
RATE_HZ = 15


def face_picture(x_px=0.0, y_px=0.0, scale=1.0, roll_deg=0.0):
    """A webcam's frame with the eyes this far from its middle. At scale 1 they are about half a metre away."""
    folder = Path(find_spec("matplotlib").origin).parent
    portrait = cv2.imdecode(np.fromfile(folder / "mpl-data/sample_data/grace_hopper.jpg", np.uint8), cv2.IMREAD_COLOR)
    between_eyes = (265, 190)
    placing = cv2.getRotationMatrix2D(between_eyes, roll_deg, 0.8 * scale)
    placing[:, 2] += np.array(SIZE_PX) / 2 + (x_px, y_px) - between_eyes
    return cv2.warpAffine(portrait, placing, SIZE_PX, borderValue=(110, 110, 110))


def face_video(path):
    """Writes two seconds of a face that looks towards the camera and sways a little. Name it .avi or .mp4."""
    codec = "MJPG" if Path(path).suffix == ".avi" else "mp4v"
    writer = cv2.VideoWriter(str(path), cv2.VideoWriter.fourcc(*codec), RATE_HZ, SIZE_PX)
    assert writer.isOpened()
    for frame in range(2 * RATE_HZ):
        phase = math.pi * frame / RATE_HZ
        writer.write(face_picture(6 * math.sin(phase), 3 * math.cos(phase)))
    writer.release()
    return path
