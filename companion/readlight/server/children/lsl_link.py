"""Runs Lab Streaming Layer through a session: stores what its inputs give, and sends the markers out."""

from collections import deque

import gevent
from msgspec.structs import replace

from readlight.errors import ReadlightError, UnavailableError
from readlight.protocol.events import AnyEvent
from readlight.protocol.messages import SensorState
from readlight.sensors.lsl.plan import GazePlan, LslPlan
from readlight.sensors.lsl.reports import MARKER_STREAM, Heard, Marker
from readlight.server.children.child import Child, Work
from readlight.server.children.supervisor import Supervisor
from readlight.server.live_session import LiveSession
from readlight.store.gaze import GazeSample, add_gaze
from readlight.store.wrist import WristSample, add_samples
from readlight.studies.markers import Mark, PageMarks, task_marks
from readlight.studies.records import Display
from readlight.studies.settings import is_sensing

_STOPPED = "The Lab Streaming Layer process stopped. It restarts by itself."
_LISTEN = Work("readlight.sensors.lsl.streaming:listen", _STOPPED, _STOPPED, opening_s=90, patience_s=90, is_noisy=True)
_PUBLISH = Work("readlight.sensors.lsl.streaming:publish", _STOPPED, _STOPPED, opening_s=90, is_noisy=True)

_TICK_S = 0.5
_SLOWEST_RETRY_S = 10.0
_MOST_WAITING = 100_000
# As for the monitor's other tiles.
_RECENT_S = 10
_LEAST_SHARE = 0.8
_OFF = SensorState("off", "Off before consent, and after the last step.")


class Inputs:
    """`states` are the monitor's tiles, by label."""

    def __init__(self, live: LiveSession, plan: LslPlan, states: dict[str, SensorState]) -> None:
        self._live, self._plan, self._states = live, plan, states
        self._supervisor = Supervisor(_LISTEN, self._take, self._end, slowest_retry_s=_SLOWEST_RETRY_S)
        self._unstored: list[GazeSample | WristSample] = []
        # For each input, the times of its latest samples, and whether each held a reading.
        self._recent: dict[str, deque[tuple[int, bool]]] = {name: deque() for name in plan.inputs()}
        self._tell_all(_OFF)

    def run(self) -> None:
        """Until its greenlet is killed."""
        supervising = gevent.spawn(self._supervisor.run)
        try:
            while True:
                wanted = (self._plan,) if is_sensing(self._live.participant) else None
                if wanted != self._supervisor.wanted:
                    self._supervisor.want(wanted)
                    self._tell_all(SensorState("starting", "Looking for it.") if wanted else _OFF)
                self._store()
                gevent.sleep(_TICK_S)
        finally:
            supervising.kill()
            self._store()

    def _take(self, heard: Heard) -> None:
        live = self._live
        samples = [sample._replace(t_ms=live.clock.of_system(sample.t_ms)) for sample in heard.samples]
        self._tell(
            heard.input, SensorState("failed", heard.fault) if heard.fault else self._judge(heard.input, samples)
        )
        if live.participant and not any(each.status.paused for each in live.companion.connections):
            runs = live.participant.runs[-2:]
            self._unstored += (s for s in samples if heard.input != "gaze" or any(r.covers(s.t_ms) for r in runs))

    def _judge(self, name: str, samples: list[GazeSample | WristSample]) -> SensorState:
        recent, since_ms = self._recent[name], self._live.clock.now_ms() - _RECENT_S * 1000
        recent += ((each.t_ms, isinstance(each, WristSample) or each.x is not None) for each in samples)
        while recent and recent[0][0] < since_ms:
            recent.popleft()
        if not recent:
            return SensorState("failed", f"Connected, but no reading came in the last {_RECENT_S} s.")
        message = f"Samples in the last {_RECENT_S} s: {len(recent):,}."
        if name != "gaze":
            return SensorState("on", message)
        share = sum(is_seen for _, is_seen in recent) / len(recent)
        return SensorState("on" if share >= _LEAST_SHARE else "failed", f"{message} With a position: {share:.0%}.")

    def _end(self, failure: str) -> None:
        if failure:
            self._tell_all(SensorState("failed", failure))

    def _tell(self, name: str, state: SensorState) -> None:
        stream = self._plan.inputs()[name].stream
        self._states[f"{'Eye tracker' if name == 'gaze' else name} (LSL stream “{stream}”)"] = state

    def _tell_all(self, state: SensorState) -> None:
        for name in self._recent:
            self._tell(name, state)

    def _store(self) -> None:
        # More can arrive while this waits for the write lock.
        samples, self._unstored = self._unstored, []
        gaze, store = [each for each in samples if isinstance(each, GazeSample)], self._live.companion.store
        try:
            add_gaze(store, gaze)
            add_samples(store, [each for each in samples if isinstance(each, WristSample)])
            if gaze and self._plan.gaze:
                self._keep_display(self._plan.gaze)
        except (UnavailableError, OSError) as error:
            self._unstored = (samples + self._unstored)[-_MOST_WAITING:]
            self._tell_all(SensorState("failed", str(error)))

    def _keep_display(self, gaze: GazePlan) -> None:
        """Fixations are found in degrees, and with no webcam there is no calibration to measure the screen."""
        live = self._live
        screen = next((each.status.screen for each in live.companion.connections if each.status.screen), None)
        if screen and live.participant and live.participant.display is None:
            size_px = round(screen.width_screen_px), round(screen.height_screen_px)
            live.keep(replace(live.participant, display=Display(*size_px, *gaze.screen_mm, gaze.distance_mm)))


class Markers:
    """The outlet is open from the session's start, so that a recorder can find it before the first task."""

    def __init__(self, live: LiveSession, plan: LslPlan, states: dict[str, SensorState]) -> None:
        self._live, self._network, self._states = live, plan.network, states
        self._pages, self._unsent = PageMarks(), deque[Mark](maxlen=_MOST_WAITING)
        self._marked = self._task_marks()
        states["Markers"] = SensorState("starting", "Opening the outlet.")

    def run(self) -> None:
        """Until its greenlet is killed."""
        while True:
            try:
                self._hold_outlet()
            except (ReadlightError, OSError) as error:
                self._states["Markers"] = SensorState("failed", str(error))
            gevent.sleep(_SLOWEST_RETRY_S)

    def see_events(self, visit: str, events: list[AnyEvent]) -> None:
        self._unsent += self._pages.of(visit, events)

    def _hold_outlet(self) -> None:
        with Child(_PUBLISH, self._network) as child:
            sender = gevent.Greenlet(self._send, child)
            try:
                for _ in child:
                    self._states["Markers"] = SensorState("on", f"Going out as the LSL stream “{MARKER_STREAM}”.")
                    sender.start()
            finally:
                sender.kill()

    def _send(self, child: Child) -> None:
        """A marker carries its own time, so it loses nothing by waiting."""
        while True:
            known, self._marked = self._marked, self._task_marks()
            marks = sorted([*self._unsent, *(self._marked - known)], key=lambda mark: mark[0])
            self._unsent.clear()
            for t_ms, text in marks:
                child.send(Marker(t_ms - self._live.clock.offset_ms, text))
            gevent.sleep(_TICK_S)

    def _task_marks(self) -> set[Mark]:
        return set(task_marks(self._live.participant.runs if self._live.participant else ()))
