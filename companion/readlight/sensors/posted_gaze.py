"""Gaze that another program sends: an eye tracker's own script."""

from collections.abc import Sequence
from typing import Annotated

from msgspec import Meta, Struct

from readlight.errors import ReadlightError
from readlight.sensors.wrist.posted import MAX_AHEAD_MS
from readlight.sensors.wrist.times import EARLIEST_MS
from readlight.store.gaze import GazeSample

# A look this far off the screen is pixels sent by mistake.
_BEYOND_SCREEN = 4


class PostedGaze(Struct, forbid_unknown_fields=True):
    """As a `GazeSample`. Where the eyes were lost, x and y are None."""

    t_ms: float
    x: float | None
    y: float | None
    error: Annotated[float, Meta(ge=0.0001, le=1)]


def gaze_samples(posted: Sequence[PostedGaze], arrival_ms: int) -> list[GazeSample]:
    """A mistake by the sender refuses the whole batch."""
    samples = []
    for index, each in enumerate(posted):
        if not EARLIEST_MS <= each.t_ms <= arrival_ms + MAX_AHEAD_MS:
            raise ReadlightError(f"gaze[{index}]: the time is before 1990 or in the future. t_ms is Unix milliseconds.")
        if any(abs((value or 0) - 0.5) > 0.5 + _BEYOND_SCREEN for value in (each.x, each.y)):
            raise ReadlightError(f"gaze[{index}]: x and y are fractions of the screen, from 0 to 1, and not pixels.")
        x, y = (None, None) if None in (each.x, each.y) else (each.x, each.y)
        samples.append(GazeSample(round(each.t_ms), x, y, each.error, None, None))
    return samples
