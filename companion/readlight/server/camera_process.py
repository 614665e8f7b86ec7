"""Keeps the camera's process running while it is wanted, and only then.

The process is ended rather than told to let go: that frees the device and the memory even if a driver has hung.
"""

import logging
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import gevent
import msgspec
from gevent.event import Event
from gevent.queue import Empty, Queue

from readlight.errors import ReadlightError
from readlight.sensors.camera.messages import Failed, Observation, Opened, Report

# Long enough to bridge the step from one page to the next.
LINGER_S = 2.0
_FIRST_RETRY_S, _SLOWEST_RETRY_S = 1.0, 15.0
_OPENING_PATIENCE_S, _FRAME_PATIENCE_S = 90.0, 20.0
_TICK_S = 0.25

_log = logging.getLogger(__name__)
_decoder: msgspec.json.Decoder[Report] = msgspec.json.Decoder(Report)


class Capture(NamedTuple):
    """`source` is a device's index or a video file."""

    source: str
    rate_hz: int


class _Child:
    def __init__(self, capture: Capture) -> None:
        command = [sys.executable, "-P", "-m", "readlight.sensors.camera.child", capture.source, str(capture.rate_hz)]
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe)
        self._lines: Queue[bytes] = Queue()
        self._complaints: deque[bytes] = deque(maxlen=20)
        self._readers = [gevent.spawn(self._read_reports), gevent.spawn(self._read_complaints)]
        self._deadline = time.monotonic() + _OPENING_PATIENCE_S

    def _read_reports(self) -> None:
        for line in self._process.stdout or ():
            self._lines.put(line)
        self._lines.put(b"")

    def _read_complaints(self) -> None:
        self._complaints.extend(self._process.stderr or ())

    def next_report(self) -> Opened | Observation | None:
        """None if there is no news for a moment. Raises ReadlightError once there will be no more."""
        try:
            line = self._lines.get(timeout=_TICK_S)
        except Empty:
            if time.monotonic() < self._deadline:
                return None
            raise ReadlightError("The camera does not answer. Unplug it and plug it in again.") from None
        if not line.endswith(b"\n"):
            gevent.joinall(self._readers, timeout=2)
            _log.warning("The camera's process ended:\n%s", b"".join(self._complaints).decode(errors="replace"))
            raise ReadlightError(
                "The camera's process crashed. If that keeps happening, choose another camera in Settings or update "
                "its driver."
            )
        self._deadline = time.monotonic() + _FRAME_PATIENCE_S
        if isinstance(report := _decoder.decode(line), Failed):
            raise ReadlightError(report.message)
        return report

    def close(self) -> None:
        self._process.kill()
        gevent.killall(self._readers)
        # Closes the pipes and waits for the end.
        self._process.__exit__(None, None, None)


class CameraSupervisor:
    """`failure` lasts until frames come again, so that the cure can be read after leaving the page."""

    def __init__(self, on_report: Callable[[Opened | Observation], None], on_change: Callable[[], None]) -> None:
        self.delivering = False
        self.failure = ""
        self._on_report, self._on_change = on_report, on_change
        self._capture: Capture | None = None
        self._needed = False
        self._release_at = 0.0
        self._retry_s = _FIRST_RETRY_S
        self._news = Event()

    def ask(self, capture: Capture | None, needed: bool) -> None:
        """No capture means switched off, which takes effect at once."""
        if self._needed and not needed:
            self._release_at = time.monotonic() + LINGER_S
        if capture != self._capture:
            self.failure, self._retry_s = "", _FIRST_RETRY_S
        if (capture, needed) != (self._capture, self._needed):
            self._capture, self._needed = capture, needed
            self._news.set()

    def run(self) -> None:
        """Until its greenlet is killed."""
        while True:
            self._news.clear()
            if self._capture is None or not self._needed:
                self._news.wait()
                continue
            try:
                self._hold(self._capture)
            except (ReadlightError, OSError) as error:
                self.failure = f"{error} Reading is still recorded, and Readlight keeps trying."
                self._news.clear()
                self._on_change()
                self._news.wait(self._retry_s)
                self._retry_s = min(2 * self._retry_s, _SLOWEST_RETRY_S)
            else:
                self._on_change()

    def _hold(self, capture: Capture) -> None:
        child, began = _Child(capture), time.monotonic()
        try:
            while self._capture == capture and (self._needed or time.monotonic() < self._release_at):
                if report := child.next_report():
                    self._on_report(report)
                if isinstance(report, Opened):
                    self.delivering, self.failure = True, ""
                    self._on_change()
        finally:
            if self.delivering and time.monotonic() - began > _SLOWEST_RETRY_S:
                self._retry_s = _FIRST_RETRY_S
            child.close()
            self.delivering = False
