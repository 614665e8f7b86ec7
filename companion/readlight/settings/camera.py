"""Whether to use a camera, and which."""

from typing import Annotated, ClassVar, Literal

from msgspec import Meta

from readlight.settings import Section, shown

GazeMethod = Literal["default", "paper"]


class CameraSettings(Section, frozen=True):
    name: ClassVar[str] = "camera"
    title: ClassVar[str] = "Camera"
    place: ClassVar[int] = 20

    enabled: bool = False
    device: Annotated[
        int,
        Meta(ge=0, le=63),
        shown(
            "Which camera to use",
            "0 is the first camera. On Linux this is N in /dev/videoN, and a second camera is often 2.",
            page="camera",
        ),
    ] = 0
    rate_hz: Annotated[
        int,
        Meta(ge=5, le=30),
        shown("Samples a second", "Fewer save battery. More suit a study that measures fixations."),
    ] = 15
    learn_from_clicks: Annotated[
        bool,
        shown(
            "Keep calibrating during ordinary use",
            "Corrects drift from your clicks, selections and typing, and from where the text is. Switch it off to keep "
            "a calibration exactly as it is.",
        ),
    ] = True
    gaze_method: Annotated[
        GazeMethod,
        shown(
            "What the camera follows",
            "Following the head needs no calibration, and is much less accurate.",
            choices={"default": "The eyes", "paper": "Only the head (Xu et al.)"},
        ),
    ] = "default"
