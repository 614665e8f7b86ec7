"""Work for child processes that goes wrong in each way. Those that use it need `ENV`."""

import asyncio
import ctypes
import os
import sys
import threading
import time
from pathlib import Path

from readlight.errors import ReadlightError

ENV = {"PYTHONPATH": os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), str(Path(__file__).parents[2])]))}


class ParticularError(ReadlightError):
    def __init__(self, *, cause):
        super().__init__(cause)


def chatter(send, *reports):
    for report in reports:
        os.write(1, b"A native library prints.\n")
        send(report)
    send(sys.stdin.read())


def refuse(send):
    send("first")
    raise ParticularError(cause="Plug it in.")


def crash(_):
    os.write(2, b"Last words.\n")
    os._exit(9)


def fall_silent(send):
    send(os.getpid())
    threading.Event().wait()


def keep_talking(send, count):
    for number in range(count):
        time.sleep(0.05)
        send(number)


def echo(send):
    return send


async def hold_device(send, released):
    try:
        send(os.getpid())
        await asyncio.Event().wait()
    finally:
        released.touch()


def pid(_workspace):
    return os.getpid()


def deadlock(_workspace):
    threading.Event().wait()


def spin(_workspace):
    while True:
        pass


def hold_interpreter(_workspace, _ballast=b""):
    if sys.platform == "win32":
        ctypes.PyDLL("kernel32").Sleep(600_000)
    ctypes.PyDLL(None).sleep(600)


def compute(_workspace, seconds):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        pass
    return os.getpid()


def panic(_workspace):
    raise SystemExit


def hurry(_workspace):
    """Makes the analyst's watch a hundred times quicker, and leaves a long call its room."""
    from readlight.server.children import hangs, lanes

    lanes.BEAT_S, hangs.SHORT = 0.02, hangs.Limits(idle_s=0.6, busy_s=1)


def first_step(workspace):
    """Fails as the file `trouble` in the home says, and succeeds without it."""
    trouble = workspace.home.folder / "trouble"
    if trouble.exists():
        {"raise": lambda _: {}["key"], "crash": crash}[trouble.read_text()](workspace)
    return False
