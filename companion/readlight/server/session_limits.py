"""What the person at the browser may do in a session: look at their own data, and nothing that changes the protocol."""

from collections.abc import Callable
from typing import Any

import flask
from werkzeug.exceptions import Forbidden
from werkzeug.wrappers import Response

from readlight.errors import ReadlightError
from readlight.server.companion import Companion, Link
from readlight.server.connection import Connection

# A feature that is not named here is closed to participants.
_BLUEPRINTS = {"access", "history", "photos", "rerank", "searches", "session", "socket", "timeline"}
_ENDPOINTS = {"static", "overview.status", "replay.visit_page", "wrist.visit_page"}
_SENSOR_ENDPOINTS = {"camera.framing": "camera", "camera.calibrate": "camera", "wrist_samples.take": "wristband"}
_MENU = {"history", "searches"}


def limit(companion: Companion, may_use: Callable[[str], bool]) -> None:
    """Call it once every feature is installed. `may_use` tells whether a sensor may be on now."""
    companion.app.before_request(lambda: _keep_to_the_session(may_use))
    companion.links[:] = [link for link in companion.links if link.endpoint.partition(".")[0] in _MENU]
    companion.links += [Link(0, "Back to the study", "session.step"), Link(85, "Your data", "session.data")]
    arguments, switch_camera = companion.calls["camera"]

    def switch_if_allowed(companion: Companion, connection: Connection, switch: Any) -> None:
        if switch.enabled and not may_use("camera"):
            raise ReadlightError("The study does not use the camera now.")
        switch_camera(companion, connection, switch)

    companion.add_call("camera", arguments, switch_if_allowed)


def _keep_to_the_session(may_use: Callable[[str], bool]) -> Response | None:
    request = flask.request
    if sensor := _SENSOR_ENDPOINTS.get(request.endpoint or ""):
        if may_use(sensor):
            return None
        raise Forbidden(f"A study session is running, and does not use the {sensor} now.")
    if request.blueprint in _BLUEPRINTS or request.endpoint in _ENDPOINTS:
        return None
    if request.method == "GET" and "text/html" in request.headers.get("Accept", ""):
        return flask.redirect(flask.url_for("session.step"), 303)
    raise Forbidden("This is closed while a study session runs.")
