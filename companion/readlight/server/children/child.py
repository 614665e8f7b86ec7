"""The parent's side. It is written with threads, which are greenlets in the server, so commands can use it too."""

import logging
import math
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

from readlight.errors import UnavailableError
from readlight.server.children.frames import GRACE_S, Ended, frame_of, read_frame

_LONGEST_TICK_S = 1.0
# A process that is stuck in a driver may outlive being killed.
_DYING_S = 5.0

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Work:
    """A kind of child. `crashed` and `hung` are what the user is told, with the remedy."""

    function: str
    crashed: str
    hung: str = ""
    # The longest silences that are not a hang: before the first report, and after it.
    opening_s: float = math.inf
    patience_s: float = math.inf
    # It is a coroutine that must let go of its device, and is given a moment for that.
    lets_go: bool = False
    # Its libraries chatter on standard error, which then reaches the log only after a crash.
    is_noisy: bool = False


def _creation_flags() -> int:
    """Windows opens a window for each child of a program that has no console. In a terminal, they share that."""
    if sys.platform == "win32" and not (sys.stderr and sys.stderr.isatty()):
        return subprocess.CREATE_NO_WINDOW
    return 0


class Child:
    """`with Child(work, *arguments) as child: for report in child: ...`

    Leaving ends the process, which frees its device and its memory even if a driver has hung.
    """

    def __init__(self, work: Work, *arguments: object) -> None:
        self._work = work
        self.silent_s, self._patience_s = 0.0, work.opening_s
        self._has_hung = False
        self._stopped, self._sending = threading.Event(), threading.Lock()
        self._complaints: deque[bytes] = deque(maxlen=20)
        first_frame = frame_of(arguments)
        # -P keeps the working directory, which may hold anything, off the module path.
        command = [sys.executable, "-P", "-m", "readlight.server.children", work.function]
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=pipe if work.is_noisy else None, creationflags=_creation_flags()
        )
        self._overhearing = threading.Thread(target=self._overhear, daemon=True)
        try:
            self._overhearing.start()
            threading.Thread(target=self._watch, daemon=True).start()
            self._write(first_frame)
        except BaseException:
            self.__exit__()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        self._hang_up()
        assert self._process.stdout
        self._process.stdout.close()

    def __iter__(self) -> Iterator[Any]:
        """Until the work returns or `stop` is called. Raises the work's error, or that it crashed or hung."""
        assert self._process.stdout
        while True:
            try:
                report = read_frame(self._process.stdout)
            except EOFError:
                break
            self.silent_s, self._patience_s = 0.0, self._work.patience_s
            if not isinstance(report, Ended):
                yield report
            elif report.error:
                raise report.error
            else:
                return
        if self._has_hung:
            raise UnavailableError(self._work.hung)
        if self.is_wanted:
            self._overhearing.join(_DYING_S)
            complaints = b"".join(self._complaints).decode(errors="replace")
            _log.warning("The process of %s crashed.\n%s", self._work.function, complaints)
            raise UnavailableError(self._work.crashed)

    @property
    def is_wanted(self) -> bool:
        return not self._stopped.is_set()

    def send(self, message: object) -> None:
        """If the child has died, that is told by reading its reports."""
        self._write(frame_of(message))

    def stop(self) -> None:
        """May be called while another thread reads or sends."""
        self._stopped.set()
        try:
            if self._work.lets_go:
                self._hang_up()
                self._wait(GRACE_S)
        finally:
            self._process.kill()
        self._wait(_DYING_S)

    def _write(self, frame: bytes) -> None:
        assert self._process.stdin
        with self._sending:
            try:
                with suppress(OSError, ValueError):
                    self._process.stdin.write(frame)
                    self._process.stdin.flush()
            except BaseException:
                # The greenlet was killed, and nothing could be understood after half a frame.
                self._process.kill()
                raise

    def _hang_up(self) -> None:
        assert self._process.stdin
        with self._sending, suppress(OSError):
            self._process.stdin.close()

    def _wait(self, timeout_s: float) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(timeout_s)

    def _overhear(self) -> None:
        if self._process.stderr:
            with self._process.stderr as lines:
                self._complaints.extend(lines)

    def _watch(self) -> None:
        """Counts its own ticks and not the clock, so that time for which the computer slept is no silence."""
        tick_s = min(_LONGEST_TICK_S, self._work.patience_s / 4)
        while not self._stopped.wait(tick_s):
            self.silent_s += tick_s
            if self.silent_s > self._patience_s:
                self._has_hung = True
                self.stop()
