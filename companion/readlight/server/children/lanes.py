"""The analyst's side: runs the server's calls on three threads, and watches them from a fourth."""

import faulthandler
import logging
import sys
import threading
import time
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any, Literal, NamedTuple, get_args

from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.server.children.frames import portable
from readlight.server.children.hangs import Running, count_beat
from readlight.workspace import Workspace

# Ranking has a lane to itself, because whatever else a person waits on may have to wait for the database in turn.
Lane = Literal["ranking", "quick", "slow"]

BEAT_S = 2.0
# A thread that has let go of the interpreter, as it does for every query, waits this long to get it back from a busy
# one. At Python's 5 ms, background work would stretch a search to seconds.
_SWITCH_S = 0.0002

_log = logging.getLogger(__name__)


class Heartbeat(NamedTuple):
    """`longest_s` is the age of the oldest call that is running."""

    longest_s: float
    has_hung: bool


def open_lanes(send: Callable[[object], None], home: Home) -> Callable[[Any], None]:
    """Takes `(lane, number, is_long, function, args, kwargs)`, and answers `(number, value, error)`."""
    sys.setswitchinterval(_SWITCH_S)
    return _Lanes(send, Workspace(home)).take


class _Lanes:
    def __init__(self, send: Callable[[object], None], workspace: Workspace) -> None:
        self._send, self._workspace = send, workspace
        self._queues: dict[Lane, SimpleQueue[Any]] = {lane: SimpleQueue() for lane in get_args(Lane)}
        self._running: set[Running] = set()
        # A call came or went during this beat.
        self._had_activity = False
        for calls in self._queues.values():
            threading.Thread(target=self._work, args=[calls], daemon=True).start()
        threading.Thread(target=self._watch, daemon=True).start()

    def take(self, call: Any) -> None:
        self._had_activity = True
        self._queues[call[0]].put(call[1:])

    def _work(self, calls: SimpleQueue[Any]) -> None:
        while True:
            self._answer(*calls.get())

    def _answer(self, number: int, is_long: bool, function: Callable[..., object], args: Any, kwargs: Any) -> None:
        self._running.add(running := Running(is_long))
        try:
            self._send((number, function(self._workspace, *args, **kwargs), None))
        except ReadlightError as error:
            self._send((number, None, portable(error)))
        # A panic in a library written in Rust is no Exception, and must not end the lane either.
        except BaseException as error:
            _log.exception("A call failed in the analyst")
            self._send((number, None, RuntimeError(f"The analysis failed with {type(error).__name__}.")))
        finally:
            self._running.remove(running)
            self._had_activity = True

    def _watch(self) -> None:
        """Counts beats and not the clock, so that time for which the computer slept is not held against a call."""
        used_s = _others_cpu_s()
        while True:
            time.sleep(BEAT_S)
            before_s, used_s, calls = used_s, _others_cpu_s(), self._running.copy()
            others_ran, self._had_activity = self._had_activity, False
            if has_hung := count_beat(calls, BEAT_S, used_s - before_s, others_ran=others_ran):
                _log.error("A call hung in the analyst")
                if sys.stderr:
                    faulthandler.dump_traceback()
            self._send(Heartbeat(max((call.age_s for call in calls), default=0.0), has_hung))


def _others_cpu_s() -> float:
    return time.process_time() - time.thread_time()
