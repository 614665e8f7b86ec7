"""Loading OpenCV and mediapipe, which some systems lack."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

from readlight.errors import ReadlightError


@contextmanager
def camera_libraries() -> Iterator[None]:
    """Import the modules that need them, and load their models, inside this."""
    try:
        import cv2

        # Its pool of threads spins for longer than these small pictures take.
        cv2.setNumThreads(1)
        with _without_plotting():
            yield
    except (ImportError, OSError) as error:
        raise ReadlightError(why_not_loaded(error, sys.platform)) from error


@contextmanager
def _without_plotting() -> Iterator[None]:
    """mediapipe imports matplotlib for drawings that are never made here. It is slow to load, and may be absent."""
    names = [] if "matplotlib" in sys.modules else ["matplotlib", "matplotlib.pyplot"]
    sys.modules.update({name: ModuleType(name) for name in names})
    try:
        yield
    finally:
        for name in names:
            del sys.modules[name]


@contextmanager
def native_output_hidden() -> Iterator[None]:
    """mediapipe writes notes on its own workings to standard error, and has no switch for them."""
    sys.stderr.flush()
    visible, hidden = os.dup(2), os.open(os.devnull, os.O_WRONLY)
    os.dup2(hidden, 2)
    try:
        yield
    finally:
        os.dup2(visible, 2)
        os.close(visible)
        os.close(hidden)


def why_not_loaded(error: Exception, platform: str) -> str:
    if isinstance(error, ModuleNotFoundError):
        return (
            f"The camera needs the Python package {error.name}. It exists for Windows and Linux on x86-64 and for "
            "Macs with Apple silicon: on those, install Readlight again."
        )
    if missing := re.search(r"(lib[\w.+-]+): cannot open shared object", str(error)):
        return (
            f"The camera needs the system library {missing[1]}. Run `sudo apt install libgl1 libglib2.0-0 libxcb1`, "
            "or on Fedora `sudo dnf install mesa-libGL glib2 libxcb`."
        )
    if platform == "win32":
        return (
            f"The camera's libraries did not load ({error}). Install Microsoft's Visual C++ Redistributable and, on "
            "Windows N, the Media Feature Pack."
        )
    return f"The camera's libraries did not load ({error}). Install Readlight again."
