"""Decides when the camera is needed, and stores what it sees of the reading."""

import logging

import gevent

from readlight.errors import ReadlightError
from readlight.protocol.events import Screen
from readlight.protocol.messages import SensorState
from readlight.sensors.camera.concentration import RestingFace
from readlight.sensors.camera.gaze_model import GazeModel
from readlight.sensors.camera.geometry import display_of, likely_diagonal_in
from readlight.sensors.camera.messages import Observation, Opened
from readlight.sensors.camera.sampling import Sampler
from readlight.server.camera_process import CameraSupervisor, Capture
from readlight.server.companion import Companion, run_hooks
from readlight.settings import Section, load_settings
from readlight.settings.camera import CameraSettings
from readlight.store.gaze import GazeSample, add_gaze

_STORE_EVERY_MS = 1_000

_log = logging.getLogger(__name__)


class Camera:
    def __init__(self, companion: Companion) -> None:
        self._companion = companion
        self._settings = load_settings(companion.store, CameraSettings)
        self._supervisor = CameraSupervisor(lambda report: run_hooks([self._receive], report), self._announce)
        self._supervising = gevent.Greenlet(self._supervisor.run)
        self._screen: Screen | None = None
        self._rest = RestingFace()
        self._samplers: dict[Screen, Sampler] = {}
        self._unstored: list[GazeSample] = []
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
        self._supervisor.ask(capture if companion.camera_enabled else None, needed=self._screen is not None)
        self._announce()

    def _announce(self) -> None:
        if (state := self._state()) != self._companion.camera_state:
            self._companion.camera_state = state
            self._companion.publish_state()
        if self._screen is None or not self._supervisor.delivering:
            self._store()

    def _state(self) -> SensorState:
        if not self._companion.camera_enabled:
            return SensorState("off", "Switch it on to follow your gaze. No picture is ever kept.")
        if self._supervisor.delivering:
            return SensorState("on", "Following your gaze and expression. No picture is kept.")
        if self._supervisor.failure:
            return SensorState("failed", self._supervisor.failure)
        if self._screen is None:
            return SensorState("waiting", "Released until a recorded page is in front.")
        return SensorState("starting", "Opening the camera.")

    def _receive(self, report: Opened | Observation) -> None:
        if isinstance(report, Opened) or self._screen is None or not self._companion.camera_enabled:
            return
        if self._screen not in self._samplers:
            size_px = self._screen.width_screen_px, self._screen.height_screen_px
            model = GazeModel.average(display_of(*size_px, likely_diagonal_in(*size_px)))
            self._samplers[self._screen] = Sampler(model, self._rest)
        self._unstored.append(self._samplers[self._screen].sample(report))
        if abs(report.t_ms - self._unstored[0].t_ms) >= _STORE_EVERY_MS:
            self._store()

    def _store(self) -> None:
        samples, self._unstored = self._unstored, []
        try:
            add_gaze(self._companion.store, samples)
        except ReadlightError as error:
            _log.warning("%d gaze samples were lost. %s", len(samples), error)
