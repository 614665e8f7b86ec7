"""Keeps a sensor's process running while it is wanted, and only then."""

import time
from collections.abc import Callable
from typing import Any

import gevent
from gevent.event import Event

from readlight.errors import ReadlightError
from readlight.server.children.child import Child, Work

FIRST_RETRY_S = 1.0

Arguments = tuple[object, ...]


class Supervisor:
    """`on_end` gets the reason whenever the process has gone, or an empty string if it was no longer wanted."""

    def __init__(
        self,
        work: Work,
        on_report: Callable[[Any], object],
        on_end: Callable[[str], object],
        *,
        slowest_retry_s: float,
    ) -> None:
        self.wanted: Arguments | None = None
        self._work, self._on_report, self._on_end = work, on_report, on_end
        self._slowest_retry_s = slowest_retry_s
        self._news = Event()

    def want(self, arguments: Arguments | None) -> None:
        """The work's arguments, or None for no process. No report of the one before is passed on after a change."""
        if arguments != self.wanted:
            self.wanted = arguments
            self._news.set()

    def run(self) -> None:
        """Until its greenlet is killed."""
        retry_s = FIRST_RETRY_S
        while True:
            self._news.clear()
            if self.wanted is None:
                self._news.wait()
                continue
            began = time.monotonic()
            failure = self._hold(self.wanted)
            self._on_end("" if self._news.is_set() else failure)
            if time.monotonic() - began > self._slowest_retry_s:
                retry_s = FIRST_RETRY_S
            retry_s = FIRST_RETRY_S if self._news.wait(retry_s) else min(2 * retry_s, self._slowest_retry_s)

    def _hold(self, arguments: Arguments) -> str:
        try:
            with Child(self._work, *arguments) as child:
                stopper = gevent.spawn(self._stop_on_news, child)
                try:
                    for report in child:
                        if not self._news.is_set():
                            self._on_report(report)
                finally:
                    stopper.kill()
        except (ReadlightError, OSError) as error:
            return str(error)
        return self._work.crashed

    def _stop_on_news(self, child: Child) -> None:
        self._news.wait()
        child.stop()
