"""What passes between the server and the process that speaks Lab Streaming Layer."""

from typing import NamedTuple

from readlight.store.gaze import GazeSample
from readlight.store.wrist import WristSample

MARKER_STREAM = "Readlight"


class Heard(NamedTuple):
    """New samples for one of the plan's inputs: "gaze", or a signal's name. With none, it may have a `fault`."""

    input: str
    samples: list[GazeSample] | list[WristSample]
    fault: str = ""


class Marker(NamedTuple):
    """`t_ms` is on the system's clock."""

    t_ms: int
    text: str
