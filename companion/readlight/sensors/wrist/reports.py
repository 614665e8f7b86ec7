"""What the wristband's child processes tell their parent."""

from typing import Literal

import msgspec

from readlight.sensors.wrist.choices import Choice
from readlight.sensors.wrist.importing import ImportReport
from readlight.store.wrist import WristSample


class Device(msgspec.Struct, frozen=True):
    address: str
    name: str
    rssi_dbm: int
    advertises_heart_rate: bool


class Link(msgspec.Struct):
    state: Literal["searching", "connected", "no_contact", "silent"]


class Measured(msgspec.Struct):
    samples: list[WristSample]


class Progressed(msgspec.Struct):
    fraction: float


class Imported(msgspec.Struct):
    report: ImportReport


class Refused(msgspec.Struct):
    """An import that naming columns may let through."""

    message: str
    choices: list[Choice]


class Failed(msgspec.Struct):
    """The link has a fault, and is tried again."""

    message: str
