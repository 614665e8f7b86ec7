"""Keeps the Bluetooth process running while a device is chosen, and stores what it measures."""

import gevent

from readlight.errors import UnavailableError
from readlight.protocol.messages import SensorState
from readlight.sensors.wrist.reports import Failed, Link, Measured
from readlight.server.children import works
from readlight.server.children.supervisor import Supervisor
from readlight.server.companion import Companion
from readlight.settings import load_settings
from readlight.settings.wristband import WristbandSettings
from readlight.store.wrist import HEART_RATE, WristSample, add_samples

# Samples are committed together, to spare the disk. `readlight wrist connect` is noticed as often, by looking.
_TICK_S = 2.0
_SLOWEST_RETRY_S = 60.0
_MOST_UNSTORED = 50_000
_LINK_STATES = {
    "searching": ("waiting", "Looking for {name}. Wear it, and switch on its heart-rate sharing."),
    "connected": ("starting", "Connected to {name}, and waiting for its first reading."),
    "no_contact": ("waiting", "{name} is connected but has no skin contact, so nothing is recorded."),
    "silent": ("failed", "{name} connects but sends nothing. Some watches share only during an exercise."),
}


class WristLink:
    """`state` is meaningful only while `chosen` has an address."""

    def __init__(self, companion: Companion) -> None:
        self.chosen = WristbandSettings()
        self.state = SensorState()
        self._companion = companion
        self._supervisor = Supervisor(works.WRIST_LINK, self._take, self._end, slowest_retry_s=_SLOWEST_RETRY_S)
        self._unstored: list[WristSample] = []

    def run(self) -> None:
        """Until its greenlet is killed."""
        supervising = gevent.spawn(self._supervisor.run)
        try:
            while True:
                try:
                    self.follow_choice()
                    self._store()
                except UnavailableError as error:
                    self.state = SensorState("failed", str(error))
                gevent.sleep(_TICK_S)
        finally:
            supervising.kill()
            self._store()

    def follow_choice(self) -> None:
        # While a study's participant wears the band, their companion listens to it.
        stored = load_settings(self._companion.store, WristbandSettings)
        before, self.chosen = self.chosen, WristbandSettings() if self._companion.is_away else stored
        if self.chosen.address != before.address:
            self._supervisor.want((self.chosen.address,) if self.chosen.address else None)
            self._take(Link("searching"))

    def _end(self, failure: str) -> None:
        if failure:
            self._take(Failed(failure))

    def _take(self, report: Link | Measured | Failed) -> None:
        name = self.chosen.device_name or self.chosen.address
        if isinstance(report, Failed):
            self.state = SensorState("failed", f"{report.message} Readlight keeps trying.")
        elif isinstance(report, Link):
            status, message = _LINK_STATES[report.state]
            self.state = SensorState(status, message.format(name=name))
        elif any(connection.status.paused for connection in self._companion.connections):
            self.state = SensorState("waiting", f"{name} is connected, but recording is paused.")
        elif isinstance(report, Measured) and not self._companion.is_away:
            stamped = [sample._replace(t_ms=self._companion.clock.of_system(sample.t_ms)) for sample in report.samples]
            self._unstored = self._unstored[-_MOST_UNSTORED:] + stamped
            rates = [f"{sample.value:.0f} bpm" for sample in report.samples if sample.signal == HEART_RATE]
            self.state = SensorState("on", f"{rates[0] if rates else 'A rate out of range'} from {name}.")

    def _store(self) -> None:
        # More can arrive while this waits for the write lock.
        samples, self._unstored = self._unstored, []
        try:
            add_samples(self._companion.store, samples)
        except UnavailableError:
            self._unstored = samples + self._unstored
            raise
