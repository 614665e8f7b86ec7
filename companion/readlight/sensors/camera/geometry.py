"""Rays between the eyes and the screen's plane.

Points are in millimetres from the camera: x to the reader's right, y down. The screen lies in the camera's plane,
z = 0. A direction of gaze is two sines, measured from the line between the eyes and the camera, because that is what a
picture of an eye shows wherever in the frame it is.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from readlight.protocol.events import Screen
from readlight.sensors.camera.messages import Eyes

Floats = NDArray[np.float64]
CameraPlace = Literal["above", "below", "left", "right"]

MM_PER_INCH = 25.4
_BEZEL_MM = 10.0
# These keep a wild estimate pointing at the plane: it lands far off the screen instead of behind the reader.
_WIDEST_SINE = 0.95
_LEAST_APPROACH = 0.2


@dataclass(frozen=True)
class Display:
    """A screen's picture area, and which edge the camera is at."""

    width_mm: float
    height_mm: float
    camera_place: CameraPlace = "above"

    @property
    def size_mm(self) -> Floats:
        return np.array([self.width_mm, self.height_mm])

    @property
    def diagonal_in(self) -> float:
        return math.hypot(self.width_mm, self.height_mm) / MM_PER_INCH

    @property
    def camera_mm(self) -> Floats:
        """From the picture's top left corner."""
        x, y = {"above": (0, -1), "below": (0, 1), "left": (-1, 0), "right": (1, 0)}[self.camera_place]
        return np.asarray(self.size_mm / 2 + (self.size_mm / 2 + _BEZEL_MM) * (x, y))


def display_of(width_px: float, height_px: float, diagonal_in: float, camera_place: CameraPlace = "above") -> Display:
    mm_per_px = diagonal_in * MM_PER_INCH / math.hypot(width_px, height_px)
    return Display(width_px * mm_per_px, height_px * mm_per_px, camera_place)


def likely_display(screen: Screen) -> Display:
    size_px = screen.width_screen_px, screen.height_screen_px
    return display_of(*size_px, _likely_diagonal_in(*size_px))


def _likely_diagonal_in(width_px: float, height_px: float) -> float:
    """No browser tells a screen's size. Squarer screens are mostly laptops, and wide dense ones desk monitors."""
    long_px, aspect = max(width_px, height_px), max(width_px, height_px) / min(width_px, height_px)
    if aspect > 2.1:
        return 34.0
    if aspect < 1.7 or long_px < 1900:
        return 14.0
    # Full HD is as common at 15.6 inches as at 24.
    return 27.0 if long_px >= 2500 else 19.0


def sight_axes(eyes: Eyes) -> Floats:
    """Rows: along the line of the eyes, across it, and from the eyes to the camera."""
    to_camera = -np.array(eyes.position_mm) / math.hypot(*eyes.position_mm)
    along = np.array([math.cos(eyes.roll_rad), math.sin(eyes.roll_rad), 0.0])
    along -= to_camera * (along @ to_camera)
    along /= np.linalg.norm(along)
    (ax, ay, az), (cx, cy, cz) = along.tolist(), to_camera.tolist()
    # `np.cross` would take as long as the rest of an estimate.
    return np.array([along, (ay * cz - az * cy, az * cx - ax * cz, ax * cy - ay * cx), to_camera])


def ray_to(eyes: Eyes, point_mm: Floats) -> Floats:
    return np.asarray(np.append(point_mm, 0.0) - eyes.position_mm)


def sines_towards(eyes: Eyes, point_mm: Floats) -> Floats:
    ray = ray_to(eyes, point_mm)
    return np.asarray(sight_axes(eyes)[:2] @ ray / np.linalg.norm(ray))


def point_looked_at(eyes: Eyes, sines: Floats) -> Floats:
    """The inverse of `sines_towards`."""
    x, y = sines * _WIDEST_SINE / max(math.hypot(*sines), _WIDEST_SINE)
    ray = (x, y, math.sqrt(1 - x * x - y * y)) @ sight_axes(eyes)
    x_mm, y_mm, z_mm = eyes.position_mm
    return np.asarray((x_mm, y_mm) + ray[:2] * z_mm / max(-ray[2], _LEAST_APPROACH))
