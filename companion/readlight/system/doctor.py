"""Checks everything that Readlight depends on, and names the remedy for each fault."""

import hashlib
import http.client
import json
import shutil
import socket
import sys
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Literal

from readlight.assets import extension_folder, model_path
from readlight.errors import ReadlightError
from readlight.home import DEFAULT_PORT, Home
from readlight.language import download
from readlight.networks import REINSTALL
from readlight.server.children.child import Child, Work
from readlight.server.children.wrist_scan import scan
from readlight.server.instance import last_port, running_port
from readlight.settings import load_settings
from readlight.settings.camera import CameraSettings
from readlight.settings.wristband import WristbandSettings
from readlight.store.database import Store
from readlight.store.schema import format_version
from readlight.store.snapshots import integrity_fault
from readlight.store.tokens import temporary_token
from readlight.store.visits import count_pages

_LEAST_FREE_BYTES = 200_000_000
_PROBE = Work(
    "readlight.system.probes:probe",
    crashed=f"It crashed. {REINSTALL}",
    hung="It did not answer in two minutes. Restart the computer and try again.",
    opening_s=120,
    is_noisy=True,
)

Level = Literal["ok", "note", "fault"]
_LEVEL_OF_STATUS: dict[str, Level] = {"on": "ok", "failed": "fault"}


@dataclass(frozen=True)
class Finding:
    """A note is a fault in something that is not in use, or is no fault but worth knowing."""

    level: Level
    message: str


def examine(home: Home) -> Iterator[tuple[str, Finding]]:
    checks: dict[str, Callable[[Home], Finding]] = {
        "Install": _install,
        "Languages": _languages,
        "Database": _database,
        "Companion": _companion,
        "Analysis": _analysis,
        "Extension": _extension,
        "Camera": _camera,
        "Bluetooth": _bluetooth,
    }
    for subject, check in checks.items():
        try:
            yield subject, check(home)
        except ReadlightError as error:
            yield subject, Finding("fault", str(error))


def _install(_home: Home) -> Finding:
    for digest, name in map(str.split, model_path("SHA256SUMS").read_text().splitlines()):
        if hashlib.sha256(model_path(name).read_bytes()).hexdigest() != digest:
            return Finding("fault", f"The model {name} is damaged. {REINSTALL}")
    if not (extension_folder() / "manifest.json").is_file():
        return Finding("fault", f"The extension's files are missing. {REINSTALL}")
    if fault := _probe("language"):
        return Finding("fault", fault)
    return Finding("ok", f"Python {sys.version.split()[0]}; the models are whole and load.")


def _languages(_home: Home) -> Finding:
    if not download.is_installed():
        return Finding("note", f"Only English is matched by meaning, and other languages by words. {download.REMEDY}")
    if fault := _probe("multilingual"):
        return Finding("fault", fault)
    return Finding("ok", f"The multilingual model in {download.model_folder()} loads.")


def _database(home: Home) -> Finding:
    with Store(home.database) as store:
        if fault := integrity_fault(home.database):
            return Finding("fault", f"{home.database} is damaged ({fault}). `readlight restore FILE` replaces it.")
        if (free := shutil.disk_usage(home.folder).free) < _LEAST_FREE_BYTES:
            return Finding("fault", f"Only {free // 10**6} MB are free on the disk of {home.folder}. Free some space.")
        size = f"{home.database.stat().st_size / 10**6:,.1f} MB"
        return Finding(
            "ok", f"{home.database}: sound, format {format_version(store)}, {count_pages(store):,} pages, {size}."
        )


def _companion(home: Home) -> Finding:
    if port := running_port(home):
        _sensors(home)
        return Finding("ok", f"Running on port {port}.")
    port = last_port(home) or DEFAULT_PORT
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError:
        return Finding("fault", f"Another program has port {port}. Choose another: `readlight serve --port N`.")
    return Finding(
        "note", "Not running. Start it with `readlight`, or at every login with `readlight service install`."
    )


def _analysis(home: Home) -> Finding:
    if not running_port(home):
        return Finding("note", "Start the companion, then run this again to see whether its background work succeeds.")
    if (state := _sensors(home).get("Analysis")) is None:
        return Finding("note", "The running companion is of an earlier release. Stop it and start it again.")
    if state["status"] == "failed":
        remedy = "If nothing else here is at fault and it lasts, stop Readlight and run `readlight rebuild`."
        return Finding("fault", f"{state['message']} {remedy}")
    return Finding("ok", state["message"])


def _extension(home: Home) -> Finding:
    if not running_port(home):
        return Finding("note", "Start the companion, then run this again to see whether the extension connects.")
    state = _sensors(home)["Browser"]
    if state["status"] == "off":
        return Finding("fault", "None is connected. Open the browser; `readlight` shows how to load it, under Set-up.")
    return Finding("fault" if state["status"] == "failed" else "ok", state["message"])


def _camera(home: Home) -> Finding:
    if running_port(home) and (state := _sensors(home)["Camera"])["status"] in ("on", "failed"):
        return Finding(_LEVEL_OF_STATUS[state["status"]], state["message"] or "In use.")
    with Store(home.database) as store:
        settings = load_settings(store, CameraSettings)
    # A camera that the user has not switched on is never opened, not even to check it.
    fault = _probe("camera", *([str(settings.device)] if settings.enabled else []))
    if not settings.enabled:
        return Finding("note", f"Off. {fault}") if fault else Finding("ok", "Off, so not opened. Its libraries load.")
    return Finding("fault", fault) if fault else Finding("ok", f"Camera {settings.device} gives pictures.")


def _bluetooth(home: Home) -> Finding:
    with Store(home.database) as store:
        is_wanted = bool(load_settings(store, WristbandSettings).address)
    if is_wanted and running_port(home):
        state = _sensors(home)["Wristband"]
        return Finding(_LEVEL_OF_STATUS.get(state["status"], "note"), state["message"])
    try:
        found = sum(device.advertises_heart_rate for device in scan())
    except ReadlightError as error:
        return Finding("fault", str(error)) if is_wanted else Finding("note", f"No wristband is chosen. {error}")
    return Finding("ok", f"Works. Heart-rate devices in range: {found}.")


def _sensors(home: Home) -> dict[str, dict[str, str]]:
    port = running_port(home)
    with Store(home.database) as store, temporary_token(store) as token:
        try:
            with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=30)) as connection:
                connection.request("GET", "/api/status", headers={"Authorization": f"Bearer {token}"})
                sensors: dict[str, dict[str, str]] = json.load(connection.getresponse())["sensors"]
                return sensors
        except (OSError, ValueError, KeyError, http.client.HTTPException) as error:
            raise ReadlightError(
                f"The companion on port {port} does not answer. Stop it and start it again."
            ) from error


def _probe(*arguments: str) -> str:
    """What went wrong, or an empty string. In a child process, because a native library can crash as it loads."""
    try:
        with Child(_PROBE, *arguments) as child:
            return next(iter(child), "")
    except ReadlightError as error:
        return str(error)
