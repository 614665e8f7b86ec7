"""The one clock: UTC milliseconds."""

import sys
import time
from datetime import UTC, date, datetime, timedelta, tzinfo

from readlight.errors import ReadlightError

DAY_MS = 86_400_000
# The last instant of 2099. Later ones are a unit mistake, and overflow date arithmetic on some systems.
LATEST_MS = 4_102_444_799_999
FIRST_DAY, LAST_DAY = date(1970, 1, 1), date(2099, 12, 31)
# Browsers blur their clocks by up to 100 ms. A smaller change than this is followed by every stream alike.
SMALLEST_STEP_MS = 250


def now_ms() -> int:
    return time.time_ns() // 1_000_000


class Clock:
    """The system's clock, which the browser and the sensors' processes read too."""

    offset_ms = 0

    def now_ms(self) -> int:
        return now_ms()

    def of_system(self, t_ms: int) -> int:
        """This clock's time for a stamp that was just taken from the system's."""
        return t_ms


class SteadyClock(Clock):
    """The system's clock, except that it carries on when that is set back. extension/shared/clock.js is its twin.

    A monotonic clock alone would not do: it stops in sleep, and each process has its own. So a sleep, or a step
    forward, is followed, and leaves the same gap in every stream. `steps` gathers each as (time, milliseconds).
    """

    def __init__(self, offset_ms: int = 0, not_before_ms: int = 0) -> None:
        self.steps: list[tuple[int, int]] = []
        system_ms, self._skew_ms = _system_and_skew_ms()
        self.offset_ms = self._earlier_offset_ms = offset_ms
        self._latest_ms = system_ms + offset_ms
        self.catch_up(not_before_ms - system_ms)
        self._latest_ms = max(self._latest_ms, not_before_ms)

    def now_ms(self) -> int:
        system_ms, skew_ms = _system_and_skew_ms()
        step_ms, self._skew_ms = skew_ms - self._skew_ms, skew_ms
        if abs(step_ms) >= SMALLEST_STEP_MS:
            self._earlier_offset_ms = self.offset_ms
            self.offset_ms -= min(step_ms, 0)
            self.steps.append((system_ms + self.offset_ms, step_ms))
        self._latest_ms = max(self._latest_ms, system_ms + self.offset_ms)
        return self._latest_ms

    def of_system(self, t_ms: int) -> int:
        now = self.now_ms()
        # A stamp from just before the last step would otherwise land in the future.
        is_older = t_ms + self.offset_ms > now + SMALLEST_STEP_MS
        return t_ms + (self._earlier_offset_ms if is_older else self.offset_ms)

    def catch_up(self, offset_ms: int) -> None:
        """Takes over a step back that happened while this process was not running."""
        now = self.now_ms()
        if (missed_ms := offset_ms - self.offset_ms) >= SMALLEST_STEP_MS:
            self.offset_ms = self._earlier_offset_ms = offset_ms
            self.steps.append((now + missed_ms, -missed_ms))


def _system_and_skew_ms() -> tuple[int, int]:
    """The skew against the monotonic clock changes only at a step, unless the process is held up between readings."""
    while True:
        before_s, system_ms = time.monotonic(), now_ms()
        if time.monotonic() - before_s < 0.02:
            return system_ms, system_ms - round(before_s * 1000)


def local_time(t_ms: float, zone: tzinfo | None = None) -> datetime:
    """In the computer's zone by default, with the offset that it had at that moment."""
    return datetime.fromtimestamp(t_ms / 1000, UTC).astimezone(zone)


def parse_day(text: str, first: date = FIRST_DAY, last: date = LAST_DAY) -> date:
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        raise ReadlightError(f"{text[:40]!r} is not a date. Write it like 2026-03-31.") from None
    if not first <= day <= last:
        raise ReadlightError(f"Cannot use {day}: the calendar runs from {first} to {last}.")
    return day


def day_start_ms(day: date, zone: tzinfo | None = None) -> int:
    """In the computer's zone by default. Where clocks jump over midnight, the jump; where it comes twice, the first."""
    # Windows cannot turn the first days of 1970 into local time.
    if sys.platform == "win32" and day <= date(1970, 1, 2):
        return 0
    return round(datetime(day.year, day.month, day.day, tzinfo=zone).timestamp() * 1000)


def day_span_ms(day: date) -> tuple[int, int]:
    """Its start and the next day's."""
    return day_start_ms(day), day_start_ms(day + timedelta(1))


def iso_utc(t_ms: float) -> str:
    return datetime.fromtimestamp(t_ms / 1000, UTC).isoformat(timespec="milliseconds")
