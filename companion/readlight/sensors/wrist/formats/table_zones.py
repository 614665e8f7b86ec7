"""Finds the zone that a table gives apart from its times: in a column, a heading or a line above the headings."""

import re
from contextlib import suppress
from datetime import UTC, timedelta, timezone, tzinfo

from readlight.sensors.wrist.context import Context
from readlight.sensors.wrist.formats.table import Cells, Survey, Table
from readlight.sensors.wrist.zones import zone_written

_ZONE_WORDS = r"time ?zone|tz|zeitzone|tijdzone|tidszon|fuseau horaire|zona horaria|fuso (?:orario|horario)|时区"
_ZONE_HEADING = re.compile(rf"\b(?:{_ZONE_WORDS}|(?:utc|gmt|zone) offset|offset (?:from )?(?:utc|gmt))\b")
_ZONE_TITLE = re.compile(rf"\b(?:{_ZONE_WORDS}|utc offset)\b[\s:=,;|\"]+([^,;|\"\t\r\n(]+)", re.IGNORECASE)
_IN_HEADING = re.compile(r"(?:UTC|GMT) ?[+−-]\d\d?(?::?\d\d)?|[+−-]\d\d:\d\d|[A-Z]\w+/[\w/-]+|\b[A-Z]{3,4}\b")
# Under any heading, these can only be zones.
_UNMISTAKABLE = re.compile(r"(?:UTC|GMT).*|[+−-]\d\d:\d\d|[A-Z]\w+/[\w/+-]+")


def zone_in_heading(label: str, name: str) -> tzinfo | None:
    written = (zone_written(text) for text in _IN_HEADING.findall(label))
    return next(filter(None, written), UTC if re.search(r"\b(?:utc|gmt)$|^(?:utc|gmt) \D", name) else None)


class TableZones:
    def __init__(self, table: Table, survey: Survey, context: Context) -> None:
        self._table, self._context = table, context
        found = [c for c in range(table.width) if _holds_zones(table.names[c], [row[c] for row in survey.first])]
        # An offset is exact in the hour that repeats, where a zone's name is not.
        self._column = min(found, key=lambda c: "/" in survey.first[0][c], default=None)
        title = _ZONE_TITLE.search(table.titles)
        self._title = title[1].strip() if title else ""

    def zone_of(self, cells: Cells) -> tzinfo | None:
        text = (cells[self._column] if self._column is not None else "") or self._title
        if not text:
            return None
        # -420 is minutes, where -0420 would be hours and minutes.
        if not re.fullmatch(r"[+-][1-9]\d0", text) and (zone := zone_written(text)):
            return zone
        if zone := _counted_offset(text) or zone_written(text):
            self._context.note(f'The offset "{text}" was read as {zone}.')
            return zone
        if self._context.zone is None:
            raise ValueError(f"the file's time zone, {text[:60]!r}, is not clear; set the time zone")
        self._context.note(f"The file's time zone, {text[:60]!r}, is not clear, so the one given was used.")
        return None


def _holds_zones(name: str, cells: list[str]) -> bool:
    texts = set(filter(None, cells))
    if not texts or _ZONE_HEADING.search(name):
        return bool(texts)
    # An offset can also be the time since the start, which differs in every row.
    if name in ("offset", "time offset") and len(texts) <= 2 < len(cells):
        return all(zone_written(text) or _counted_offset(text) for text in texts)
    return all(_UNMISTAKABLE.fullmatch(text) and zone_written(text) for text in texts)


def _counted_offset(text: str) -> tzinfo | None:
    """Hours, minutes, seconds or milliseconds ahead of UTC. As offsets are whole quarter-hours, only one unit fits."""
    with suppress(ValueError):
        for per_hour in 1, 60, 3600, 3_600_000:
            hours = float(text.replace(",", ".")) / per_hour
            if abs(hours) <= 14 and (hours * 4).is_integer():
                return timezone(timedelta(hours=hours))
    return None
