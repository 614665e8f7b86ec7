"""The extension as the companion sees it: setting it up, its state, and its way into the dashboard."""

import flask

from readlight.home import Home
from readlight.language import download
from readlight.protocol.messages import NoArguments, SensorState
from readlight.server.access import login_link
from readlight.server.companion import Companion, Link, Sensor, current_companion
from readlight.server.pairing import FIREFOX_FILE, spaced, write_extension
from readlight.store.tokens import issue_pairing_code

blueprint = flask.Blueprint("extension", __name__)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)
    companion.links.append(Link(95, "Set-up", "extension.welcome"))
    companion.sensors.append(Sensor(0, "Browser", "extension.welcome", lambda: _state(companion)))
    companion.add_call("login", NoArguments, lambda *_: {"url": login_link(companion.owner.store, companion.port)})
    if not companion.is_demo and not companion.host:
        # At every start, so that the copy in the browser follows an update or a change of port.
        companion.on_start.append(lambda: write_extension(companion.store, companion.home.extension, companion.port))


def _state(companion: Companion) -> SensorState:
    statuses = [connection.status for connection in companion.connections]
    if not statuses:
        return SensorState("off", "The demo needs none." if companion.is_demo else "No extension is connected.")
    if lost := sum(status.lost_events for status in statuses):
        return SensorState("failed", f"{lost:,} events were lost: the extension's queue filled while it was cut off.")
    if all(status.paused for status in statuses):
        return SensorState("waiting", "Paused. Resume from the toolbar icon.")
    browsers = sorted({connection.browser.capitalize() or "your browser" for connection in companion.connections})
    return SensorState("on", f"Connected to {' and '.join(browsers)}.")


@blueprint.get("/welcome")
def welcome(code: str = "") -> str:
    # The Microsoft Store's Python keeps what it writes to AppData elsewhere. Other programs need the real place.
    home = Home(current_companion().home.folder.resolve())
    return flask.render_template(
        "welcome.html",
        code=code,
        home=home,
        firefox_file=home.extension / FIREFOX_FILE,
        is_firefox="Firefox/" in flask.request.user_agent.string,
        is_multilingual=download.is_installed(),
    )


@blueprint.post("/welcome")
def welcome_with_code() -> str:
    return welcome(spaced(issue_pairing_code(current_companion().store)))


@blueprint.get("/welcome/connection")
def connection() -> str:
    return flask.render_template("welcome_connection.html")
