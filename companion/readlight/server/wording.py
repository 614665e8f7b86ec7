"""How the dashboard's templates put times, durations, addresses and commands."""

from collections.abc import Callable
from datetime import date
from typing import Any

from markupsafe import Markup

from readlight.clock import iso_utc, local_time, now_ms
from readlight.invocation import as_typed, program
from readlight.server.companion import current_companion


def moment(t_ms: int) -> str:
    """In the computer's zone, with as much of the date as is needed."""
    then, now = (local_time(ms) for ms in (t_ms, now_ms()))
    days = (now.date() - then.date()).days
    if days in (0, 1):
        return f"{'Yesterday' if days else 'Today'} {then:%H:%M}"
    return f"{then.day} {then:%b}{'' if then.year == now.year else f' {then.year}'} {then:%H:%M}"


def day_name(day: date) -> str:
    return f"{day:%A} {day.day} {day:%B %Y}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def duration(seconds: float) -> str:
    if seconds < 89.5:
        return f"{seconds:.0f} s"
    minutes = round(seconds / 60)
    return f"{minutes} min" if minutes < 90 else f"{minutes // 60} h {minutes % 60} min"


def web_link(url: str) -> str:
    """An address that is safe in `href`. A result's address comes from a page, and could be `javascript:`."""
    return url if url.lower().startswith(("http://", "https://")) else "#"


def command(arguments: str) -> Markup:
    """A command as it must be typed on this computer, with a button that copies it."""
    line = f"{program(current_companion().owner.home)} {arguments}"
    return Markup('<span class="copyable"><code>{}</code><button type="button" data-copy>Copy</button></span>').format(
        line
    )


def with_code(message: str) -> Markup:
    """A message that was written for a terminal, where backticks mark what to type."""
    parts = as_typed(message, current_companion().owner.home).split("`")
    if len(parts) % 2 == 0:
        return Markup.escape("`".join(parts))
    return Markup().join(Markup("<code>{}</code>").format(part) if n % 2 else part for n, part in enumerate(parts))


FILTERS: dict[str, Callable[..., Any]] = {
    "moment": moment,
    "day_name": day_name,
    "iso": iso_utc,
    "duration": duration,
    "web_link": web_link,
    "with_code": with_code,
}
