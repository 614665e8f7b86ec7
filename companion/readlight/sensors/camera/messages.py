"""What the camera's process tells the server: numbers, and never a picture."""

from msgspec import Struct

Pair = tuple[float, float]


class Eyes(Struct, frozen=True, array_like=True):
    """Both eyes as one, in the reader's terms: x to their right, y down, z from the camera towards them.

    `position_mm` is the point between the eyes. `pupil` is the pupils' shift from where they would be if looking into
    the camera, in eye spans (outer corner to outer corner). `facing` holds the sines of the head's turn away from the
    camera. Both are measured along the line of the eyes and across it; `roll_rad` is that line's slope.
    `lid_drop` is how much less open the eyes are than those of the average reader, in eye spans.
    """

    position_mm: tuple[float, float, float]
    roll_rad: float
    pupil: Pair
    facing: Pair
    lid_drop: float = 0.0


class Cues(Struct, frozen=True, array_like=True):
    """The log odds of any emotion and of a smile, the gap between the lips in eye spans, and two blendshapes."""

    emotion: float
    smile: float
    lip_gap: float
    jaw_open: float
    eyes_wide: float


class Outline(Struct, frozen=True):
    """A few dozen landmarks for the framing aid, as lines in fractions of the frame, mirrored. It is never stored.

    `aspect` is the frame's width over its height, and `brightness` that of the face, from 0 to 1.
    """

    lines: list[list[Pair]]
    aspect: float
    brightness: float


class Opened(Struct):
    """Frames are coming. `camera` is the name under which its calibration is kept."""

    camera: str


class Observation(Struct):
    """One frame. With no face there are no cues; in a blink there are cues, and no eyes."""

    t_ms: int
    faces: int = 0
    eyes: Eyes | None = None
    cues: Cues | None = None
    outline: Outline | None = None
