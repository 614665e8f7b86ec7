"""Remembered dates as people say them: yesterday, last week, 2025, 2025-03-14."""

import calendar
import re
from datetime import date, timedelta

from readlight.store.history import Period

RECENT = ("today", "yesterday", "this-week", "last-week", "this-month", "last-month", "this-year", "last-year")
_DATE = re.compile(r"((?:19|20)\d\d)(?:[-/](\d\d?)(?:[-/](\d\d?))?)?", re.ASCII)
_EPOCH = date(1970, 1, 1)


def days_named(name: str, today: date) -> Period | None:
    if span := _recent(today).get(name) or _written(name):
        first, last = span
        return Period("day", range((first - _EPOCH).days, (last - _EPOCH).days + 1))
    return None


def _recent(today: date) -> dict[str, tuple[date, date]]:
    """To some "last week" is the calendar's, and to others the past seven days, so it covers both. So does a month."""
    yesterday, monday, first = today - timedelta(1), today - timedelta(today.weekday()), today.replace(day=1)
    return {
        "today": (today, today),
        "yesterday": (yesterday, yesterday),
        "this-week": (monday, today),
        "last-week": (monday - timedelta(7), yesterday),
        "this-month": (first, today),
        "last-month": ((first - timedelta(1)).replace(day=1), yesterday),
        "this-year": (date(today.year, 1, 1), today),
        "last-year": (date(today.year - 1, 1, 1), date(today.year - 1, 12, 31)),
    }


def _written(text: str) -> tuple[date, date] | None:
    if not (match := _DATE.fullmatch(text)):
        return None
    year, month, day = match.groups()
    try:
        first, last_month = date(int(year), int(month or 1), int(day or 1)), int(month or 12)
    except ValueError:
        return None
    return first, first if day else date(first.year, last_month, calendar.monthrange(first.year, last_month)[1])
