"""Starts the companion at login, in each system's own way."""

import sys

from readlight.home import Home
from readlight.system.service.common import Service
from readlight.system.service.launchd import LaunchAgent
from readlight.system.service.run_key import RunKey
from readlight.system.service.systemd import UserUnit


def service_for(home: Home, platform: str = sys.platform, python: str = sys.executable) -> Service:
    kinds: dict[str, type[Service]] = {"darwin": LaunchAgent, "win32": RunKey}
    return kinds.get(platform, UserUnit)(home, python)
