"""The wristband's tile and page."""

import flask

from readlight.protocol.messages import SensorState
from readlight.server.companion import Companion, Link, Sensor, current_companion
from readlight.server.wording import moment
from readlight.store.wrist import HEART_RATE, latest_sample

blueprint = flask.Blueprint("wrist", __name__)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)
    companion.links.append(Link(60, "Wristband", "wrist.page"))
    companion.sensors.append(Sensor(20, "Wristband", "wrist.page", _state))


def _state() -> SensorState:
    if latest := latest_sample(current_companion().store, HEART_RATE):
        return SensorState("waiting", f"Last heart rate: {latest.value:.0f} bpm, {moment(latest.t_ms)}.")
    return SensorState("off", "Optional. Import a file of heart rate.")


@blueprint.get("/wrist")
def page() -> str:
    return flask.render_template("wrist.html", state=_state())
