"""Starts the companion at login: a systemd user unit, a launchd agent, or a script in the Startup folder."""

import os
import plistlib
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

from readlight.errors import ReadlightError
from readlight.home import Home, write_private

_LABEL = "local.readlight"


@dataclass(frozen=True)
class Service:
    """A file, and the commands that make the system take it up and let it go."""

    path: Path
    content: bytes
    start: list[list[str]] = field(default_factory=list)
    stop: list[list[str]] = field(default_factory=list)


def service_for(home: Home, platform: str = sys.platform, python: str = sys.executable) -> Service:
    if platform == "darwin":
        return _launchd(home, python)
    return _startup_script(home, python) if platform == "win32" else _systemd(home, python)


def _systemd(home: Home, python: str) -> Service:
    def quoted(text: str) -> str:
        escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n").replace("%", "%%")
        return f'"{escaped}"'

    unit = f"""[Unit]
Description=Readlight companion

[Service]
Environment={quoted(f"READLIGHT_HOME={home.folder}")}
ExecStart={quoted(python)} -P -m readlight serve
Restart=on-failure
RestartSec=30

[Install]
WantedBy=default.target
"""
    systemctl = ["systemctl", "--user"]
    return Service(
        Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "systemd/user/readlight.service"),
        unit.encode(),
        start=[[*systemctl, "daemon-reload"], [*systemctl, "enable", "--now", "readlight.service"]],
        stop=[[*systemctl, "disable", "--now", "readlight.service"]],
    )


def _launchd(home: Home, python: str) -> Service:
    path = Path.home() / f"Library/LaunchAgents/{_LABEL}.plist"
    agent = {
        "Label": _LABEL,
        "ProgramArguments": [python, "-P", "-m", "readlight", "serve"],
        "EnvironmentVariables": {"READLIGHT_HOME": str(home.folder)},
        "RunAtLoad": True,
        "KeepAlive": {"SuccessfulExit": False},
        "ThrottleInterval": 30,
        "StandardErrorPath": str(home.folder / "service.log"),
    }
    return Service(
        path,
        plistlib.dumps(agent),
        start=[["launchctl", "load", "-w", str(path)]],
        stop=[["launchctl", "unload", "-w", str(path)]],
    )


def _startup_script(home: Home, python: str) -> Service:
    """A batch file would leave a console window open, and a scheduled task needs an administrator."""

    def literal(text: str) -> str:
        return '"' + text.replace('"', '""') + '"'

    folder = Path(os.environ.get("APPDATA") or Path.home() / "AppData/Roaming")
    path = folder / "Microsoft/Windows/Start Menu/Programs/Startup/readlight.vbs"
    lines = [
        'Set shell = CreateObject("WScript.Shell")',
        f'shell.Environment("Process")("READLIGHT_HOME") = {literal(str(home.folder))}',
        f"shell.Run {literal(subprocess.list2cmdline([python, '-P', '-m', 'readlight', 'serve']))}, 0, False",
    ]
    # Windows Script Host reads UTF-16 or the legacy code page, but not UTF-8.
    return Service(path, "\r\n".join([*lines, ""]).encode("utf-16"), start=[["wscript", str(path)]])


def install(service: Service) -> None:
    """If the system will not take it up, the file is left as it was before."""
    earlier = service.path.read_bytes() if service.path.exists() else None
    service.path.parent.mkdir(parents=True, exist_ok=True)
    write_private(service.path, service.content)
    try:
        for command in service.start:
            _run(command)
    except ReadlightError as error:
        if earlier is None:
            service.path.unlink()
        else:
            write_private(service.path, earlier)
        raise ReadlightError(f"{error} Add `readlight serve` to your desktop's start-up programs instead.") from error


def uninstall(service: Service) -> bool:
    if not service.path.exists():
        return False
    for command in service.stop:
        _run(command)
    service.path.unlink()
    return True


def _run(command: list[str]) -> None:
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    except FileNotFoundError:
        raise ReadlightError(f"This computer has no {command[0]}.") from None
    if done.returncode:
        raise ReadlightError(f"`{' '.join(command)}` failed: {done.stderr.strip().rstrip('.')}.")
