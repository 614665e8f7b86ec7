"""When a photo was taken: by its EXIF tags, else its name, else the file's date."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime, tzinfo
from pathlib import PurePath
from typing import NamedTuple

from readlight.clock import DAY_MS, LATEST_MS, now_ms
from readlight.sensors.wrist.zones import fixed_offset
from readlight.store.photos import TimeSource

# A camera whose clock was never set starts in 1970 or 1980.
_EARLIEST_YEAR = 1990

_DATE = r"(?<!\d)((?:19|20)\d\d)[-_.:/]?(\d\d)[-_.:/]?(\d\d)"
_TIME = r"(\d\d?(?=[-_.:h])|\d\d)[-_.:h]?(\d\d)[-_.:m]?(\d\d)(?:\s?([ap])m\b)?"
_DATE_AND_TIME = re.compile(rf"{_DATE}(?:\s+at\s+|[-_ T/]{{0,3}}){_TIME}", re.IGNORECASE)
_DATE_ALONE = re.compile(rf"{_DATE}(?!\d)")
_UNIX_MS = re.compile(r"(?<!\d)1\d{12}(?!\d)")


class ExifTime(NamedTuple):
    """The text of three tags that belong together."""

    wall: str
    offset: str = ""
    subseconds: str = ""


class Taken(NamedTuple):
    t_ms: int
    source: TimeSource


def time_taken(exif: list[ExifTime], path: PurePath, modified_ms: int, zone: tzinfo | None) -> Taken:
    """`zone` is for times that name none, and None is the computer's. A repeated hour is read as its first."""
    for moment, source in _moments(exif, path, modified_ms, zone):
        if moment and moment.year >= _EARLIEST_YEAR and moment.year < 2100:
            t_ms = round(moment.timestamp() * 1000)
            if t_ms < now_ms() + DAY_MS:
                return Taken(t_ms, source)
    return Taken(min(max(modified_ms, 0), LATEST_MS), "file")


def _moments(
    exif: list[ExifTime], path: PurePath, modified_ms: int, zone: tzinfo | None
) -> Iterator[tuple[datetime | None, TimeSource]]:
    for tags in exif:
        moment = _read_moment(tags.wall, fixed_offset(tags.offset) or zone)
        if moment and re.fullmatch("[0-9]+", tags.subseconds):
            moment = moment.replace(microsecond=int(tags.subseconds[:6].ljust(6, "0")))
        yield moment, "exif"

    # Pixel phones name their pictures in UTC.
    yield _read_moment(path.stem, UTC if path.stem.startswith("PXL_") else zone), "name"
    if unix := _UNIX_MS.search(path.stem):
        yield datetime.fromtimestamp(int(unix[0]) / 1000, UTC), "name"
    # Wearable cameras file a picture as 2016/05/31/142530.jpg. A counter has the same shape, but not the folders.
    if re.search(rf"{_DATE}/\d{{6}}$", filed := "/".join([*path.parent.parts[-3:], path.stem])):
        yield _read_moment(filed, zone), "name"
    if date := _DATE_ALONE.search(path.stem):
        noon = _read_moment(f"{date[0]} 12:00:00", zone)
        modified = datetime.fromtimestamp(min(max(modified_ms, DAY_MS), LATEST_MS) / 1000, UTC).astimezone(zone)
        yield (modified, "file") if noon and noon.date() == modified.date() else (noon, "name")


def _read_moment(text: str, zone: tzinfo | None) -> datetime | None:
    for match in _DATE_AND_TIME.finditer(text):
        year, month, day, hour, minute, second = map(int, match.groups()[:6])
        if match[7]:
            hour = hour % 12 + (12 if match[7].lower() == "p" else 0)
        with suppress(ValueError):
            return datetime(year, month, day, hour, minute, second, tzinfo=zone)
    return None
