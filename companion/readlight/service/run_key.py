"""Windows: a value in the user's Run key. A scheduled task would need an administrator.

reg.exe writes it, because what the Microsoft Store's Python writes to the registry stays private to that Python.
"""

import os
import subprocess
import sys
from pathlib import Path

from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.service.common import ARGUMENTS, Service, run, succeeds

KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Run"
NAME = "Readlight"
# Windows ignores a longer one.
_LONGEST_COMMAND = 260
_CREATE_NO_WINDOW = 0x08000000


class RunKey(Service):
    @property
    def command(self) -> str:
        """python.exe would open a console window at every login."""
        windowless = str(Path(self.python).with_name("pythonw.exe"))
        return subprocess.list2cmdline([windowless, *ARGUMENTS, "--home", str(self.home.folder)])

    def is_installed(self) -> bool:
        """Only whether there is a value: reg.exe prints its text in the console's code page."""
        return succeeds("reg", "query", KEY, "/v", NAME)

    def install(self) -> str:
        if len(self.command) > _LONGEST_COMMAND:
            raise ReadlightError(
                f"Windows starts no command of more than {_LONGEST_COMMAND} characters at login, and this one has "
                f"{len(self.command)}. Move Readlight, or its home, to a shorter path."
            )
        run("reg", "add", KEY, "/v", NAME, "/t", "REG_SZ", "/d", self.command, "/f")
        _earlier_launcher().unlink(missing_ok=True)
        start_hidden(self.home, self.python)
        return "Settings > Apps > Startup, where it is listed as Python"

    def uninstall(self) -> bool:
        had_launcher = _earlier_launcher().exists()
        _earlier_launcher().unlink(missing_ok=True)
        if not self.is_installed():
            return had_launcher
        run("reg", "delete", KEY, "/v", NAME, "/f")
        return True


def start_hidden(home: Home, python: str = sys.executable) -> None:
    """With a console that has no window, which its own children share, and with a log in place of a terminal."""
    with home.log.open("ab") as log:
        subprocess.Popen(
            [Path(python).with_name("python.exe"), *ARGUMENTS, "--home", home.folder],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            cwd=Path.home(),
            creationflags=_CREATE_NO_WINDOW,
        )


def _earlier_launcher() -> Path:
    """Earlier releases used VBScript, which Windows is retiring."""
    folder = Path(os.environ.get("APPDATA") or Path.home() / "AppData/Roaming")
    return folder / "Microsoft/Windows/Start Menu/Programs/Startup/readlight.vbs"
