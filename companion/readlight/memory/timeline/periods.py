"""Days, weeks and months by the wall clock."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

Span = Literal["day", "week", "month"]

# Not every system can convert local times from before 1970.
FIRST_DAY = date(1970, 3, 1)


@dataclass(frozen=True)
class Period:
    """From the first day up to `end`, which belongs to the next period."""

    span: Span
    first: date
    end: date

    @property
    def last(self) -> date:
        return self.end - timedelta(1)

    @property
    def name(self) -> str:
        first, last = self.first, self.last
        if self.span == "day":
            return f"{first:%A} {first.day} {first:%B %Y}"
        if self.span == "week":
            return f"{first.day} {first:%b} – {last.day} {last:%b %Y}"
        return f"{first:%B %Y}"


def period_around(day: date, span: Span) -> Period:
    """A week starts on Monday."""
    if span == "day":
        return Period(span, day, day + timedelta(1))
    if span == "week":
        monday = day - timedelta(day.weekday())
        return Period(span, monday, monday + timedelta(7))
    first = day.replace(day=1)
    return Period(span, first, (first + timedelta(31)).replace(day=1))
