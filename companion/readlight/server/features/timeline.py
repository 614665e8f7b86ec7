"""The timeline: a period's visits and photos as a list, or on one strip whose sizes follow each click."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from typing import Annotated, Any, get_args

import flask
import msgspec
from msgspec import Meta

from readlight.clock import LAST_DAY, local_time, now_ms
from readlight.errors import ReadlightError
from readlight.memory.timeline.inference import Click, Trail
from readlight.memory.timeline.live import strip_sizes
from readlight.memory.timeline.movement import Hover
from readlight.memory.timeline.periods import FIRST_DAY, Period, Span, period_around
from readlight.memory.timeline.sittings import listed_days, main_sites
from readlight.memory.timeline.strip import MAX_ITEMS, Item, Kind, first_day_from, last_day_before, marks_of, strip_of
from readlight.server.companion import Companion, current_companion
from readlight.server.requests import asked_day, json_body, json_response
from readlight.settings import load_settings
from readlight.settings.timeline import TimelineSettings, TimelineView

_MAX_HOVERS = 2_000
_MAX_HOVER_MS = 10_000

Count = Annotated[int, Meta(ge=0, le=2**53)]
DurationMs = Annotated[float, Meta(ge=0, le=_MAX_HOVER_MS)]

blueprint = flask.Blueprint("timeline", __name__, url_prefix="/timeline")


class Feedback(msgspec.Struct):
    """The page names its items, since the period may have gained or lost some since it was drawn."""

    items: Annotated[list[tuple[Kind, Count]], Meta(min_length=1, max_length=MAX_ITEMS)]
    clicks: Annotated[list[tuple[Count, Count]], Meta(max_length=MAX_ITEMS)]
    hovers: Annotated[list[tuple[Count, DurationMs]], Meta(max_length=_MAX_HOVERS)]
    sampled: bool = False

    def __post_init__(self) -> None:
        if any(position >= len(self.items) for position, _ in [*self.clicks, *self.hovers]):
            raise ValueError("a click or hover lies past the last item")


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)


@blueprint.get("")
def page() -> str:
    companion, today = current_companion(), local_time(now_ms()).date()
    store = companion.store
    chosen = load_settings(store, TimelineSettings).interface
    interface = _choice("interface", TimelineView) or chosen
    strip_interface = next(each for each in (interface, chosen, "learning") if each != "list")
    # A study records what is done on the strip, so its participant gets no list.
    interface = strip_interface if companion.host else interface
    day = asked_day("date", FIRST_DAY) or last_day_before(store, today + timedelta(1)) or today
    period = period_around(day, _choice("span", Span) or "day")
    render = partial(
        flask.render_template,
        interface=interface,
        strip_interface=strip_interface,
        day=day,
        today=today,
        known_days=(FIRST_DAY, LAST_DAY),
        period=period,
        spans=get_args(Span),
        earlier=last_day_before(store, period.first),
        later=first_day_from(store, period.end),
        address=_address,
    )
    if interface == "list":
        days = listed_days(store, period)
        return render(
            "timeline_list.html" if days else "timeline.html", days=days, local_time=local_time, main_sites=main_sites
        )
    strip = strip_of(store, period)
    drawn = {
        "items": list(_drawn_items(strip.items, period)),
        "marks": [
            {"position": mark.position, "label": mark.label, "url": mark.day and _address(mark.day, "day")}
            for mark in marks_of(strip.items, period)
        ],
        "limits": {"hovers": _MAX_HOVERS, "hover_ms": _MAX_HOVER_MS},
        "journal": _journal(companion),
    }
    return render("timeline_strip.html" if strip.items else "timeline.html", strip=strip, drawn=drawn)


@blueprint.post("/sizes")
def sizes() -> flask.Response:
    """The sampler takes the slow lane, so that the next click does not wait for it."""
    analyst, feedback = current_companion().analyst, json_body(Feedback)
    trail = Trail(list(map(Click._make, feedback.clicks)), list(map(Hover._make, feedback.hovers)))
    call = analyst.call_slow if feedback.sampled else analyst.call
    return json_response(call(strip_sizes, feedback.items, trail, sampled=feedback.sampled))


def _choice(name: str, choices: Any) -> Any:
    """The argument, which must be a value of the Literal `choices`. None if it is not given."""
    text = flask.request.args.get(name)
    if text and text not in get_args(choices):
        raise ReadlightError(f"The timeline's {name} must be one of: {', '.join(get_args(choices))}.")
    return text or None


def _address(day: date, span: Span, interface: TimelineView | None = None) -> str:
    """Carries an interface that was asked for, so that a study's condition holds from page to page."""
    return flask.url_for(
        "timeline.page", date=day, span=span, interface=interface or flask.request.args.get("interface")
    )


def _journal(companion: Companion) -> dict[str, object] | None:
    """What the page needs to report a participant's acts."""
    if not companion.host:
        return None
    address = flask.url_for("session.timeline")
    return {"address": address, "session": companion.session_id, "clock_offset_ms": companion.clock.offset_ms}


def _drawn_items(items: list[Item], period: Period) -> Iterator[dict[str, object]]:
    for item in items:
        then = local_time(item.t_ms)
        when = f"{then:%H:%M}" if period.span == "day" else f"{then:%a} {then.day}, {then:%H:%M}"
        drawn: dict[str, object] = {"kind": item.kind, "id": item.id, "when": when}
        if item.kind == "visit":
            url = flask.url_for("history.visit_page", visit_id=item.id)
            yield drawn | {"url": url, "title": item.title[:200], "site": item.site}
        else:
            url = flask.url_for("photos.photo_page", photo_id=item.id)
            yield drawn | {"url": url, "picture": flask.url_for("photos.thumbnail", photo_id=item.id)}
