"""Has the analyst catch up with the record and erase expired data in the background, and tells how that is going."""

import logging
import time
from contextlib import suppress
from functools import partial

import gevent
from gevent.event import Event
from gevent.pool import Group

from readlight.errors import ReadlightError, UnavailableError
from readlight.keeping.forgetting import forget_expired
from readlight.pipeline import Backlog, Fault, Step
from readlight.protocol.messages import SensorState
from readlight.ranking import live
from readlight.server.children.analyst import Analyst
from readlight.server.companion import Companion, Sensor
from readlight.server.wording import duration, moment
from readlight.settings import load_settings
from readlight.settings.keeping import KeepingSettings
from readlight.store.visits import waiting_visits

# Commands such as `wrist import` write from other processes, and are noticed by looking.
_LOOK_EVERY_S = 5.0
_SHORTEST_REST_S = 2.0
_LONGEST_REST_S = 30.0
# A visit is derived afresh each time, so a long one is derived less often: about 3 % of a core.
_REST_PER_WORK = 30
# Work that an earlier run left unfinished waits until the start is over.
_FIRST_LOOK_S = 20.0
_NOTABLY_LONG_S = 20.0
_FIRST_EXPIRY_S, _EXPIRE_EVERY_S = 60.0, 3_600.0
# Not one of the pipeline's steps, which commands run too: an import must not erase anything.
_EXPIRY = Step(forget_expired, "forget what is older than your limit", may_be_long=True)

_log = logging.getLogger(__name__)


def install(companion: Companion) -> None:
    wake, backlog, expiry = Event(), Backlog(), Backlog([_EXPIRY])
    keeper = gevent.Greenlet(_keep_up, companion, backlog, wake)
    companion.sensors.append(
        Sensor(30, "Analysis", None, lambda: _state(companion.analyst, backlog.faults | expiry.faults))
    )
    companion.on_events.append(lambda _key, _events: wake.set())
    companion.on_start.append(keeper.start)
    companion.on_start.append(lambda: gevent.spawn_later(_FIRST_LOOK_S, wake.set))
    companion.on_stop.append(keeper.kill)
    eraser = gevent.Greenlet(_expire, companion, expiry)
    companion.on_start.append(lambda: eraser.start_later(_FIRST_EXPIRY_S))
    companion.on_stop.append(eraser.kill)
    waiters = Group()
    companion.analyst.on_obstacle = lambda: waiters.spawn(_await_remedy, companion)
    companion.on_stop.append(waiters.kill)


def _await_remedy(companion: Companion) -> None:
    """Tells the extension that ranking cannot run, and again once it can."""
    companion.publish_state()
    while companion.analyst.obstacle:
        gevent.sleep(_LONGEST_REST_S)
        with suppress(ReadlightError, RuntimeError):
            companion.analyst.call_ranking(live.warm)
            companion.analyst.obstacle = ""
    companion.publish_state()


def _keep_up(companion: Companion, backlog: Backlog, wake: Event) -> None:
    analyst, store = companion.analyst, companion.store
    while True:
        try:
            if wake.wait(_LOOK_EVERY_S) or backlog.is_retry_due or analyst.is_down or waiting_visits(store, 1):
                wake.clear()
                gevent.sleep(min(max(_REST_PER_WORK * _catch_up(analyst, backlog), _SHORTEST_REST_S), _LONGEST_REST_S))
        except UnavailableError as error:
            _log.warning("%s", error)
            wake.set()
            gevent.sleep(_LONGEST_REST_S)
        except Exception:
            _log.exception("Background work failed")
            gevent.sleep(_LONGEST_REST_S)


def _catch_up(analyst: Analyst, backlog: Backlog) -> float:
    """Returns the seconds that the last round took, which is the part that recurs while a page is being read."""
    while True:
        was_running, began = analyst.running, time.monotonic()
        if not backlog.advance(partial(_run, analyst)):
            return time.monotonic() - began if was_running else 0.0


def _expire(companion: Companion, expiry: Backlog) -> None:
    """Applies the retention setting every hour, and sooner after a failure. With none set, no analyst is started."""

    def run(step: Step) -> None:
        if load_settings(companion.store, KeepingSettings).retention_days:
            _run(companion.analyst, step)

    while True:
        expiry.advance(run)
        gevent.sleep(_LOOK_EVERY_S if expiry.faults else _EXPIRE_EVERY_S)


def _run(analyst: Analyst, step: Step) -> bool | None:
    try:
        return analyst.call_slow(step.work) if step.may_be_long else analyst.call_step(step.work)
    except Exception as error:
        _log.warning("Could not %s: %s", step.aim, error)
        raise


def _state(analyst: Analyst, failed: dict[Step, Fault]) -> SensorState:
    if analyst.obstacle:
        return SensorState("failed", f"{analyst.obstacle} Reading is still recorded.")
    steps_by_cause: dict[str, list[str]] = {}
    for step, fault in failed.items():
        steps_by_cause.setdefault(str(fault.error), []).append(step.aim)
    faults = [f"Could not {', or '.join(aims)}: {cause}" for cause, aims in steps_by_cause.items()]
    if analyst.ranking_fault:
        faults.append(f"Could not reorder the latest search: {analyst.ranking_fault}")
    loss = analyst.last_loss
    if loss and analyst.is_down and not faults:
        faults.append(loss.message)
    if faults:
        return SensorState("failed", f"{' '.join(faults)} Reading is still recorded, and Readlight keeps trying.")
    past = f" It was restarted after a crash or a hang ({moment(loss.t_ms)})." if loss else ""
    if analyst.busy_s > _NOTABLY_LONG_S:
        return SensorState("on", f"Busy with one job for {duration(analyst.busy_s)}. If it hangs, it is ended.{past}")
    if analyst.running:
        return SensorState("on", f"Ready to reorder searches, and keeping up with your reading.{past}")
    return SensorState("waiting", f"Resting until there is something to do.{past}")
