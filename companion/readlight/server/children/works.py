"""The server's children. Functions are given by name, so that the server does not load their libraries."""

from readlight.server.children.child import Work

ANALYST = Work(
    "readlight.server.children.lanes:open_lanes",
    crashed="Readlight's analysis process stopped. It restarts by itself.",
    hung="Readlight's analysis process hung, and was ended. It restarts by itself.",
    # It has a heartbeat whatever it is doing, which only native code that holds the interpreter can stop.
    opening_s=120,
    patience_s=120,
)

CAMERA = Work(
    "readlight.sensors.camera.watching:watch",
    crashed=(
        "The camera's process crashed. If it does so again, update its driver or choose another camera in Settings."
    ),
    hung="The camera does not answer. Unplug it and plug it in again.",
    opening_s=90,
    patience_s=20,
    is_noisy=True,
)

# macOS aborts a program that lacks its Bluetooth permission.
_BLUETOOTH_CRASHED = (
    "The Bluetooth process stopped. On macOS, allow Bluetooth for your terminal under Privacy & Security in "
    "System Settings."
)
_BLUETOOTH_HUNG = "Bluetooth does not answer. Switch it off and on again."

WRIST_SCAN = Work(
    "readlight.sensors.wrist.bluetooth:scan", _BLUETOOTH_CRASHED, _BLUETOOTH_HUNG, opening_s=120, lets_go=True
)

WRIST_LINK = Work(
    "readlight.sensors.wrist.bluetooth:listen",
    _BLUETOOTH_CRASHED,
    _BLUETOOTH_HUNG,
    opening_s=180,
    patience_s=180,
    lets_go=True,
)

# One large file can take any time between two reports.
WRIST_IMPORT = Work(
    "readlight.sensors.wrist.import_process:run", crashed="The import stopped unexpectedly. Importing again is safe."
)

PDF = Work(
    "readlight.reading.pdf:report_text",
    crashed="This PDF is damaged.",
    hung="This PDF took more than a minute to read.",
    opening_s=60,
)
