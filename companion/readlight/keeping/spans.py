"""A span of time, as a person types it."""

import re
from datetime import date, datetime

from readlight.clock import DAY_MS, day_span_ms, now_ms, parse_day
from readlight.errors import ReadlightError

_AGO = re.compile(r"(\d{1,6}) ?([mhd])", re.ASCII | re.IGNORECASE)
_UNIT_MS = {"m": 60_000, "h": 3_600_000, "d": DAY_MS}


def parse_span(start: str, end: str) -> tuple[int, int]:
    """With no end, it runs to now. Days are the computer's own, however long daylight saving makes them."""
    start_ms = _moment_ms(start.strip(), is_end=False)
    end_ms = _moment_ms(end.strip(), is_end=True) if end.strip() else now_ms()
    if start_ms > end_ms:
        raise ReadlightError("The span ends before it begins.")
    return start_ms, end_ms


def _moment_ms(text: str, *, is_end: bool) -> int:
    if ago := _AGO.fullmatch(text):
        return max(now_ms() - int(ago[1]) * _UNIT_MS[ago[2].lower()], 0)
    try:
        if len(text) > len("2026-03-01"):
            return max(round(datetime.fromisoformat(text).timestamp() * 1000), 0)
        start_ms, next_ms = day_span_ms(parse_day(text, date.min, date.max))
        return max(next_ms - 1 if is_end else start_ms, 0)
    except (ReadlightError, ValueError, OverflowError, OSError):
        raise ReadlightError(
            f"Cannot read the time {text[:40]!r}. Write it like 2026-03-01, 2026-03-01T14:30, or 2h for two hours ago."
        ) from None
