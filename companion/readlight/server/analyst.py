"""The server's handle on the analyst: the child process that holds the models and does all slow work.

A process, not a thread, so that it never holds up the socket, a native crash costs one call, and all of its memory
goes back to the system when it has been idle for a while.
"""

import contextlib
import itertools
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec, TypeVar

import gevent
from gevent.event import AsyncResult, Event
from gevent.lock import Semaphore

from readlight.errors import UnavailableError
from readlight.home import Home
from readlight.server.analyst_process import Lane, read_frame, write_frame
from readlight.workspace import Workspace

IDLE_S = 600.0
# So that a script which searches without pause does not stop all else.
_LONGEST_YIELD_S = 1.0

P = ParamSpec("P")
T = TypeVar("T")


class _Child:
    def __init__(self, home: Home) -> None:
        # -P keeps the working directory, which may hold anything, off the module path.
        command = [sys.executable, "-P", "-m", "readlight.server.analyst_process", str(home.folder)]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.waiting: dict[int, AsyncResult[Any]] = {}
        self.alive = True
        self._reader = gevent.spawn(self._read_answers)

    def _read_answers(self) -> None:
        assert self.process.stdout
        try:
            with self.process.stdout as answers, contextlib.suppress(EOFError):
                while True:
                    number, value, error = read_frame(answers)
                    if error is None:
                        self.waiting.pop(number).set(value)
                    else:
                        self.waiting.pop(number).set_exception(error)
        finally:
            self.stop()
            for answer in self.waiting.values():
                answer.set_exception(UnavailableError("Readlight's analysis process stopped. It restarts by itself."))

    def stop(self) -> None:
        """Safe at any moment: all that the analyst writes is in transactions."""
        self.alive = False
        self.process.kill()
        self.process.wait()


class Analyst:
    """Runs `function(workspace, ...)` in the child, and waits without blocking other greenlets.

    The function must be defined at the top of a module, and its arguments and result must survive pickling.
    """

    def __init__(self, home: Home) -> None:
        self._home = home
        self._child: _Child | None = None
        self._numbers = itertools.count()
        self._sending = Semaphore()
        self._last_used = 0.0
        self._closed = False
        self._rankings = 0
        self._unhurried = Event()
        self._unhurried.set()

    @property
    def running(self) -> bool:
        return self._child is not None and self._child.alive

    def call(self, function: Callable[Concatenate[Workspace, P], T], *args: P.args, **kwargs: P.kwargs) -> T:
        """For what a person is waiting on."""
        result: T = self._run("quick", function, args, kwargs)
        return result

    def call_ranking(self, function: Callable[Concatenate[Workspace, P], T], *args: P.args, **kwargs: P.kwargs) -> T:
        """For what a result page is waiting on, which only reads. No background work begins meanwhile."""
        self._rankings += 1
        self._unhurried.clear()
        try:
            result: T = self._run("ranking", function, args, kwargs)
            return result
        finally:
            self._rankings -= 1
            if not self._rankings:
                self._unhurried.set()

    def call_slow(self, function: Callable[Concatenate[Workspace, P], T], *args: P.args, **kwargs: P.kwargs) -> T:
        """For background work, which runs beside the quick calls, one piece at a time."""
        self._unhurried.wait(_LONGEST_YIELD_S)
        result: T = self._run("slow", function, args, kwargs)
        return result

    def stop(self) -> None:
        if self._child:
            self._child.stop()

    def close(self) -> None:
        """Stops it for good. A late call would otherwise make an erased home again."""
        self._closed = True
        self.stop()
        # A call may have been starting another child.
        with self._sending:
            self.stop()

    def _run(self, lane: Lane, function: object, args: object, kwargs: object) -> Any:
        number = next(self._numbers)
        answer: AsyncResult[Any] = AsyncResult()
        with self._sending:
            if self._closed:
                raise UnavailableError("The study session has ended.")
            if self._child is None or not self._child.alive:
                self._child = _Child(self._home)
                gevent.spawn(self._stop_when_idle, self._child)
            child = self._child
            assert child.process.stdin
            child.waiting[number] = answer
            # If the child has just died, its reader fails this call.
            with contextlib.suppress(OSError):
                write_frame(child.process.stdin, (number, lane, function, args, kwargs))
        try:
            return answer.get()
        finally:
            self._last_used = time.monotonic()

    def _stop_when_idle(self, child: _Child) -> None:
        while child.alive:
            gevent.sleep(IDLE_S / 10)
            if not child.waiting and time.monotonic() - self._last_used > IDLE_S:
                child.stop()
