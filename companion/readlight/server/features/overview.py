"""The dashboard's Home: a search box, today's reading, the latest reordered search, and whatever is wrong."""

import flask
from werkzeug.wrappers import Response

from readlight.clock import local_time, now_ms
from readlight.memory.days import days_until
from readlight.server.companion import Companion, current_companion
from readlight.server.requests import json_response
from readlight.store.past_searches import latest_reordered, latest_searches

blueprint = flask.Blueprint("overview", __name__)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)


@blueprint.get("/")
def front() -> str | Response:
    """It does without the analyst, since it must be able to tell what is wrong with that."""
    companion, today = current_companion(), local_time(now_ms()).date()
    store = companion.store
    day = next(days_until(store, today), None)
    if not (day or companion.connections or latest_searches(store, 1)):
        return flask.redirect(flask.url_for("setup.checklist"))
    return flask.render_template("overview.html", day=day, today=today, search=latest_reordered(store))


@blueprint.get("/overview/notices")
def notices() -> str:
    return flask.render_template("overview_notices.html")


@blueprint.get("/overview/sensors")
def sensors() -> str:
    return flask.render_template("overview_sensors.html")


@blueprint.get("/api/status")
def status() -> flask.Response:
    return json_response({"sensors": {sensor.label: sensor.state() for sensor in current_companion().sensors}})
