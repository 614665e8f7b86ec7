"""Starts the companion at login, in each system's own way."""

import sys

from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.service.common import Service
from readlight.service.launchd import LaunchAgent
from readlight.service.run_key import RunKey
from readlight.service.systemd import UserUnit


def service_for(home: Home, platform: str = sys.platform, python: str = sys.executable) -> Service:
    kinds: dict[str, type[Service]] = {"darwin": LaunchAgent, "win32": RunKey}
    return kinds.get(platform, UserUnit)(home, python)


def start_at_login(home: Home) -> str:
    """Returns where the user can find it."""
    try:
        return service_for(home).install()
    except ReadlightError as error:
        instead = "Add `readlight serve` to your desktop's start-up programs instead."
        raise ReadlightError(f"Could not set Readlight to start at login. {instead} The cause: {error}") from error
