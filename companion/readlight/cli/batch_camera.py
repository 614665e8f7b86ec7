"""`readlight batch gaze` and `readlight batch expression`."""

from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, get_args

import click
from msgspec import Meta, Struct

from readlight.cli.cases import Case, answer_cases, case_file
from readlight.sensors.camera.geometry import CameraPlace, Display
from readlight.sensors.camera.libraries import camera_libraries, native_output_hidden
from readlight.settings.camera import GazeMethod

if TYPE_CHECKING:
    from readlight.sensors.camera.stills import Stills

Image = Annotated[str, Meta(min_length=1, max_length=4_096)]
Fraction = Annotated[float, Meta(ge=0, le=1)]
Length = Annotated[float, Meta(ge=10, le=10_000)]


class CalibrationImage(Struct):
    image: Image
    x: Fraction
    y: Fraction


class GazeCase(Case):
    screen_mm: tuple[Length, Length]
    frames: Annotated[list[Image], Meta(max_length=1_000_000)]
    calibration: Annotated[tuple[CalibrationImage, ...], Meta(max_length=10_000)] = ()
    camera: CameraPlace = "above"


class ExpressionCase(Case):
    image: Image


@click.command()
@case_file
@click.option(
    "--method",
    type=click.Choice(get_args(GazeMethod)),
    default="default",
    show_default=True,
    help="paper is the gaze of Xu, Jiang and Lau: head pose alone, with no calibration.",
)
def gaze(file: Path, method: GazeMethod) -> None:
    """Where on the screen each frame's eyes look.

    A case has screen_mm, calibration ({image, x, y} each; it may be empty) and frames. It may say at which edge the
    camera is: above (the default), below, left or right.
    """
    with closing(_load_stills()) as stills:
        from readlight.sensors.camera.stills import Shown

        def answer(case: GazeCase) -> dict[str, object]:
            shown = [Shown(_locate(file, row.image), row.x, row.y) for row in case.calibration]
            frames = [_locate(file, frame) for frame in case.frames]
            return {"points": stills.gaze_points(Display(*case.screen_mm, case.camera), shown, frames, method)}

        answer_cases(file, GazeCase, answer)


@click.command()
@case_file
def expression(file: Path) -> None:
    """The probability that the face in each image is neutral."""
    with closing(_load_stills()) as stills:
        answer_cases(file, ExpressionCase, lambda case: {"neutral": stills.neutral(_locate(file, case.image))})


def _load_stills() -> "Stills":
    with native_output_hidden(), camera_libraries():
        from readlight.sensors.camera.stills import Stills

        return Stills()


def _locate(file: Path, image: str) -> Path:
    """A relative path is looked for beside the file of cases, and then in the working directory."""
    with suppress(OSError):
        if (beside := file.parent / image).exists():
            return beside
    return Path(image)
