"""Holds the camera while it is needed, and for a moment after."""

from collections.abc import Callable
from typing import NamedTuple

import gevent

from readlight.sensors.camera.messages import Observation, Opened
from readlight.server.children import works
from readlight.server.children.supervisor import Supervisor

# Long enough to bridge the step from one page to the next.
LINGER_S = 2.0
_SLOWEST_RETRY_S = 15.0


class Capture(NamedTuple):
    """`source` is a device's index or a video file."""

    source: str
    rate_hz: int


class CameraSupervisor:
    """`failure` lasts until frames come again, so that the remedy can be read after leaving the page."""

    def __init__(self, on_report: Callable[[Opened | Observation], None], on_change: Callable[[], None]) -> None:
        self.delivering = False
        self.failure = ""
        self._on_report, self._on_change = on_report, on_change
        self._supervisor = Supervisor(works.CAMERA, self._take, self._end, slowest_retry_s=_SLOWEST_RETRY_S)
        self._capture: Capture | None = None
        self._release: gevent.Greenlet[..., None] | None = None

    def ask(self, capture: Capture | None, needed: bool) -> None:
        """No capture means switched off, which takes effect at once."""
        if capture != self._capture:
            self._capture, self.failure = capture, ""
        if needed or capture != self._supervisor.wanted:
            self._want(capture if needed else None)
        elif capture and self._release is None:
            self._release = gevent.spawn_later(LINGER_S, self._want, None)

    def run(self) -> None:
        """Until its greenlet is killed."""
        self._supervisor.run()

    def _want(self, capture: Capture | None) -> None:
        if self._release is not None:
            self._release.kill(block=False)
        self._release = None
        self._supervisor.want(capture)

    def _take(self, report: Opened | Observation) -> None:
        self._on_report(report)
        if isinstance(report, Opened):
            self.delivering, self.failure = True, ""
            self._on_change()

    def _end(self, failure: str) -> None:
        self.delivering = False
        if failure:
            self.failure = f"{failure} Reading is still recorded, and Readlight keeps trying."
        self._on_change()
