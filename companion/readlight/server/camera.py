"""Decides when the camera is needed, and passes on what it sees: to the store, to the gaze dot, and to calibration."""

import logging
from collections import OrderedDict
from collections.abc import Sequence

import gevent
from msgspec.structs import replace

from readlight.errors import ReadlightError, UnavailableError
from readlight.protocol.events import AnyEvent, Presence, Screen
from readlight.protocol.messages import SensorState
from readlight.sensors.camera.framing import Framing, framing_of
from readlight.sensors.camera.geometry import Display
from readlight.sensors.camera.messages import Observation, Opened
from readlight.sensors.camera.quality import NEVER_SEEN, WINDOW_HIDDEN, Quality
from readlight.sensors.camera.session import CameraSession, Outcome, ShownDot
from readlight.sensors.camera.use import PageUse, Target
from readlight.server.children.camera import CameraSupervisor, Capture
from readlight.server.companion import Companion, run_hooks
from readlight.settings import Section, load_settings
from readlight.settings.camera import CameraSettings
from readlight.store.calibrations import all_calibrations, rename_camera
from readlight.store.gaze import GazeSample, add_gaze

GAZE_TOPIC = "gaze"

_STORE_EVERY_MS = 1_000
_READER_SAVED_EVERY_MS = 60_000
# The calibration page asks several times a second, so a closed tab lets the camera go without saying so.
_FRAMING_LEASE_S = 2.0
_VISITS_REMEMBERED = 64
_IN_CALL = "Released while a video call is open in a tab."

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
        self._last_screen: Screen | None = None
        self._in_call = False
        self._lease: gevent.Greenlet[[], None] | None = None
        self._framing: Framing | None = None
        self._uses: OrderedDict[str, PageUse] = OrderedDict()
        self._front = PageUse()
        self._unstored: list[GazeSample] = []
        self._reader_saved_ms, self._reader_changed = 0, False
        # `--camera` decides for this run, until the switch is next used.
        source = companion.camera_source
        companion.camera_enabled = self._settings.enabled if source is None else source != "off"

    def start(self) -> None:
        self._supervising.start()
        self.reconsider()

    def stop(self) -> None:
        self._supervising.kill()
        self._store(stopping=True)

    def switch(self, enabled: bool) -> None:
        self._companion.camera_enabled = enabled
        self._companion.change_settings(CameraSettings, enabled=enabled)

    def settings_changed(self, before: Section, after: Section) -> None:
        if isinstance(before, CameraSettings) and isinstance(after, CameraSettings):
            self._settings = after
            if before.enabled != after.enabled:
                self._companion.camera_enabled = after.enabled
            if self._session:
                self._ensure_session(self._session.camera)
            self.reconsider()

    def reconsider(self) -> None:
        companion = self._companion
        statuses = [connection.status for connection in companion.connections]
        self._in_call = any(status.in_call for status in statuses)
        reading = (s.screen for s in statuses if s.reading and s.screen and not s.paused)
        # A page tells its screen a moment after it opens.
        in_task = companion.session and companion.session.task and not any(status.paused for status in statuses)
        self._screen = None if self._in_call else next(reading, self._last_screen if in_task else None)
        self._last_screen = self._screen or self._last_screen
        capture = Capture(self._source, self._settings.rate_hz)
        # Asking for no capture lets the camera go at once.
        self._supervisor.ask(capture if companion.camera_enabled and not self._in_call else None, self._needed)
        self._announce()

    @property
    def _source(self) -> str:
        chosen = self._companion.camera_source
        return chosen if chosen and chosen != "off" else str(self._settings.device)

    def framing(self) -> Framing | None:
        """How the person sits. Asking holds the camera for a moment, and stores nothing."""
        if self._lease is not None:
            self._lease.kill(block=False)
        self._lease = gevent.spawn_later(_FRAMING_LEASE_S, self._end_lease)
        self.reconsider()
        return self._framing if self._supervisor.delivering and not self._in_call else None

    def calibrate(
        self, screen: Screen, display: Display, dots: Sequence[ShownDot], checks: Sequence[ShownDot]
    ) -> Outcome:
        if self._in_call:
            raise UnavailableError(f"The camera is not available. {_IN_CALL}")
        self._last_screen = screen
        return self.session.calibrate(screen, display, dots, checks)

    @property
    def session(self) -> CameraSession:
        if self._session is None:
            raise UnavailableError("The camera has not seen anything yet. Switch it on, and try again.")
        return self._session

    def reload_calibrations(self) -> None:
        if self._session:
            self._session.reload()

    def see_events(self, visit: str, events: list[AnyEvent]) -> None:
        use = self._uses.setdefault(visit, PageUse())
        self._uses.move_to_end(visit)
        if len(self._uses) > _VISITS_REMEMBERED:
            self._uses.popitem(last=False)
        for event in events:
            if isinstance(event, Presence) and event.present:
                self._front = use
            if (target := use.see(event)) and (learner := self._learner):
                learner.click(*target)
        self._announce()

    def see_typing(self, target: Target) -> None:
        if learner := self._learner:
            learner.typed(*target)

    def quality(self) -> Quality:
        """For the screen last read on. Before any reading in this run, for the newest calibration."""
        store, t_ms = self._companion.store, self._companion.clock.now_ms()
        if self._window_hidden:
            return WINDOW_HIDDEN
        if self._session and self._last_screen:
            return self._session.quality(self._last_screen, t_ms)
        if known := all_calibrations(store):
            return CameraSession(store, known[-1].camera, self._settings.gaze_method).quality(known[-1].screen, t_ms)
        return NEVER_SEEN

    @property
    def _learner(self) -> CameraSession | None:
        return self._session if self._settings.learn_from_clicks else None

    @property
    def _window_hidden(self) -> bool:
        return self._front.window is not None and self._front.window.hidden

    @property
    def _needed(self) -> bool:
        """A study keeps the camera between its pages and tasks, so that none begins without gaze."""
        return not self._in_call and any(
            each is not None for each in (self._screen, self._lease, self._companion.session)
        )

    def _end_lease(self) -> None:
        self._lease = None
        self.reconsider()

    def _announce(self) -> None:
        if self._screen is None or not self._supervisor.delivering:
            self._store(stopping=True)
        if (state := self._state()) != self._companion.camera_state:
            self._companion.camera_state = state
            self._companion.publish_state()

    def _state(self) -> SensorState:
        if not self._companion.camera_enabled:
            return SensorState("off", "Switch it on to follow your gaze. No picture is ever kept.")
        if self._in_call:
            return SensorState("waiting", _IN_CALL)
        if self._supervisor.delivering:
            followed = "expression, but not your gaze" if self._window_hidden else "gaze and expression"
            return SensorState("on", f"Following your {followed}. No picture is kept.")
        if self._supervisor.failure:
            return SensorState("failed", self._supervisor.failure)
        if self._needed:
            return SensorState("starting", "Opening the camera.")
        return SensorState("waiting", "Released until a recorded page is in front.")

    def _receive(self, report: Opened | Observation) -> None:
        if isinstance(report, Opened):
            self._framing = None
            # Earlier releases knew a camera only by its number, except on Linux.
            rename_camera(self._companion.store, f"Camera {self._source}", report.camera)
            self._ensure_session(report.camera)
            return
        report.t_ms = self._companion.clock.of_system(report.t_ms)
        self.session.remember(report)
        # A frame that was only tracked has no outline of its own.
        if report.outline or not report.faces:
            self._framing = framing_of(report)
        if self._screen and self._companion.camera_enabled:
            self._record(self._screen, self._sample(self._screen, report))

    def _sample(self, screen: Screen, observation: Observation) -> GazeSample:
        if self._window_hidden:
            return self.session.sample(screen, replace(observation, eyes=None))
        known = self._front.window is not None and self._front.window.screen == screen
        screenful = self._front.screenful() if known else None
        return self.session.sample(screen, observation, screenful, learning=self._settings.learn_from_clicks)

    def _ensure_session(self, camera: str) -> None:
        session, method = self._session, self._settings.gaze_method
        if session is None or (session.camera, session.method) != (camera, method) or session.was_erased():
            self._session, self._reader_saved_ms = CameraSession(self._companion.store, camera, method), 0

    def _record(self, screen: Screen, sample: GazeSample) -> None:
        for connection in self._companion.connections:
            if GAZE_TOPIC in connection.topics:
                connection.notify(GAZE_TOPIC, sample._asdict() | {"screen": screen})
        self._unstored.append(sample)
        if abs(sample.t_ms - self._unstored[0].t_ms) >= _STORE_EVERY_MS:
            self._store()

    def _store(self, *, stopping: bool = False) -> None:
        if not self._unstored and not self._reader_changed:
            return
        samples, self._unstored, self._reader_changed = self._unstored, [], not stopping
        now_ms = self._companion.clock.now_ms()
        try:
            add_gaze(self._companion.store, samples)
            self._ensure_session(self.session.camera)
            if stopping or abs(now_ms - self._reader_saved_ms) >= _READER_SAVED_EVERY_MS:
                self._reader_saved_ms = now_ms
                self.session.save_resting_face()
                self.session.save_centring()
        except ReadlightError as error:
            _log.warning("%d gaze samples were lost. %s", len(samples), error)
