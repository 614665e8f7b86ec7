"""A participant's own companion, and the keeping of their record while their session runs."""

import logging
from contextlib import suppress
from typing import Any

import flask
import gevent
from msgspec.structs import replace

from readlight.errors import ReadlightError, UnavailableError
from readlight.protocol.events import AnyEvent, Screen
from readlight.protocol.messages import Batch, SessionState
from readlight.sensors.camera.geometry import Display
from readlight.sensors.camera.session import Outcome
from readlight.server.app import create_companion
from readlight.server.companion import Companion, run_hooks
from readlight.server.connection import Connection
from readlight.server.session_limits import limit
from readlight.server.session_stimuli import engines_of, stimulus_app
from readlight.store.database import Store
from readlight.studies import folders, records, routing, sessions, steps, timeline_acts
from readlight.studies.design import fix_design
from readlight.studies.histories import derive_all
from readlight.studies.records import Participant
from readlight.studies.sessions import Session
from readlight.studies.settings import Changes, is_sensing, session_settings, task_settings
from readlight.studies.warm_up import warm_up
from readlight.studies.words import phrase

# A step of the clock is seen this soon, and so is not confused with the next one.
_TICK_S = 0.25

_log = logging.getLogger(__name__)


class LiveSession:
    """`participant` is None until they have consented."""

    def __init__(self, owner: Companion, session: Session) -> None:
        self._owner, self.session = owner, session
        self.study = session.study(owner.home)
        self.participant = session.participant(owner.home)
        self.clock = sessions.clock_of(owner.home, session)
        home = self.study.home_of(session.pseudonym).create()
        store = Store(home.database, durable=True)
        self.companion = companion = create_companion(
            home, store, owner.port, camera_source=owner.camera_source, is_demo=owner.is_demo, host=owner
        )
        companion.clock, companion.take_batch = self.clock, self._take_batch
        companion.on_status.append(self._hear_status)
        companion.on_calibrated.append(self._keep_calibration)
        companion.app.extensions["session"] = self
        limit(companion, self.may_use, self.is_blinded)
        self.stimuli = stimulus_app(self.study, owner.port)
        arguments, self._rerank_at_once = companion.calls["rerank"]
        companion.add_call("rerank", arguments, self._rerank)
        self._ticker = gevent.Greenlet(self._tick)
        self._lost_before: int | None = None
        self.lost_in_browser = 0
        self._set_up()
        self._announce()

    def start(self) -> None:
        run_hooks(self.companion.on_start)
        self._ticker.start()

    def stop(self) -> None:
        """The store stays open, for requests that are still being answered."""
        self._ticker.kill()
        self.companion.go_away()
        run_hooks([*self.companion.on_stop, self._keep_clock_steps])
        self.companion.analyst.close()

    @property
    def step(self) -> steps.Step:
        if self.session.has_declined or self.session.has_withdrawn:
            return steps.Step("farewell", "farewell")
        return steps.next_step(self.study.protocol, self.participant, self.session.steady_began_ms)

    @property
    def browser_fault(self) -> str | None:
        """Why reading would not be recorded now."""
        statuses = [each.status for each in self.companion.connections if each.status.session == self.session.id]
        if not statuses:
            return phrase(self.study.protocol, "not_connected")
        if all(status.paused for status in statuses):
            return phrase(self.study.protocol, "paused")
        return None

    @property
    def has_just_timed_out(self) -> bool:
        """Whether the last thing in the record is a task that its time limit ended."""
        if not self.participant or not self.participant.runs or not (run := self.participant.runs[-1]).timed_out:
            return False
        return steps.last_time_ms(replace(self.participant, finished_ms=None)) == run.end_ms

    def may_use(self, sensor: str) -> bool:
        return sensor in self.study.protocol.sensors and is_sensing(self.participant)

    def is_blinded(self) -> bool:
        """Once they have finished, a participant may see all that was done."""
        return self.study.protocol.is_blind and not (self.participant and self.participant.finished_ms)

    def keep_time(self) -> None:
        if self.participant and (ended := steps.timed_out(self.study.protocol, self.participant, self.clock.now_ms())):
            self.keep(ended)

    def consent(self, *, pooled: bool) -> None:
        fix_design(self.study)
        self.participant = folders.enrol(
            self.study, self.clock.now_ms(), pooled=pooled, pseudonym=self.session.pseudonym
        )
        self._set_up()
        self._announce()

    def decline(self) -> None:
        self.session = sessions.save_session(self._owner.home, replace(self.session, has_declined=True))

    def keep(self, participant: Participant) -> None:
        """On disk first, so that a crash forgets nothing that the participant was told is done."""
        step = steps.next_step(self.study.protocol, participant, self.session.steady_began_ms)
        if finishes := step.kind == "farewell" and participant.finished_ms is None:
            participant = replace(participant, finished_ms=self.clock.now_ms())
        self.participant = folders.save_participant(self.study, participant)
        if finishes:
            self._set_up()
        self._announce()

    def keep_timeline(self, report: timeline_acts.Report) -> None:
        """It changes no step, so nothing is announced."""
        if report.session not in (None, self.session.id):
            raise ReadlightError("This page is from an earlier session. Reload it.")
        acts = list(timeline_acts.acts_in(report, self.companion.store, self.clock.now_ms()))
        if self.participant and (changed := timeline_acts.with_acts(self.participant, acts)) != self.participant:
            self.participant = folders.save_participant(self.study, changed)

    def _set_up(self) -> None:
        self.companion.camera_enabled = self.may_use("camera")
        self._change(session_settings(self.study.protocol, self.participant, self._owner.store))

    def _announce(self) -> None:
        protocol, run = self.study.protocol, steps.run_under_way(self.participant)
        self.companion.session = SessionState(
            self.session.id,
            list(protocol.recorded_sites),
            run.task if run else None,
            protocol.is_blind,
            protocol.result_delay_ms,
            engines_of(protocol, self.companion.port),
        )
        self._change(task_settings(protocol, run.condition if run else None))
        run_hooks(self.companion.on_status)
        if protocol.conditions and is_sensing(self.participant):
            gevent.spawn(self._prepare)

    def _prepare(self) -> None:
        with suppress(UnavailableError):
            self.companion.analyst.call(derive_all)
            self.companion.analyst.call_ranking(warm_up, [each.ranker for each in self.study.protocol.conditions])

    def _rerank(self, companion: Companion, connection: Connection, request: Any) -> Any:
        """The page waits, so all reading is first worked out by the method of the condition now in force."""
        companion.analyst.call(derive_all)
        return self._rerank_at_once(companion, connection, request)

    def _change(self, changes: Changes) -> None:
        for section, values in changes.items():
            self.companion.change_settings(section, **values)

    def _take_batch(self, batch: Batch) -> list[AnyEvent]:
        if batch.session == self.session.id:
            store, protocol = self.companion.store, self.study.protocol
            return routing.record_for_participant(store, protocol, self.participant, batch.visit, batch.events)
        if batch.session:
            routing.record_for_earlier_session(self._owner.home, batch.session, batch.visit, batch.events)
        else:
            routing.record_for_absent_owner(self._owner.store, self.session.began_ms, batch.visit, batch.events)
        return []

    def _hear_status(self) -> None:
        statuses = [each.status for each in self.companion.connections if each.status.session == self.session.id]
        if not statuses:
            return
        self.clock.catch_up(max(status.clock_offset_ms for status in statuses))
        # The extension's count began before the session, and can be dismissed during it.
        lost = sum(status.lost_events for status in statuses)
        self.lost_in_browser += max(lost - self._lost_before, 0) if self._lost_before is not None else 0
        self._lost_before = lost

    def _keep_calibration(self, screen: Screen, display: Display, outcome: Outcome) -> None:
        if self.participant is None:
            return
        accuracy, size_px = outcome.accuracy, (round(screen.width_screen_px), round(screen.height_screen_px))
        error = accuracy.error_mm / display.width_mm
        calibration = records.Calibration(self.clock.now_ms(), error, accuracy.error_deg, outcome.kept)
        self.keep(
            replace(
                self.participant,
                display=records.Display(*size_px, display.width_mm, display.height_mm, accuracy.distance_mm),
                calibrations=(*self.participant.calibrations, calibration),
            )
        )

    def _tick(self) -> None:
        while True:
            try:
                self._keep_clock_steps()
                self.keep_time()
            except (ReadlightError, OSError) as error:
                _log.warning("The participant's record could not be brought up to date: %s", error)
            gevent.sleep(_TICK_S)

    def _keep_clock_steps(self) -> None:
        self.clock.now_ms()
        noticed, self.clock.steps = self.clock.steps, []
        if not noticed:
            return
        self.companion.publish_state()
        self.session = replace(self.session, clock_offset_ms=self.clock.offset_ms)
        sessions.save_session(self._owner.home, self.session)
        if self.participant and is_sensing(self.participant):
            new = (records.ClockStep(*step) for step in noticed)
            self.keep(replace(self.participant, clock_steps=(*self.participant.clock_steps, *new)))


def current_session() -> LiveSession:
    """Only a participant's companion has one."""
    live: LiveSession = flask.current_app.extensions["session"]
    return live
