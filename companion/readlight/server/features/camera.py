"""The camera's switch and its tile on the overview."""

from msgspec import Struct

from readlight.server.camera import Camera
from readlight.server.companion import Companion, Sensor


class Switch(Struct):
    enabled: bool


def install(companion: Companion) -> None:
    camera = Camera(companion)
    companion.on_start.append(camera.start)
    companion.on_stop.append(camera.stop)
    companion.on_status.append(camera.reconsider)
    companion.on_settings.append(camera.settings_changed)
    companion.add_call("camera", Switch, lambda _companion, _connection, switch: camera.switch(switch.enabled))
    companion.sensors.append(Sensor(10, "Camera", "settings.form", lambda: companion.camera_state))
