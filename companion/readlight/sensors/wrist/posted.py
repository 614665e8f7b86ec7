"""Samples that another program sends."""

from datetime import datetime
from typing import Annotated

import msgspec
from msgspec import Meta

from readlight.errors import ReadlightError
from readlight.sensors.wrist.samples import is_valid
from readlight.sensors.wrist.times import EARLIEST_MS
from readlight.store.wrist import SIGNALS, WristSample

MAX_SAMPLES = 20_000
# A phone's clock can be a little ahead. Further than this is a wrong zone or unit.
MAX_AHEAD_MS = 600_000


class PostedSample(msgspec.Struct, forbid_unknown_fields=True):
    """The time is `t_ms`, or `time` with its offset, or else the moment of arrival."""

    signal: str
    value: float | None
    t_ms: float | None = None
    time: Annotated[datetime, Meta(tz=True)] | None = None
    quality: Annotated[float, Meta(ge=0, le=1)] | None = None


class Batch(msgspec.Struct):
    samples: Annotated[list[PostedSample], Meta(max_length=MAX_SAMPLES)]


def valid_samples(batch: Batch, arrival_ms: int) -> list[WristSample]:
    """A value that means "no reading" is left out. A mistake by the sender refuses the whole batch."""
    samples = []
    for index, posted in enumerate(batch.samples):
        if posted.signal not in SIGNALS:
            raise ReadlightError(f"samples[{index}]: the signal must be one of {', '.join(SIGNALS)}.")
        t_ms = posted.t_ms if posted.t_ms is not None else posted.time.timestamp() * 1000 if posted.time else arrival_ms
        if not EARLIEST_MS <= t_ms <= arrival_ms + MAX_AHEAD_MS:
            raise ReadlightError(
                f"samples[{index}]: the time is before 1990 or in the future. t_ms is Unix milliseconds."
            )
        if posted.value is not None:
            samples.append(WristSample(posted.signal, round(t_ms), posted.value, posted.quality))
    return [sample for sample in samples if is_valid(sample)]
