"""The `[lsl]` table of a study's protocol: which streams to take, and what their channels mean."""

import math
from typing import Annotated, Literal

from msgspec import Meta, Struct

from readlight.store.wrist import SIGNALS

_Label = Annotated[str, Meta(pattern=r"\S", max_length=200)]
_Size = Annotated[float, Meta(gt=0, le=1e5)]
_Delay = Annotated[float, Meta(ge=0, le=10_000)]
# A label from the stream's description, or a number from 1.
Channel = _Label | Annotated[int, Meta(ge=1, le=10_000)]
_Eyes = Annotated[tuple[Channel, ...], Meta(min_length=1, max_length=2)]


class _Table(Struct, frozen=True, forbid_unknown_fields=True):
    pass


class GazePlan(_Table, frozen=True):
    """`stream` is a name or a type. `x` and `y` have a channel for each eye.

    `extent` is the screen's size in the stream's units, and `delay_ms` how late the device stamps its samples.
    """

    x: _Eyes
    y: _Eyes
    error_deg: Annotated[float, Meta(ge=0.01, le=10)]
    screen_mm: tuple[_Size, _Size]
    distance_mm: Annotated[float, Meta(ge=100, le=10_000)]
    stream: _Label = "Gaze"
    extent: tuple[_Size, _Size] = (1, 1)
    origin: Literal["top-left", "bottom-left", "centre"] = "top-left"
    delay_ms: _Delay = 0

    def __post_init__(self) -> None:
        if len(self.x) != len(self.y):
            raise ValueError("`x` and `y` need the same number of channels: one for each eye")

    @property
    def error(self) -> float:
        """As a fraction of the screen's width."""
        return math.tan(math.radians(self.error_deg)) * self.distance_mm / self.screen_mm[0]


class SignalPlan(_Table, frozen=True):
    """One channel of an amplifier. `scale` turns its unit into that of `signal`."""

    stream: _Label
    signal: str
    channel: Channel = 1
    scale: Annotated[float, Meta(gt=0, le=1e9)] = 1
    delay_ms: _Delay = 0

    def __post_init__(self) -> None:
        if self.signal not in SIGNALS:
            raise ValueError(f"`signal` must be one of {', '.join(SIGNALS)}")


class LslPlan(_Table, frozen=True):
    """Without `network`, streams are looked for on this computer alone."""

    gaze: GazePlan | None = None
    signals: Annotated[tuple[SignalPlan, ...], Meta(max_length=len(SIGNALS))] = ()
    markers: bool = False
    network: bool = False

    def __post_init__(self) -> None:
        if len({each.signal for each in self.signals}) < len(self.signals):
            raise ValueError("each `signal` can come from one channel only")

    def inputs(self) -> dict[str, GazePlan | SignalPlan]:
        """By what each gives: "gaze", or a signal's name."""
        gaze = {"gaze": self.gaze} if self.gaze else {}
        return {**gaze, **{each.signal: each for each in self.signals}}
