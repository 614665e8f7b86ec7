"""Lists the Bluetooth devices in range, for the dashboard, the commands and the doctor."""

from readlight.errors import ReadlightError
from readlight.sensors.wrist.reports import Device
from readlight.server.children import works
from readlight.server.children.child import Child


def scan() -> list[Device]:
    """Takes a few seconds. Heart-rate devices come first, and the nearest first among them."""
    with Child(works.WRIST_SCAN) as child:
        return list(child)


def device_called(wanted: str, devices: list[Device]) -> Device:
    """By its address, its name, or a part of its name that fits no other."""
    wanted = wanted.strip().lower()
    exact = [device for device in devices if wanted in (device.address.lower(), device.name.lower())]
    matches = exact or [device for device in devices if wanted in device.name.lower()]
    if len(matches) > 1:
        raise ReadlightError(f"Several devices match. Give one address: {', '.join(d.address for d in matches)}.")
    if not matches:
        raise ReadlightError(f"No device called {wanted!r} is in range. Wear it, and switch on its heart-rate sharing.")
    return matches[0]
