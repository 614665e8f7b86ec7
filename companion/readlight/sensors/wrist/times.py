"""Times as devices, spreadsheets and people spell them. Whatever cannot be read is a ValueError."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta, tzinfo
from typing import Literal

from readlight.clock import LATEST_MS
from readlight.sensors.wrist.zones import fixed_offset, zone_written

DateOrder = Literal["dmy", "mdy"]

# 1990. A smaller number counts from a device's start, not from 1970.
EARLIEST_MS = 631_152_000_000
# Spreadsheets count days from here. Only the years 2000 to 2099 are taken for such a count.
_SERIAL_EPOCH = datetime.fromisoformat("1899-12-30")
_SERIAL_DAYS = (36_526, 73_051)

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_CLOCK = re.compile(
    r"(?<![\d:+])(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,:](?P<fraction>\d+))?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\b\.?)?\s*(?P<zone>z|(?:utc|gmt)?\s*[+-]\d\d?(?::?\d\d)?|utc|gmt)?",
    re.IGNORECASE,
)
_NUMERIC_DATE = re.compile(r"(\d{1,4})\s?([-/.年])\s?(\d\d?)\s?[-/.月]\s?(\d{1,4})[.日]?")
_WEEKDAY = re.compile(r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|\bat\b", re.IGNORECASE)
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d|\d{8}T\d{6}")
_ZONE_NAME = re.compile(r"[ \[(]([A-Z]{3,4}|[A-Z]\w+/[\w/+-]+)[\])]?$")
_GROUPED_NUMBER = re.compile(r"\d{1,3}([., ])\d{3}(?:\1\d{3}){2,}(?:[.,]\d+)?")
_NUMBER = re.compile(r"\d+(?:[.,]\d*)?(?:[eE]\+?\d\d?)?")


def parse_time(text: str, order: DateOrder | None = None) -> datetime:
    """A date with its time of day. It has a zone only if the text gives one."""
    text = text.strip()
    if _ISO.match(text):
        try:
            return datetime.fromisoformat(text)
        except ValueError:
            pass
    if _NUMBER.fullmatch(text):
        return _from_number(text)
    if grouped := _GROUPED_NUMBER.fullmatch(text):
        return _from_number(text.replace(grouped[1], ""))
    if (name := _ZONE_NAME.search(text)) and (named_zone := zone_written(name[1])):
        moment = parse_time(text[: name.start()], order)
        return moment.replace(tzinfo=moment.tzinfo or named_zone)
    clock = _CLOCK.search(text)
    if not clock:
        raise ValueError(f"{text[:60]!r} is not a date with a time of day")
    day = parse_date(f"{text[: clock.start()].rstrip('Tt_-')} {text[clock.end() :]}", order)
    return datetime(day.year, day.month, day.day, tzinfo=_zone_of(clock)) + _since_midnight(clock)


def parse_clock(text: str) -> tuple[timedelta, tzinfo | None]:
    """A time of day with no date, as the time since midnight, and its zone if the text gives one."""
    clock = _CLOCK.fullmatch(text.strip())
    if not clock:
        raise ValueError(f"{text[:60]!r} is not a time of day")
    return _since_midnight(clock), _zone_of(clock)


def clock_in(text: str) -> timedelta:
    """The time of day in a text that may have other words round it, in any language."""
    return parse_clock(clock[0] if (clock := _CLOCK.search(text)) else text)[0]


def parse_date(text: str, order: DateOrder | None = None) -> date:
    text = _WEEKDAY.sub("", text).strip(" ,")
    try:
        if match := _NUMERIC_DATE.fullmatch(text):
            first, second, third = int(match[1]), int(match[3]), int(match[4])
            if len(match[1]) == 4:
                return date(first, second, third)
            day_first = (order or _order_shown(match) or "dmy") == "dmy"
            return date(_full_year(third), *((second, first) if day_first else (first, second)))
        if re.fullmatch(r"\d{8}", text):
            return date.fromisoformat(text)
        if re.fullmatch(r"\d{5}", text) and _SERIAL_DAYS[0] <= int(text) < _SERIAL_DAYS[1]:
            return _SERIAL_EPOCH.date() + timedelta(int(text))
        (name,) = re.findall(r"[a-z]{3,}", text.lower())
        day, year = re.findall(r"\d{1,4}", text)
        day, year = (year, day) if len(day) == 4 else (day, year)
        return date(_full_year(int(year)), _MONTHS.index(name[:3]) + 1, int(day))
    except ValueError:
        raise ValueError(f"{text[:60]!r} is not a date") from None


def date_order(texts: Iterable[str]) -> DateOrder | None:
    """The order of day and month that these dates show, or None if it makes no difference."""
    doubtful = None
    for text in texts:
        match = _NUMERIC_DATE.search(text)
        if not match:
            continue
        if len(match[1]) == 4:
            return None
        if order := _order_shown(match):
            return order
        if int(match[1]) != int(match[3]):
            doubtful = doubtful or match[0]
    if doubtful:
        raise ValueError(
            f"the date {doubtful} could be day first or month first; "
            "say which with --date-order dmy or mdy, or in the dashboard's import form"
        )
    return None


def epoch_ms(number: float) -> int:
    """Unix time in seconds, milli-, micro- or nanoseconds: between 1990 and 2100 their ranges do not overlap."""
    for per_ms in 0.001, 1, 1000, 1_000_000:
        if EARLIEST_MS * per_ms <= number <= LATEST_MS * per_ms:
            return round(number / per_ms)
    raise ValueError(f"{number} is not a Unix time between 1990 and 2100")


def _from_number(text: str) -> datetime:
    if re.fullmatch(r"20\d{12}", text):
        return datetime.fromisoformat(f"{text[:8]}T{text[8:]}")
    number = float(text.replace(",", "."))
    if _SERIAL_DAYS[0] <= number < _SERIAL_DAYS[1]:
        return _SERIAL_EPOCH + timedelta(milliseconds=round(number * 86_400_000))
    return datetime.fromtimestamp(epoch_ms(number) / 1000, UTC)


def _zone_of(clock: re.Match[str]) -> tzinfo | None:
    zone = fixed_offset(clock["zone"]) if clock["zone"] else None
    if clock["zone"] and zone is None:
        raise ValueError(f"{clock['zone']!r} is not an offset from UTC")
    return zone


def _since_midnight(clock: re.Match[str]) -> timedelta:
    hour, minute, second = int(clock["hour"]), int(clock["minute"]), int(clock["second"] or 0)
    if hour > 24 or minute > 59 or second > 60:
        raise ValueError(f"{clock[0]!r} is not a time of day")
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"] in "pP" else 0)
    return timedelta(hours=hour, minutes=minute, seconds=second + float(f"0.{clock['fraction'] or 0}"))


def _order_shown(match: re.Match[str]) -> DateOrder | None:
    if int(match[3]) > 12:
        return "mdy"
    # No locale writes the month first with dots.
    return "dmy" if int(match[1]) > 12 or match[2] == "." else None


def _full_year(year: int) -> int:
    return year if year >= 100 else year + (1900 if year >= 70 else 2000)
