"""The child's side: `python -m readlight.server.children MODULE:FUNCTION`.

It ends when its standard input closes, which also happens if the parent is killed.
"""

import os
import pkgutil
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import IO, Any, NoReturn

from readlight.errors import ReadlightError
from readlight.server.children.frames import GRACE_S, Ended, frame_of, portable, read_frame


class _Parent:
    def __init__(self) -> None:
        self._messages, self._reports = _take_pipes()
        self._sending, self._is_ready = threading.Lock(), threading.Event()
        self._take: Callable[[Any], object] = lambda _: None
        self._cancel: Callable[[], object] | None = None

    def serve(self, function: str) -> None:
        try:
            arguments = read_frame(self._messages)
        except EOFError:
            return
        listener = threading.Thread(target=_exit_after, args=[self._listen])
        listener.start()
        try:
            outcome = pkgutil.resolve_name(function)(self.send, *arguments)
            if isinstance(outcome, Coroutine):
                self._await(outcome)
            elif outcome is not None:
                self._take = outcome
                self._is_ready.set()
                listener.join()
        except ReadlightError as error:
            self.send(Ended(portable(error)))
        else:
            self.send(Ended())

    def send(self, report: object) -> None:
        """From any thread. If the parent has gone, the listener is about to end this process."""
        frame = frame_of(report)
        # Windows reports a broken pipe as an invalid argument.
        with self._sending, suppress(OSError):
            self._reports.write(frame)
            self._reports.flush()

    def _listen(self) -> None:
        with suppress(EOFError):
            while True:
                message = read_frame(self._messages)
                self._is_ready.wait()
                self._take(message)
        if self._cancel:
            # Fails if the work has ended by itself in the meantime.
            with suppress(RuntimeError):
                self._cancel()
            time.sleep(GRACE_S)

    def _await(self, work: Coroutine[Any, Any, None]) -> None:
        import asyncio

        async def cancellably() -> None:
            task = asyncio.create_task(work)
            self._cancel = lambda: task.get_loop().call_soon_threadsafe(task.cancel)
            with suppress(asyncio.CancelledError):
                await task

        asyncio.run(cancellably())


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Moves them out of reach of native libraries.

    Some print to standard output. On Windows some peek at standard input as they load, and would wait behind a read.
    """
    messages, reports = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    # A program that was started with no console may have no standard error.
    os.dup2(2 if sys.stderr else nothing, 1)
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        # `dup2` tells Windows itself only in a program that has a console.
        for stream, descriptor in (-10, 0), (-11, 1):
            ctypes.windll.kernel32.SetStdHandle(stream, ctypes.c_void_p(msvcrt.get_osfhandle(descriptor)))
    return messages, reports


def _exit_after(function: Callable[..., None], *arguments: object) -> NoReturn:
    """At once: native code may still run on another thread, and an orderly exit would unload it under its feet."""
    try:
        function(*arguments)
        os._exit(0)
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(1)


if __name__ == "__main__":
    # Ctrl-C reaches every process in the terminal, but ending this one is the parent's job.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _exit_after(_Parent().serve, sys.argv[1])
