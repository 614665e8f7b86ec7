#!/usr/bin/env python3
"""Installs Readlight into .venv beside this checkout if need be, then runs `readlight` with the same arguments.

Uses the standard library alone. The network is needed only for the install.
"""

# A Python that is too old must get far enough to say so.
from __future__ import annotations

import hashlib
import os
import platform
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
OLDEST_PYTHON = (3, 11)
WORKS_EVERYWHERE = "3.13"


class Computer(NamedTuple):
    """`release` is that of macOS, or of glibc on Linux. `oddity` is a kind of Python that has no wheels."""

    platform: str
    machine: str
    release: str
    python: str
    oddity: str = ""


class Part(NamedTuple):
    """Requirements that are installed together: `whole` with all that they ask for, and `bare` without."""

    name: str
    whole: list[str]
    bare: list[str]


def this_computer() -> Computer:
    release = platform.mac_ver()[0] if sys.platform == "darwin" else platform.libc_ver()[1]
    oddity = "32-bit" if sys.maxsize < 2**32 else "free-threaded" if sysconfig.get_config_var("Py_GIL_DISABLED") else ""
    return Computer(sys.platform, platform.machine(), release, ".".join(platform.python_version_tuple()[:2]), oddity)


def why_unsupported(computer: Computer) -> str:
    """Empty where every dependency has a wheel. Elsewhere pip would compile for minutes, and then fail."""
    systems = _project()["tool"]["readlight"]["systems"]
    for system in systems:
        is_new_enough = _numbers(computer.release) >= _numbers(system.get("release", ""))
        if (system["platform"], system["machine"]) == computer[:2] and is_new_enough:
            oldest, newest = system["pythons"]
            if not computer.oddity and _numbers(oldest) <= _numbers(computer.python) <= _numbers(newest):
                return ""
            this = f"{computer.oddity} Python {computer.python}".strip()
            return (
                f"Some of Readlight's libraries have no build for {this} on {system['name']}. "
                f"An ordinary 64-bit Python {oldest} to {newest} works. {_advice(computer.platform)}"
            )
    names = "".join(f"\n  {system['name']}" for system in systems)
    this = " ".join(filter(None, computer[:3]))
    return (
        f"Some of Readlight's libraries have no build for this system ({this}). "
        f"With Python {WORKS_EVERYWHERE}, these work:{names}"
    )


def _advice(system: str) -> str:
    python = f"py -{WORKS_EVERYWHERE}" if system == "win32" else f"python{WORKS_EVERYWHERE}"
    first = "Run" if system != "win32" and shutil.which(python) else f"With Python {WORKS_EVERYWHERE} installed, run"
    return f"{first}: {python} companion/start.py"


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]


def _project() -> dict[str, Any]:
    import tomllib

    return tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


def parts(is_installed: Callable[[str], bool] = lambda _: False) -> list[Part]:
    """The dependencies in pyproject.toml, in their lighter editions. Only the first part is needed."""
    project = _project()
    choices = project["tool"]["readlight"]
    part_of = {package: name for name, packages in choices["optional-parts"].items() for package in packages}
    found = {name: Part(name, [], []) for name in ["the libraries", *choices["optional-parts"]]}
    for requirement in project["project"]["dependencies"]:
        package = re.split(r"[^\w-]", requirement)[0]
        part = found[part_of.get(package, "the libraries")]
        # Two editions would overwrite each other's files.
        if package in choices["lighter"]["instead"] and not is_installed(package):
            requirement = requirement.replace(package, choices["lighter"]["instead"][package], 1)
        (part.bare if package in choices["lighter"]["without-dependencies"] else part.whole).append(requirement)
    return list(found.values())


def python_in(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def pip_install(python: Path, *arguments: str, **variables: str) -> bool:
    """Takes an older release that has a wheel rather than compile the newest."""
    options = ["--prefer-binary", "--no-compile", "--no-warn-conflicts", "--disable-pip-version-check"]
    return _succeeds(str(python), "-m", "pip", "install", *options, *arguments, **variables)


def part_by_part(python: Path) -> bool:
    needed, *optional = parts(lambda package: _answers(python, "-m", "pip", "show", package))
    steps = iter(range(1, len(optional) + 5))

    def step(doing: str) -> None:
        print(f"\n[{next(steps)}/{len(optional) + 4}] {doing}", file=sys.stderr, flush=True)

    step(f"Installing {needed.name}")
    if not pip_install(python, *needed.whole):
        return False
    left_out = []
    for part in optional:
        step(f"Installing what is needed for {part.name}")
        batches = filter(None, [part.whole, part.bare and ["--no-deps", *part.bare]])
        if not all(pip_install(python, "--only-binary=:all:", *batch) for batch in batches):
            left_out.append(part.name)
    step("Installing Readlight")
    # pip would hide the progress of the model's download, so that is a step of its own.
    if not pip_install(python, "--no-deps", "--editable", ".", READLIGHT_ENGLISH_ONLY="1"):
        return False
    step("Fetching the model for languages other than English, unless it is here or READLIGHT_ENGLISH_ONLY is set")
    is_here = "from readlight.language.download import is_installed; assert is_installed()"
    is_wanted = not (os.environ.get("READLIGHT_ENGLISH_ONLY") or _answers(python, "-P", "-c", is_here))
    if is_wanted and not _succeeds(str(python), "-P", "-m", "readlight", "languages", "install"):
        print("Readlight understands only English until `readlight languages install` succeeds.", file=sys.stderr)
    step("Compiling, for a quick start")
    # The libraries' own tests are half of their modules.
    _answers(python, "-m", "compileall", "-qj0", "-x", r"site-packages.*[/\\](tests?|pip)[/\\]", str(python.parents[1]))
    for name in left_out:
        print(f"All but {name} will work. To try that part again, delete .venv and run this again.", file=sys.stderr)
    return True


def install(environment: Path, installer: Callable[[Path], bool] = part_by_part) -> Path:
    """Returns the environment's Python. Does nothing if neither the project's needs nor its place have changed."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Readlight needs Python 3.11 or later, and this is {sys.version.split()[0]}. {_advice(sys.platform)}")
    python, stamp = python_in(environment), environment / "readlight-installed"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    if python.exists() and stamp.exists() and stamp.read_text() == wanted:
        return python

    # An environment that is half made, or whose Python has since been removed, has no pip.
    is_usable = python.exists() and _answers(python, "-m", "pip", "--version")
    reason = "" if is_usable else why_unsupported(this_computer())
    if reason:
        sys.exit(reason)
    print(f"Installing into {environment}. This needs the network once, and takes a few minutes.", file=sys.stderr)
    if not is_usable and not _succeeds(sys.executable, "-m", "venv", "--clear", str(environment)):
        sys.exit("Could not make a virtual environment. On Debian or Ubuntu: sudo apt install python3-venv")
    if not installer(python):
        sys.exit("The install failed, for the reason that pip gave above. Run this again once that is mended.")
    # Where Python may not cache what it compiles, every start would compile.
    _answers(python, "-m", "compileall", "-q", str(ROOT / "companion/readlight"))
    stamp.write_text(wanted)
    return python


def _answers(python: Path, *arguments: str) -> bool:
    return subprocess.run([python, *arguments], stdin=subprocess.DEVNULL, capture_output=True).returncode == 0


def _succeeds(*command: str, **variables: str) -> bool:
    # Standard output is kept for the results of the command that follows.
    done = subprocess.run(command, cwd=ROOT, env=os.environ | variables, stdin=subprocess.DEVNULL, stdout=sys.stderr)
    return done.returncode == 0


def main() -> None:
    command = [str(install(ROOT / ".venv")), "-P", "-m", "readlight", *sys.argv[1:]]
    if os.name != "nt":
        os.execv(command[0], command)
    # Windows has no exec that keeps the console waiting. Ctrl-C reaches both, and the command must get time to stop.
    running = subprocess.Popen(command)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.exit(running.wait())


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
