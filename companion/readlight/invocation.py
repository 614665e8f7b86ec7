"""What to type to run this installation. The README's install does not put `readlight` on the path."""

import re
import shlex
import shutil
import sys
import sysconfig
from functools import cache
from pathlib import Path, PureWindowsPath

from readlight.home import Home, platform_home

_IN_MESSAGE = re.compile(r"(?<=`)readlight(?=[ `])")
_PLAIN_ON_WINDOWS = re.compile(r"[\w.~-]*")


def program(home: Home | None = None) -> str:
    """Works in any folder and in a new terminal. With a `home` that is not the usual one, it names that too."""
    words = list(_installed())
    if home and home.folder.resolve() != platform_home().folder.resolve():
        words += ["--home", str(home.folder.resolve())]
    return windows_line(words) if sys.platform == "win32" else shlex.join(words)


def as_typed(message: str, home: Home | None = None) -> str:
    """Puts `program` in place of the `readlight` that begins a command between backticks."""
    return _IN_MESSAGE.sub(lambda _: program(home), message)


def windows_line(words: list[str]) -> str:
    """For both cmd and PowerShell. PowerShell would only print a line that begins with a quote."""
    path = PureWindowsPath(words[0])
    names = path.parts[1:] if path.anchor else path.parts
    first = path.anchor + "\\".join(name if _PLAIN_ON_WINDOWS.fullmatch(name) else f'"{name}"' for name in names)
    rest = [word if re.fullmatch(r"[\w.~:\\-]+", word) else f'"{word}"' for word in words[1:]]
    return " ".join([first, *rest])


@cache
def _installed() -> tuple[str, ...]:
    script = Path(sysconfig.get_path("scripts"), "readlight.exe" if sys.platform == "win32" else "readlight")
    if not script.is_file():
        return sys.executable, "-P", "-m", "readlight"
    # pipx and uv link to it from a folder that is always on the path. Its own is there only while it is activated.
    found = Path(shutil.which("readlight") or script)
    return ("readlight",) if found.parent != script.parent and found.resolve() == script.resolve() else (str(script),)
