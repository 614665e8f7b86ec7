"""The wristband's tile and page: its device, imports, and the plots of a day and of a visit."""

import io
from collections.abc import Mapping
from datetime import date, datetime
from typing import NamedTuple

import flask
import gevent
from werkzeug.wrappers import Response

from readlight.clock import DAY_MS, day_span_ms, local_time, now_ms
from readlight.errors import UnavailableError
from readlight.protocol.messages import SensorState
from readlight.sensors.wrist.choices import named_column
from readlight.sensors.wrist.times import DateOrder
from readlight.sensors.wrist.zones import computer_zone_name
from readlight.server.children.wrist_link import WristLink
from readlight.server.children.wrist_scan import scan
from readlight.server.companion import Companion, Sensor, current_companion
from readlight.server.requests import asked_day, asked_visit
from readlight.server.signal_plot import plot_day, plot_visit
from readlight.server.wording import moment
from readlight.server.wrist_uploads import MAX_UPLOAD_BYTES, Uploads
from readlight.settings.wristband import WristbandSettings
from readlight.store.wrist import HEART_RATE, first_time_from, last_time_before, latest_sample

# A phone bridge that has posted within this time counts as on.
_FRESH_MS = 60_000

blueprint = flask.Blueprint("wrist", __name__)


class _Parts(NamedTuple):
    link: WristLink
    uploads: Uploads


def install(companion: Companion) -> None:
    link, uploads = companion.app.extensions["wrist"] = _Parts(WristLink(companion), Uploads(companion.store))
    keeper = gevent.Greenlet(link.run)
    companion.on_start += [keeper.start, uploads.recover]
    companion.on_stop += [keeper.kill, uploads.discard]
    companion.app.register_blueprint(blueprint)
    companion.sensors.append(Sensor(20, "Wristband", "wrist.page", lambda: _state(companion, link)))


def _parts() -> _Parts:
    parts: _Parts = flask.current_app.extensions["wrist"]
    return parts


def _state(companion: Companion, link: WristLink) -> SensorState:
    if link.chosen.address:
        return link.state
    if latest := latest_sample(companion.store, HEART_RATE):
        status = "on" if now_ms() - latest.t_ms < _FRESH_MS else "waiting"
        return SensorState(status, f"Last heart rate: {latest.value:.0f} bpm, {moment(latest.t_ms)}.")
    return SensorState("off", "Optional. Connect a heart-rate device, or import a file.")


def _local(utc: str) -> str:
    """As on the wearer's own clock, where a wrong zone is easiest to see."""
    return f"{datetime.fromisoformat(utc).astimezone():%Y-%m-%d %H:%M}"


@blueprint.context_processor
def _shown() -> dict[str, object]:
    link, uploads = _parts()
    return {
        "chosen": link.chosen,
        "wrist_state": _state(current_companion(), link),
        "upload": uploads,
        "zone": computer_zone_name(),
        "local": _local,
    }


@blueprint.get("/wrist")
def page() -> str:
    return _page()


def _page(**scanned: object) -> str:
    companion = current_companion()
    day = asked_day("day") or _day_of(last_time_before(companion.store, now_ms() + DAY_MS))
    if day is None:
        return flask.render_template("wrist.html", **scanned)
    start_ms, end_ms = day_span_ms(day)
    return flask.render_template(
        "wrist.html",
        day=day,
        earlier=_day_of(last_time_before(companion.store, start_ms)),
        later=_day_of(first_time_from(companion.store, end_ms)),
        plot=companion.analyst.call(plot_day, start_ms, end_ms),
        **scanned,
    )


def _day_of(t_ms: int | None) -> date | None:
    return None if t_ms is None else local_time(t_ms).date()


@blueprint.get("/wrist/visit/<int(max=9223372036854775807):visit_id>")
def visit_page(visit_id: int) -> str:
    companion = current_companion()
    visit = asked_visit(companion.store, visit_id)
    plot = companion.analyst.call(plot_visit, visit)
    return flask.render_template("wrist_visit.html", visit=visit, day=_day_of(visit.start_ms), plot=plot)


@blueprint.get("/wrist/state")
def state() -> str:
    return flask.render_template("wrist_state.html")


@blueprint.post("/wrist/scan")
def scan_devices() -> str:
    try:
        return _page(devices=scan())
    except UnavailableError as error:
        return _page(scan_failure=str(error))


@blueprint.post("/wrist/device")
def choose() -> Response:
    form = flask.request.form
    current_companion().change_settings(WristbandSettings, address=form["address"], device_name=form.get("name", ""))
    _parts().link.follow_choice()
    return flask.redirect(flask.url_for(".page"), 303)


@blueprint.get("/wrist/import")
def import_state() -> str:
    return flask.render_template("wrist_import.html")


@blueprint.post("/wrist/import")
def upload() -> tuple[str, int]:
    request = flask.request
    request.max_content_length = MAX_UPLOAD_BYTES
    body = io.BufferedReader(request.stream)  # type: ignore[type-var]
    _parts().uploads.accept(body, *_time_options(request.args), preview="preview" in request.args)
    return "", 202


@blueprint.post("/wrist/import/<any(preview, confirm, cancel):step>")
def review(step: str) -> Response:
    form, uploads = flask.request.form, _parts().uploads
    if step == "preview":
        columns = [named_column(text[:300]) for text in form.getlist("column")[:100] if text]
        uploads.preview_again(form["ticket"], *_time_options(form), columns)
    elif step == "confirm":
        uploads.confirm(form["ticket"])
    else:
        uploads.cancel(form["ticket"])
    return flask.redirect(flask.url_for(".page"), 303)


def _time_options(fields: Mapping[str, str]) -> tuple[str | None, DateOrder | None]:
    orders: dict[str, DateOrder] = {"dmy": "dmy", "mdy": "mdy"}
    return fields.get("tz", "").strip()[:100] or None, orders.get(fields.get("date_order", ""))
