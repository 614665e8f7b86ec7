#!/usr/bin/env python3
"""Installs Readlight into .venv beside this checkout if need be, then runs `readlight` with the same arguments.

Uses the standard library alone. The network is needed only for the install.
"""

import hashlib
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OLDEST_PYTHON = (3, 11)


def python_in(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def with_pip(python: Path, project: str, *options: str) -> bool:
    pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    return not _fails(*pip, *options, "--editable", project)


def install(environment: Path, extras: str = "", installer: Callable[[Path, str], bool] = with_pip) -> Path:
    """Returns the environment's Python. Does nothing if neither the project's needs nor its place have changed."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Readlight needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    python, stamp = python_in(environment), environment / "readlight-installed"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT) + extras.encode()).hexdigest()
    if python.exists() and stamp.exists() and stamp.read_text() == wanted:
        return python

    print(f"Installing into {environment}. This needs the network once, and takes a few minutes.", file=sys.stderr)
    if not _has_pip(python) and _fails(sys.executable, "-m", "venv", "--clear", str(environment)):
        sys.exit("Could not make a virtual environment. On Debian or Ubuntu: sudo apt install python3-venv")
    if not installer(python, f".{extras}"):
        sys.exit("The install failed, for the reason that pip gave above. Run this again once that is mended.")
    # pip compiles the libraries but not an editable project. Where Python may not cache, every start would.
    subprocess.run([python, "-m", "compileall", "-q", ROOT / "companion/readlight"], capture_output=True)
    stamp.write_text(wanted)
    return python


def _has_pip(python: Path) -> bool:
    """False for an environment that is half made, or whose Python has since been removed."""
    return python.exists() and subprocess.run([python, "-m", "pip", "--version"], capture_output=True).returncode == 0


def _fails(*command: str) -> bool:
    # Standard output is kept for the results of the command that follows.
    return subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr).returncode != 0


def main() -> None:
    command = [str(install(ROOT / ".venv")), "-P", "-m", "readlight", *sys.argv[1:]]
    if os.name == "nt":
        # Windows has no exec that keeps the console waiting.
        sys.exit(subprocess.run(command).returncode)
    os.execv(command[0], command)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
