"""On Windows, a virtual environment's python.exe only launches the real Python, which dies a moment after it."""

import sys
from contextlib import suppress

import psutil

from tests.support.waiting import wait_for

HAS_LAUNCHER = sys.platform == "win32" and sys.prefix != sys.base_prefix


def launched_by(process):
    for child in process.children() if HAS_LAUNCHER else []:
        if child.cmdline()[1:] == process.cmdline()[1:]:
            return child
    return process


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def kill(popen):
    """Returns once its locks and files are free."""
    if popen.poll() is None:
        with suppress(psutil.NoSuchProcess):
            python = launched_by(psutil.Process(popen.pid))
            python.kill()
            wait_for(lambda: has_ended(python))
    popen.wait(30)
