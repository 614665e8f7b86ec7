"""From a stream's rows of numbers to Readlight's samples. Times are those of the system's clock, in milliseconds."""

import math
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean

from readlight.errors import ReadlightError
from readlight.sensors.lsl.plan import Channel, GazePlan, SignalPlan
from readlight.sensors.wrist.samples import is_valid
from readlight.store import wrist
from readlight.store.gaze import GazeSample
from readlight.store.wrist import WristSample

# 250 Hz times a fixation to within 2 % of its length, at a quarter of the rows of a 1,000 Hz tracker.
GAZE_STEP_MS = 4
# The rate of a research wristband's skin conductance.
SIGNAL_STEP_MS = 250
# Trackers write such numbers as -1 or -32768 for a lost eye. A true look this far off the screen is as good as lost.
_BEYOND_SCREEN = 0.5

Row = tuple[float, Sequence[float]]


def column_of(channel: Channel, labels: Sequence[str | None]) -> int:
    """`labels` has an entry for each of the stream's channels."""
    if isinstance(channel, int) and channel <= len(labels):
        return channel - 1
    if channel in labels:
        return labels.index(channel)
    known = ", ".join(label or str(number) for number, label in enumerate(labels[:40], 1))
    raise ReadlightError(f"It has no channel {channel}. Its channels are: {known}.")


class GazeReader:
    def __init__(self, plan: GazePlan, labels: Sequence[str | None]) -> None:
        self._plan, self._step = plan, -math.inf
        self._eyes = [(column_of(x, labels), column_of(y, labels)) for x, y in zip(plan.x, plan.y, strict=True)]

    def read(self, rows: Iterable[Row]) -> Iterator[GazeSample]:
        """The mean of the eyes that were seen. With none, the sample has no position, as in a blink."""
        for stamp_ms, values in rows:
            t_ms = round(stamp_ms - self._plan.delay_ms)
            if t_ms // GAZE_STEP_MS == self._step:
                continue
            self._step = t_ms // GAZE_STEP_MS
            seen = [point for x, y in self._eyes if (point := self._on_screen(values[x], values[y]))]
            x, y = map(fmean, zip(*seen, strict=True)) if seen else (None, None)
            yield GazeSample(t_ms, x, y, self._plan.error, None, None)

    def _on_screen(self, x: float, y: float) -> tuple[float, float] | None:
        plan = self._plan
        # Some trackers mark a lost eye with zeros, and no real one rests on exactly that point.
        if x == y == 0 or x == y == -1:
            return None
        x, y = x / plan.extent[0], y / plan.extent[1]
        x, y = {"top-left": (x, y), "bottom-left": (x, 1 - y), "centre": (0.5 + x, 0.5 - y)}[plan.origin]
        return (x, y) if all(-_BEYOND_SCREEN < each < 1 + _BEYOND_SCREEN for each in (x, y)) else None


class SignalReader:
    """`rate_hz` is the stream's own, or 0 if it sends a sample whenever something happens."""

    def __init__(self, plan: SignalPlan, labels: Sequence[str | None], rate_hz: float) -> None:
        self._plan, self._column = plan, column_of(plan.channel, labels)
        self._is_fast = rate_hz > 1000 / SIGNAL_STEP_MS
        self._held: list[WristSample] = []

    def read(self, rows: Iterable[Row]) -> Iterator[WristSample]:
        plan = self._plan
        for stamp_ms, values in rows:
            sample = WristSample(plan.signal, round(stamp_ms - plan.delay_ms), values[self._column] * plan.scale)
            if not is_valid(sample):
                continue
            if not self._is_fast:
                yield sample
            elif plan.signal == wrist.RR:
                # A fast stream repeats the last beat's interval until the next beat.
                if not self._held or self._held[0].value != sample.value:
                    self._held = [sample]
                    yield sample
            else:
                yield from self._averaged(sample)

    def _averaged(self, sample: WristSample) -> Iterator[WristSample]:
        if self._held and self._held[0].t_ms // SIGNAL_STEP_MS != sample.t_ms // SIGNAL_STEP_MS:
            held, self._held = self._held, []
            yield held[0]._replace(value=fmean(each.value for each in held))
        self._held.append(sample)
