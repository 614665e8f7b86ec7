"""Wall-clock times to instants, across daylight-saving changes."""

import os
import re
import time
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from pathlib import Path
from zoneinfo import ZoneInfo, available_timezones

from readlight.errors import ReadlightError

_OFFSET = re.compile(r"(?:UTC|GMT)?\s*([+-])(\d\d?)(?::?([0-5]\d))?", re.IGNORECASE)
# Only the short names that mean one thing. CST and IST each mean three.
_HOURS_AHEAD = {
    "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3, "MSK": 3, "SGT": 8,
    "HKT": 8, "AWST": 8, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "EST": -5, "EDT": -4,
    "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "HST": -10,
}  # fmt: skip
# Phones stamp rows on arrival, so neighbours can be this far out of order without the clock having gone back.
_JITTER_MS = 60_000


def zone_named(name: str) -> tzinfo:
    """A zone by its IANA name in any case, or a fixed offset such as +05:30."""
    if (zone := fixed_offset(name) or _listed_zone(name)) is not None:
        return zone
    raise ReadlightError(f"Unknown time zone {name!r}. Give a name such as Europe/Berlin or UTC, or an offset: +05:30.")


@lru_cache(maxsize=256)
def zone_written(text: str) -> tzinfo | None:
    """A zone as a file gives it: an offset, a short name such as CEST, or an IANA name."""
    text = text.strip().replace("−", "-")
    if text in _HOURS_AHEAD:
        return timezone(timedelta(hours=_HOURS_AHEAD[text]))
    return fixed_offset(text) or (_listed_zone(text) if "/" in text else None)


def _listed_zone(name: str) -> tzinfo | None:
    key = _zone_keys().get(name.strip().lower())
    return ZoneInfo(key) if key else None


@cache
def _zone_keys() -> dict[str, str]:
    return {key.lower(): key for key in available_timezones()}


def fixed_offset(text: str) -> tzinfo | None:
    text = text.strip()
    if text.upper() in ("Z", "UTC", "GMT", "UTCZ"):
        return UTC
    match = _OFFSET.fullmatch(text)
    if not match or int(match[2]) > 18:
        return None
    offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
    return timezone(-offset if match[1] == "-" else offset)


def computer_zone_name() -> str:
    _, found, key = str(Path("/etc/localtime").resolve()).partition("zoneinfo/")
    return os.environ.get("TZ", "").lstrip(":") or (key if found else time.tzname[0])


class WallClock:
    """Reads one run of times, in the file's order. A zone of None is the computer's.

    When clocks go back an hour repeats. The order of the rows tells its two passes apart, in either direction.
    """

    def __init__(self, zone: tzinfo | None) -> None:
        self._zone = zone
        self._last_ms: int | None = None
        self._step_ms = 0
        self._undecided: tuple[datetime, int] | None = None
        self.is_used = False

    @property
    def zone_name(self) -> str:
        return computer_zone_name() if self._zone is None else str(self._zone)

    def instant_ms(self, wall: datetime) -> int:
        """A time that has its own zone keeps it."""
        if isinstance(wall.tzinfo, timezone):
            return round(wall.timestamp() * 1000)
        self.is_used = self.is_used or wall.tzinfo is None
        zone = wall.tzinfo or self._zone
        early, late = (round(wall.replace(tzinfo=zone, fold=fold).timestamp() * 1000) for fold in (0, 1))
        if early > late:
            where = wall.tzinfo or self.zone_name
            raise ValueError(f"{wall} never happened in {where}, where clocks went forward; set the time zone")
        t_ms = early if early == late else self._pass_of(wall, early, late)
        if self._last_ms is not None and t_ms != self._last_ms:
            self._step_ms = t_ms - self._last_ms
        self._last_ms = t_ms
        return t_ms

    def check_decided(self) -> None:
        """Refuses a run that began in the repeated hour and never showed which pass that was."""
        if self._undecided:
            raise ValueError(
                f"{self._undecided[0]} happened twice in {self._undecided[0].tzinfo or self.zone_name}, "
                "where clocks went back; "
                "give the time zone as the offset that applied, such as +01:00"
            )

    def _pass_of(self, wall: datetime, early: int, late: int) -> int:
        last_ms = self._last_ms
        if last_ms is None:
            self._undecided = wall, late
            return early
        direction = -1 if self._step_ms < 0 else 1
        onward = [t_ms for t_ms in (early, late) if (t_ms - last_ms) * direction >= -_JITTER_MS] or [early, late]
        t_ms = min(onward, key=lambda t_ms: abs(t_ms - last_ms - self._step_ms))
        if self._undecided and t_ms == late and direction > 0 and abs(late - self._undecided[1]) <= late - early:
            self._undecided = None
        return t_ms
