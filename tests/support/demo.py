"""The demo takes many seconds to make, so the workers of one run share it."""

import os
import re
import shutil
import subprocess
from contextlib import contextmanager

from filelock import FileLock

from readlight.home import Home
from tests.support.command import READLIGHT, readlight
from tests.support.waiting import wait_for


def made_once(tmp_path_factory, name, make):
    """A folder that `make` has filled, in this worker or another. It is only to be read."""
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / name
    with FileLock(folder.with_suffix(".lock")):
        if not (made := folder.with_suffix(".made")).exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            make(folder)
            made.touch()
    return folder


def copy_demo(tmp_path_factory, home):
    """Leaves `home` as `readlight demo` does, and returns what that printed."""
    folder = made_once(tmp_path_factory, "demo", _run_demo)
    shutil.copytree(folder / "home", home.folder, dirs_exist_ok=True)
    return (folder / "printed.txt").read_text(encoding="utf-8")


@contextmanager
def serving_demo(home):
    """Runs `readlight demo`, and gives the link that it would open."""
    log = home.folder.with_suffix(".log")
    # `webbrowser` takes the program that BROWSER names, and this one succeeds without opening anything.
    env = os.environ | {"BROWSER": "true", "READLIGHT_HOME": str(home.folder)}
    with log.open("wb") as output:
        process = subprocess.Popen([*READLIGHT, "demo"], env=env, stdout=output, stderr=output)
    try:
        yield wait_for(lambda: re.search(r"(http://\S+/login\S+)\s", log.read_text(encoding="utf-8")))[1]
    finally:
        readlight(home, "stop")
        process.wait(60)
    assert "Traceback" not in log.read_text(encoding="utf-8")


def _run_demo(folder):
    printed = readlight(Home(folder / "home").create(), "demo", "--no-serve").stdout
    (folder / "printed.txt").write_text(printed, encoding="utf-8")
