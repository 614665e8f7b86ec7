"""What the wristband's child processes tell their parent, as one JSON object a line."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Literal

import msgspec

from readlight.sensors.wrist.choices import Choice
from readlight.sensors.wrist.importing import ImportReport
from readlight.store.wrist import WristSample

GRACE_S = 3.0


class Device(msgspec.Struct, frozen=True):
    address: str
    name: str
    rssi_dbm: int
    advertises_heart_rate: bool


class Found(msgspec.Struct, tag=True):
    """Heart-rate devices first, and the nearest first among them."""

    devices: list[Device]


class Link(msgspec.Struct, tag=True):
    state: Literal["searching", "connected", "no_contact", "silent"]


class Measured(msgspec.Struct, tag=True):
    samples: list[WristSample]


class Progressed(msgspec.Struct, tag=True):
    fraction: float


class Imported(msgspec.Struct, tag=True):
    report: ImportReport


class Refused(msgspec.Struct, tag=True):
    """An import that naming columns may let through."""

    message: str
    choices: list[Choice]


class Failed(msgspec.Struct, tag=True):
    message: str


Report = Found | Link | Measured | Progressed | Imported | Refused | Failed


def send(report: Report) -> None:
    with suppress(BrokenPipeError):
        sys.stdout.buffer.write(msgspec.json.encode(report) + b"\n")
        sys.stdout.buffer.flush()


def end_with_parent(let_go: Callable[[], object] | None = None) -> None:
    """The parent holds this process's standard input open for as long as it wants it, or lives."""

    def wait() -> None:
        os.read(sys.stdin.fileno(), 1)
        if let_go:
            # Fails if the work has ended by itself in the meantime.
            with suppress(RuntimeError):
                let_go()
            time.sleep(GRACE_S)
        os._exit(0)

    # Ctrl-C reaches every process in the terminal, but ending this one is the parent's job.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()
