"""Starts one of the wristband's child processes, and reads its reports."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Literal

import msgspec

from readlight.errors import ReadlightError, UnavailableError
from readlight.sensors.wrist.reports import GRACE_S, Device, Failed, Found, Report

_decoder: msgspec.json.Decoder[Report] = msgspec.json.Decoder(Report)

BLUETOOTH_CRASH = (
    "The Bluetooth process stopped. On macOS, allow Bluetooth for your terminal under Privacy & Security in "
    "System Settings."
)


@contextmanager
def reports_of(module: Literal["bluetooth", "import_process"], *arguments: str) -> Iterator[Iterator[Report]]:
    """The process is ended on leaving, which frees its device and its memory even if a driver has hung."""
    command = [sys.executable, "-P", "-m", f"{__package__}.{module}", *arguments]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            yield (_decoder.decode(line) for line in process.stdout or () if line.endswith(b"\n"))
        finally:
            if process.stdin:
                process.stdin.close()
            with suppress(subprocess.TimeoutExpired):
                process.wait(GRACE_S)
            process.kill()


def scan() -> list[Device]:
    """Takes a few seconds. In a child process, as macOS aborts a program that lacks its Bluetooth permission."""
    with reports_of("bluetooth", "scan") as reports:
        report = next(reports, Failed(BLUETOOTH_CRASH))
    if isinstance(report, Found):
        return report.devices
    raise UnavailableError(report.message if isinstance(report, Failed) else BLUETOOTH_CRASH)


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
