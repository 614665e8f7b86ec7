"""The camera's switch, its live gaze feed, its page, and the routes by which any page can calibrate it."""

from typing import Annotated
from urllib.parse import urlencode

import flask
from msgspec import Meta, Struct
from werkzeug.wrappers import Response

from readlight.protocol.events import Screen, Time
from readlight.protocol.messages import NoArguments
from readlight.sensors.camera.geometry import CameraPlace, display_of, likely_display
from readlight.sensors.camera.learned import from_json
from readlight.sensors.camera.session import Fraction, ShownDot
from readlight.sensors.camera.use import Target
from readlight.server.access import login_link
from readlight.server.camera import GAZE_TOPIC, Camera
from readlight.server.companion import Companion, Sensor, current_companion, run_hooks
from readlight.server.connection import Connection
from readlight.server.requests import json_body, json_response
from readlight.store.calibrations import all_calibrations, calibration_of, delete_calibration

blueprint = flask.Blueprint("camera", __name__)

# The calibration panel opens by itself at this address.
_CALIBRATE_NOW = "/camera?calibrate"


class Switch(Struct):
    enabled: bool


class Watch(Struct):
    on: bool


class Seating(Struct):
    screen: Screen


class Typing(Seating):
    """A key was pressed with the caret at these fractions of the screen. It is not stored."""

    t_ms: Time
    x: Fraction
    y: Fraction


class CalibrationRun(Seating):
    diagonal_in: Annotated[float, Meta(ge=5, le=100)]
    camera_place: CameraPlace
    dots: Annotated[list[ShownDot], Meta(max_length=25)]
    checks: Annotated[list[ShownDot], Meta(max_length=25)]


def install(companion: Companion) -> None:
    camera = companion.app.extensions["camera"] = Camera(companion)
    companion.app.register_blueprint(blueprint)
    companion.sensors.append(Sensor(10, "Camera", "camera.page", lambda: companion.camera_state))
    companion.on_start.append(camera.start)
    companion.on_stop.append(camera.stop)
    companion.on_status.append(camera.reconsider)
    companion.on_settings.append(camera.settings_changed)
    companion.on_events.append(camera.see_events)
    companion.add_call("camera", Switch, lambda _companion, _connection, switch: camera.switch(switch.enabled))
    companion.add_call("watch_gaze", Watch, _watch_gaze)
    companion.add_call("gaze_quality", NoArguments, lambda *_: camera.quality())
    companion.add_call("open_calibration", NoArguments, _open_calibration)
    companion.add_call("typing", Typing, _see_typing)


def current_camera() -> Camera:
    camera: Camera = flask.current_app.extensions["camera"]
    return camera


def _watch_gaze(_companion: Companion, connection: Connection, watch: Watch) -> None:
    (connection.topics.add if watch.on else connection.topics.discard)(GAZE_TOPIC)


def _open_calibration(companion: Companion, _connection: Connection, _arguments: NoArguments) -> dict[str, str]:
    return {"url": f"{login_link(companion.owner.store, companion.port)}&{urlencode({'next': _CALIBRATE_NOW})}"}


def _see_typing(companion: Companion, _connection: Connection, typing: Typing) -> None:
    t_ms = companion.clock.of_system(typing.t_ms)
    companion.app.extensions["camera"].see_typing(Target(typing.screen, t_ms, typing.x, typing.y))


@blueprint.get("/camera")
def page() -> str:
    known = all_calibrations(current_companion().store)
    return flask.render_template("camera.html", calibrations=known, quality=current_camera().quality())


@blueprint.get("/camera/state")
def state() -> str:
    return flask.render_template("camera_state.html", quality=current_camera().quality())


@blueprint.get("/camera/calibrations")
def calibrations() -> str:
    return flask.render_template("camera_calibrations.html", calibrations=all_calibrations(current_companion().store))


@blueprint.post("/camera")
def switch() -> Response:
    camera, enabled = current_camera(), flask.request.form["enabled"] == "yes"
    camera.switch(enabled)
    return flask.redirect(_CALIBRATE_NOW if enabled and camera.quality().calibrate else flask.url_for(".page"), 303)


@blueprint.post("/camera/calibrations/<int(max=1000000000):calibration_id>/forget")
def forget(calibration_id: int) -> Response:
    delete_calibration(current_companion().store, calibration_id)
    current_camera().reload_calibrations()
    return flask.redirect(flask.url_for(".page"), 303)


@blueprint.post("/api/camera/framing")
def framing() -> Response:
    """`display` is what to offer as the screen's size and the camera's place: the last answer, or else a guess."""
    companion, camera, screen = current_companion(), current_camera(), json_body(Seating).screen
    seen = camera.framing()
    known = calibration_of(companion.store, camera.session.camera, screen) if seen else None
    display = from_json(known.model_json).model.display if known else likely_display(screen)
    offer = {"diagonal_in": round(display.diagonal_in, 1), "camera_place": display.camera_place}
    return json_response({"camera": companion.camera_state, "framing": seen, "display": offer})


@blueprint.post("/api/camera/calibration")
def calibrate() -> Response:
    run = json_body(CalibrationRun)
    display = display_of(run.screen.width_screen_px, run.screen.height_screen_px, run.diagonal_in, run.camera_place)
    companion = current_companion()
    for dot in *run.dots, *run.checks:
        dot.start_ms, dot.end_ms = companion.clock.of_system(dot.start_ms), companion.clock.of_system(dot.end_ms)
    outcome = current_camera().calibrate(run.screen, display, run.dots, run.checks)
    run_hooks(companion.on_calibrated, run.screen, display, outcome)
    return json_response(outcome._asdict())
