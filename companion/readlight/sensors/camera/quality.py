"""How good gaze is now, in plain words, and whether calibrating would help."""

from typing import Literal

from msgspec import Struct

from readlight.sensors.camera.gaze_model import expected_distance
from readlight.sensors.camera.gazing import Gazer
from readlight.store.calibrations import Check

Grade = Literal["good", "fair", "rough", "unused"]

# By the expected error as a part of the screen's height.
_GRADES: list[tuple[float, Grade, str]] = [
    (0.15, "good", "It tells paragraphs apart."),
    (0.3, "fair", "It tells the top of a page from the bottom."),
    (float("inf"), "rough", "It only hints at which half of a page you read."),
]
# Calibrating again helps once the error is this many times what the last check measured.
_WORN = 1.5


class Quality(Struct, frozen=True):
    """`advice` is empty while there is nothing to do. `calibrate` says that calibrating is what to do."""

    grade: Grade
    summary: str
    advice: str = ""
    calibrate: bool = False


NEVER_SEEN = Quality("rough", "Gaze is rough until it is calibrated.", "That takes ten seconds.", calibrate=True)
WINDOW_HIDDEN = Quality(
    "unused",
    "Gaze is not used here, as the browser hides where its window is.",
    "On Wayland, maximise the window. In Brave, allow fingerprinting for this site.",
)


def quality_of(gazer: Gazer, check: Check | None, t_ms: int) -> Quality:
    error_mm = gazer.usual_error_mm(t_ms)
    grade, meaning = next(each[1:] for each in _GRADES if error_mm <= each[0] * gazer.model.display.height_mm)
    summary = f"Gaze is {grade}: about {max(round(error_mm / 10), 1)} cm off. {meaning}"
    if gazer.method == "paper":
        return Quality(grade, summary, "It follows only your head, as chosen under Research > Methods.")
    if grade == "good":
        return Quality(grade, summary)
    if check is None:
        return Quality(grade, summary, "Calibrating takes ten seconds.", calibrate=True)
    if expected_distance(gazer.shift_mm2) > error_mm / 2:
        return Quality(grade, summary, "The camera or the light seems to have moved. Calibrate again.", calibrate=True)
    if error_mm > _WORN * check.accuracy.error_mm:
        return Quality(grade, summary, "It was better when last checked. Calibrate again.", calibrate=True)
    return Quality(grade, summary)
