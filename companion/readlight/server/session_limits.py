"""What the person at the browser may do in a session: look at their own data, and nothing that changes the protocol."""

from collections.abc import Callable
from typing import Any, NoReturn

import flask
import msgspec
from werkzeug.exceptions import Forbidden
from werkzeug.wrappers import Response

from readlight.errors import ReadlightError
from readlight.server.companion import Companion
from readlight.server.connection import Connection

# A feature or a call that is not named here is closed to participants.
_BLUEPRINTS = {"access", "history", "pdf", "photos", "rerank", "session", "socket", "timeline"}
_ENDPOINTS = {"static", "overview.status", "wrist.visit_page", "wrist_samples.take"}
_CALLS = {"camera", "engines", "foresee", "gaze_quality", "history_link", "login", "read_before", "rerank"}
_CALLS |= {"search_history", "typing", "wake"}
# These would give a blind condition away.
_TELLING_ENDPOINTS = {"searches.listing", "replay.visit_page"}
_TELLING_CALLS = {"explain", "heat", "watch_gaze"}
_SENSOR_ENDPOINTS = {"camera.framing": "camera", "camera.calibrate": "camera"}
_CLOSED = "This is closed while a study session runs."


def limit(companion: Companion, may_use: Callable[[str], bool], is_blinded: Callable[[], bool]) -> None:
    """Call it once every feature is installed. `may_use` tells whether a sensor may be on now."""
    companion.app.before_request(lambda: _keep_to_the_session(may_use, is_blinded))
    for name in companion.calls.keys() - _CALLS - (set() if is_blinded() else _TELLING_CALLS):
        companion.add_call(name, _Anything, _refuse)
    arguments, switch_camera = companion.calls["camera"]

    def switch_if_allowed(companion: Companion, connection: Connection, switch: Any) -> None:
        if switch.enabled != may_use("camera"):
            raise ReadlightError("The study decides when the camera is on.")
        switch_camera(companion, connection, switch)

    companion.add_call("camera", arguments, switch_if_allowed)


class _Anything(msgspec.Struct):
    pass


def _refuse(*_: object) -> NoReturn:
    raise ReadlightError(_CLOSED)


def _keep_to_the_session(may_use: Callable[[str], bool], is_blinded: Callable[[], bool]) -> Response | None:
    request = flask.request
    if sensor := _SENSOR_ENDPOINTS.get(request.endpoint or ""):
        if may_use(sensor):
            return None
        raise Forbidden(f"A study session is running, and does not use the {sensor} now.")
    if request.blueprint in _BLUEPRINTS or request.endpoint in _ENDPOINTS:
        return None
    if request.endpoint in _TELLING_ENDPOINTS and not is_blinded():
        return None
    if request.method == "GET" and "text/html" in request.headers.get("Accept", ""):
        return flask.redirect(flask.url_for("session.step"), 303)
    raise Forbidden(_CLOSED)
