"""Faces in a picture, by mediapipe's face landmarker."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import mediapipe
import numpy as np
from mediapipe.tasks.python import BaseOptions, vision

from readlight.assets import model_path
from readlight.sensors.camera.geometry import Floats

Picture = cv2.typing.MatLike

# Indices into mediapipe's mesh. Each pair is in the order of the picture: the reader's right eye comes first.
OUTER_CORNERS = [33, 263]
INNER_CORNERS = [133, 362]
IRISES = [468, 473]


@dataclass(frozen=True)
class Face:
    """478 points: x and y in the picture, and z away from the camera on the same scale."""

    points_px: Floats
    blendshapes: dict[str, float]

    @cached_property
    def span_px(self) -> float:
        """From outer corner to outer corner, in three dimensions, so that turning the head does not shrink it."""
        first, second = self.points_px[OUTER_CORNERS]
        return float(np.linalg.norm(second - first))

    @cached_property
    def axes(self) -> Floats:
        """Rows: towards the picture's right, down the face, and into the head. The jaw and brows play no part."""
        points = self.points_px
        across = points[[263, 362, 356, 454]].mean(axis=0) - points[[33, 133, 127, 234]].mean(axis=0)
        across /= np.linalg.norm(across)
        down = points[[2, 98, 327]].mean(axis=0) - points[[10, 151, 9]].mean(axis=0)
        down -= across * (across @ down)
        down /= np.linalg.norm(down)
        return np.array([across, down, np.cross(across, down)])

    def moved(self, shift_px: Floats) -> "Face":
        """Its size and axes stay the same, and are not worked out again."""
        face = Face(self.points_px + np.append(shift_px, 0), self.blendshapes)
        vars(face).update(span_px=self.span_px, axes=self.axes)
        return face

    @property
    def between_eyes_px(self) -> Floats:
        return np.asarray(self.points_px[OUTER_CORNERS + INNER_CORNERS, :2].mean(axis=0))

    def blendshape(self, prefix: str) -> float:
        """The mean of those that start so, which is usually a left and a right one."""
        scores = [score for name, score in self.blendshapes.items() if name.startswith(prefix)]
        return sum(scores) / len(scores)


class Landmarker:
    """Looks at each picture afresh. mediapipe's video mode assumes every frame is given, and its smoothing adds lag."""

    def __init__(self) -> None:
        # mediapipe cannot open a path with letters outside ASCII on Windows.
        model = BaseOptions(model_asset_buffer=model_path("face_landmarker.task").read_bytes())
        options = vision.FaceLandmarkerOptions(base_options=model, num_faces=2, output_face_blendshapes=True)
        self._task = vision.FaceLandmarker.create_from_options(options)

    def close(self) -> None:
        self._task.close()

    def faces(self, picture: Picture) -> list[Face]:
        """At most two, the nearest first. The picture is in OpenCV's blue, green, red order."""
        height, width = picture.shape[:2]
        found = self._task.detect(mediapipe.Image(mediapipe.ImageFormat.SRGB, cv2.cvtColor(picture, cv2.COLOR_BGR2RGB)))
        faces = [
            Face(
                np.array([(point.x, point.y, point.z) for point in points]) * (width, height, width),
                {shape.category_name: shape.score for shape in shapes},
            )
            for points, shapes in zip(found.face_landmarks, found.face_blendshapes, strict=True)
        ]
        return sorted(faces, key=lambda face: -face.span_px)
