"""Linux: a systemd user unit."""

import os
from pathlib import Path

from readlight.service.common import ARGUMENTS, Service, run, written_on_trial

_UNIT = "readlight.service"


class UserUnit(Service):
    @property
    def path(self) -> Path:
        return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "systemd/user", _UNIT)

    @property
    def content(self) -> bytes:
        return f"""[Unit]
Description=Readlight companion

[Service]
Environment={_quoted(f"READLIGHT_HOME={self.home.folder}")}
ExecStart={_quoted(self.python)} {" ".join(ARGUMENTS)}
Restart=on-failure
RestartSec=30

[Install]
WantedBy=default.target
""".encode()

    def is_installed(self) -> bool:
        return self.path.is_file() and self.path.read_bytes() == self.content

    def install(self) -> str:
        with written_on_trial(self.path, self.content):
            run("systemctl", "--user", "daemon-reload")
            run("systemctl", "--user", "enable", "--now", _UNIT)
        return str(self.path)

    def uninstall(self) -> bool:
        if not self.path.exists():
            return False
        run("systemctl", "--user", "disable", "--now", _UNIT)
        self.path.unlink()
        return True


def _quoted(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n").replace("%", "%%")
    return f'"{escaped}"'
