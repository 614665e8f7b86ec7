"""The extension as the companion sees it: its folder, its state, and its way into the dashboard."""

from readlight.protocol.messages import NoArguments, SensorState
from readlight.server.access import login_link
from readlight.server.companion import Companion, Sensor
from readlight.server.pairing import write_extension


def install(companion: Companion) -> None:
    companion.sensors.append(Sensor(0, "Browser", "setup.checklist", lambda: _state(companion)))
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
