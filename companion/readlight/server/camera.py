"""Decides when the camera is needed, and passes on what it sees: to the store, to the gaze dot, and to calibration."""

import logging
from collections import OrderedDict

import gevent

from readlight.errors import ReadlightError, UnavailableError
from readlight.protocol.events import AnyEvent, Clicked, Screen, WindowPlaced
from readlight.protocol.messages import SensorState
from readlight.sensors.camera.clicks import place_on_screen
from readlight.sensors.camera.framing import Framing, framing_of
from readlight.sensors.camera.messages import Observation, Opened
from readlight.sensors.camera.session import CameraSession
from readlight.server.children.camera import CameraSupervisor, Capture
from readlight.server.companion import Companion, run_hooks
from readlight.settings import Section, load_settings
from readlight.settings.camera import CameraSettings
from readlight.store.gaze import GazeSample, add_gaze

GAZE_TOPIC = "gaze"

_STORE_EVERY_MS = 1_000
_RESTING_FACE_EVERY_MS = 60_000
# The calibration page asks several times a second, so a closed tab lets the camera go without saying so.
_FRAMING_LEASE_S = 2.0
_WINDOWS_REMEMBERED = 64

_log = logging.getLogger(__name__)


class Camera:
    def __init__(self, companion: Companion) -> None:
        self._companion = companion
        self._settings = load_settings(companion.store, CameraSettings)
        self._supervisor = CameraSupervisor(lambda report: run_hooks([self._receive], report), self._announce)
        self._supervising = gevent.Greenlet(self._supervisor.run)
        self._session: CameraSession | None = None
        # Of the recorded page that is in front, if any.
        self._screen: Screen | None = None
        self._lease: gevent.Greenlet[[], None] | None = None
        self._framing: Framing | None = None
        self._windows: OrderedDict[str, WindowPlaced] = OrderedDict()
        self._unstored: list[GazeSample] = []
        self._rest_saved_ms = 0
        # `--camera` decides for this run, until the switch is next used.
        source = companion.camera_source
        companion.camera_enabled = self._settings.enabled if source is None else source != "off"

    def start(self) -> None:
        self._supervising.start()
        self.reconsider()

    def stop(self) -> None:
        self._supervising.kill()
        self._store()

    def switch(self, enabled: bool) -> None:
        self._companion.camera_enabled = enabled
        self._companion.change_settings(CameraSettings, enabled=enabled)

    def settings_changed(self, before: Section, after: Section) -> None:
        if isinstance(before, CameraSettings) and isinstance(after, CameraSettings):
            self._settings = after
            if before.enabled != after.enabled:
                self._companion.camera_enabled = after.enabled
            self.reconsider()

    def reconsider(self) -> None:
        companion = self._companion
        statuses = [connection.status for connection in companion.connections]
        self._screen = next((s.screen for s in statuses if s.reading and s.screen and not s.paused), None)
        source = None if companion.camera_source == "off" else companion.camera_source
        capture = Capture(source or str(self._settings.device), self._settings.rate_hz)
        self._supervisor.ask(capture if companion.camera_enabled else None, self._needed)
        self._announce()

    def framing(self) -> Framing | None:
        """How the person sits. Asking holds the camera for a moment, and stores nothing."""
        if self._lease is not None:
            self._lease.kill(block=False)
        self._lease = gevent.spawn_later(_FRAMING_LEASE_S, self._end_lease)
        self.reconsider()
        return self._framing if self._supervisor.delivering else None

    @property
    def session(self) -> CameraSession:
        if self._session is None:
            raise UnavailableError("The camera has not seen anything yet. Switch it on, and try again.")
        return self._session

    def reload_calibrations(self) -> None:
        if self._session:
            self._session.reload()

    def see_events(self, visit: str, events: list[AnyEvent]) -> None:
        learner = self._session if self._settings.learn_from_clicks else None
        for event in events:
            if isinstance(event, WindowPlaced):
                self._windows[visit] = event
                self._windows.move_to_end(visit)
                if len(self._windows) > _WINDOWS_REMEMBERED:
                    self._windows.popitem(last=False)
            elif isinstance(event, Clicked) and learner and (window := self._windows.get(visit)):
                learner.click(window.screen, event.t_ms, *place_on_screen(event, window))

    @property
    def _needed(self) -> bool:
        return self._screen is not None or self._lease is not None

    def _end_lease(self) -> None:
        self._lease = None
        self.reconsider()

    def _announce(self) -> None:
        if self._screen is None or not self._supervisor.delivering:
            self._store()
        if (state := self._state()) != self._companion.camera_state:
            self._companion.camera_state = state
            self._companion.publish_state()

    def _state(self) -> SensorState:
        if not self._companion.camera_enabled:
            return SensorState("off", "Switch it on to follow your gaze. No picture is ever kept.")
        if self._supervisor.delivering:
            return SensorState("on", "Following your gaze and expression. No picture is kept.")
        if self._supervisor.failure:
            return SensorState("failed", self._supervisor.failure)
        if self._needed:
            return SensorState("starting", "Opening the camera.")
        return SensorState("waiting", "Released until a recorded page is in front.")

    def _receive(self, report: Opened | Observation) -> None:
        if isinstance(report, Opened):
            self._framing = None
            self._ensure_session(report.camera)
            return
        report.t_ms = self._companion.clock.of_system(report.t_ms)
        self.session.remember(report)
        # A frame that was only tracked has no outline of its own.
        if report.outline or not report.faces:
            self._framing = framing_of(report)
        if self._screen and self._companion.camera_enabled:
            self._record(self._screen, self.session.sample(self._screen, report))

    def _ensure_session(self, camera: str) -> None:
        if self._session is None or self._session.camera != camera or self._session.was_erased():
            self._session, self._rest_saved_ms = CameraSession(self._companion.store, camera), 0

    def _record(self, screen: Screen, sample: GazeSample) -> None:
        for connection in self._companion.connections:
            if GAZE_TOPIC in connection.topics:
                connection.notify(GAZE_TOPIC, sample._asdict() | {"screen": screen})
        self._unstored.append(sample)
        if abs(sample.t_ms - self._unstored[0].t_ms) >= _STORE_EVERY_MS:
            self._store()

    def _store(self) -> None:
        if not self._unstored:
            return
        samples, self._unstored = self._unstored, []
        try:
            add_gaze(self._companion.store, samples)
            self._ensure_session(self.session.camera)
            if abs(samples[-1].t_ms - self._rest_saved_ms) >= _RESTING_FACE_EVERY_MS:
                self._rest_saved_ms = samples[-1].t_ms
                self.session.save_resting_face()
        except ReadlightError as error:
            _log.warning("%d gaze samples were lost. %s", len(samples), error)
