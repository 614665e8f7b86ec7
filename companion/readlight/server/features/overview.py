"""The dashboard's front page: sensors, recent reading, strongest interests and recent searches."""

from contextlib import suppress

import flask
import gevent
from werkzeug.wrappers import Response

from readlight.errors import ReadlightError, UnavailableError
from readlight.ranking.interests import strongest_interests
from readlight.server.companion import Companion, Link, current_companion
from readlight.server.requests import json_response
from readlight.store.past_searches import latest_searches
from readlight.store.visits import recent_visits

_PATIENCE_S = 25

blueprint = flask.Blueprint("overview", __name__)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)
    companion.links.append(Link(0, "Overview", "overview.front"))


@blueprint.get("/")
def front() -> str | Response:
    companion = current_companion()
    visits, searches = recent_visits(companion.store, 8), latest_searches(companion.store, 2)
    if not (visits or searches or companion.connections):
        return flask.redirect(flask.url_for("extension.welcome"))
    # This page tells what is wrong with the analyst, so it must open without it.
    interests = None
    with suppress(ReadlightError, RuntimeError), gevent.Timeout(_PATIENCE_S, UnavailableError):
        interests = companion.analyst.call(strongest_interests, 10) if visits else []
    return flask.render_template("overview.html", visits=visits, searches=searches, interests=interests)


@blueprint.get("/overview/sensors")
def sensors() -> str:
    return flask.render_template("overview_sensors.html")


@blueprint.get("/api/status")
def status() -> flask.Response:
    return json_response({"sensors": {sensor.label: sensor.state() for sensor in current_companion().sensors}})
