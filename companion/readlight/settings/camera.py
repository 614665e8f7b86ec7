"""Whether to use a camera, and which."""

from typing import Annotated, ClassVar, Literal

from msgspec import Meta

from readlight.settings import Section

GazeMethod = Literal["default", "paper"]


class CameraSettings(Section, frozen=True):
    name: ClassVar[str] = "camera"
    title: ClassVar[str] = "Camera"
    place: ClassVar[int] = 20

    enabled: Annotated[
        bool,
        Meta(
            title="Use the camera",
            description="Follows your gaze and expression while a recorded page is in front. No picture is kept.",
        ),
    ] = False
    device: Annotated[
        int,
        Meta(
            ge=0,
            le=63,
            title="Camera number",
            description="0 is the first camera. On Linux this is N in /dev/videoN, and a second camera is often 2.",
        ),
    ] = 0
    rate_hz: Annotated[
        int,
        Meta(
            ge=5,
            le=30,
            title="Samples a second",
            description="Fewer save battery. More suit a study that measures fixations.",
        ),
    ] = 15
    learn_from_clicks: Annotated[
        bool,
        Meta(
            title="Keep calibrating from ordinary use",
            description="Learns from clicks, selections, typing and where the text is. That undoes drift. Switch it off"
            " to keep a calibration exactly as it is.",
        ),
    ] = True
    gaze_method: Annotated[
        GazeMethod,
        Meta(
            title="Gaze method",
            description="“default” follows your eyes. “paper” follows only where your head points, with no"
            " calibration, as Xu, Jiang and Lau did. It is much less accurate.",
        ),
    ] = "default"
