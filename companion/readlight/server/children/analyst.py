"""The server's handle on the analyst: the child process that holds the models and does all slow work.

A process, not a thread, so that it never holds up the socket, a native crash costs one call, and all of its memory
goes back to the system when it has been idle for a while.
"""

import itertools
import logging
import time
from collections.abc import Callable
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar

import gevent
from gevent.event import AsyncResult, Event
from gevent.lock import Semaphore

from readlight.clock import now_ms
from readlight.errors import CannotRankError, ReadlightError, UnavailableError
from readlight.home import Home
from readlight.server.children import works
from readlight.server.children.child import Child
from readlight.server.children.lanes import Heartbeat, Lane
from readlight.workspace import Workspace

IDLE_S = 600.0
# So that a script which searches without pause does not stop all else.
_LONGEST_YIELD_S = 1.0

P = ParamSpec("P")
T = TypeVar("T")

_log = logging.getLogger(__name__)


class Loss(NamedTuple):
    """The process crashed or hung."""

    t_ms: int
    message: str


class Analyst:
    """Runs `function(workspace, ...)` in the child, and waits without blocking other greenlets.

    The function must be defined at the top of a module, and its arguments and result must survive pickling.
    """

    def __init__(self, home: Home) -> None:
        self.last_loss: Loss | None = None
        # It has answered nothing since that loss.
        self.is_down = False
        # Why the latest ranking failed, if it did.
        self.ranking_fault = ""
        # Why no ranking can run at all. A call that needs no model says nothing of that, so it outlasts a success.
        self.obstacle = ""
        self.on_obstacle: Callable[[], object] = lambda: None
        self._home = home
        self._child: Child | None = None
        self._waiting: dict[int, AsyncResult[Any]] = {}
        self._longest_s = 0.0
        self._numbers = itertools.count()
        self._sending = Semaphore()
        self._last_used = 0.0
        self._closed = False
        self._rankings = 0
        self._unhurried = Event()
        self._unhurried.set()

    @property
    def running(self) -> bool:
        return self._child is not None and self._child.is_wanted

    @property
    def busy_s(self) -> float:
        """For how long one call has been running, or the process has had no heartbeat."""
        return self._longest_s + self._child.silent_s if self._child and self.running else 0.0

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
        except (ReadlightError, RuntimeError) as error:
            self.ranking_fault = str(error)
            raise
        else:
            self.ranking_fault = ""
            return result
        finally:
            self._rankings -= 1
            if not self._rankings:
                self._unhurried.set()

    def call_slow(self, function: Callable[Concatenate[Workspace, P], T], *args: P.args, **kwargs: P.kwargs) -> T:
        """For work that may take any time. It runs beside the quick calls, one piece at a time."""
        self._unhurried.wait(_LONGEST_YIELD_S)
        result: T = self._run("slow", function, args, kwargs, is_long=True)
        return result

    def call_step(self, step: Callable[[Workspace], T]) -> T:
        """For one short piece of background work, which takes its turn among the slow calls."""
        self._unhurried.wait(_LONGEST_YIELD_S)
        result: T = self._run("slow", step, (), {})
        return result

    def stop(self) -> None:
        """Safe at any moment: all that the analyst writes is in transactions."""
        if self._child:
            self._child.stop()

    def close(self) -> None:
        """Stops it for good. A late call would otherwise make an erased home again."""
        self._closed = True
        self.stop()
        # A call may have been starting another child.
        with self._sending:
            self.stop()

    def _run(self, lane: Lane, function: object, args: object, kwargs: object, *, is_long: bool = False) -> Any:
        number = next(self._numbers)
        answer: AsyncResult[Any] = AsyncResult()
        with self._sending:
            if self._closed:
                raise UnavailableError("The study session has ended.")
            child = self._child if self._child and self.running else self._start()
            waiting = self._waiting
            waiting[number] = answer
            try:
                # If the child has just died, its reader fails this call.
                child.send((lane, number, is_long, function, args, kwargs))
            except BaseException:
                del waiting[number]
                raise
        return answer.get()

    def _start(self) -> Child:
        self._child = Child(works.ANALYST, self._home)
        self._waiting, self._longest_s, self._last_used = {}, 0.0, time.monotonic()
        gevent.spawn(self._listen, self._child, self._waiting)
        return self._child

    def _listen(self, child: Child, waiting: "dict[int, AsyncResult[Any]]") -> None:
        reason = works.ANALYST.crashed
        try:
            with child:
                for report in child:
                    if isinstance(report, Heartbeat):
                        self._take_heartbeat(child, report)
                    else:
                        self._take_answer(waiting.pop(report[0], AsyncResult()), *report[1:])
        except ReadlightError as error:
            reason = str(error)
            _log.warning("%s", reason)
            self.last_loss, self.is_down = Loss(now_ms(), reason), True
        finally:
            for answer in waiting.values():
                answer.set_exception(UnavailableError(reason))

    def _take_heartbeat(self, child: Child, heartbeat: Heartbeat) -> None:
        self._longest_s = heartbeat.longest_s
        if heartbeat.has_hung:
            raise UnavailableError(works.ANALYST.hung)
        if not self._waiting and time.monotonic() - self._last_used > IDLE_S:
            child.stop()

    def _take_answer(self, answer: "AsyncResult[Any]", value: object, error: Exception | None) -> None:
        self._last_used, self.is_down = time.monotonic(), False
        if isinstance(error, CannotRankError) and not self.obstacle:
            self.obstacle = str(error)
            self.on_obstacle()
        if error is None:
            answer.set(value)
        else:
            answer.set_exception(error)
