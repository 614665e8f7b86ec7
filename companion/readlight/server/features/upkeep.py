"""Has the analyst catch up with the record, in the background."""

import logging
import time

import gevent
from gevent.event import Event

from readlight import pipeline
from readlight.errors import UnavailableError
from readlight.server.companion import Companion
from readlight.store.visits import waiting_visits

# Commands such as `wrist import` write from other processes, and are noticed by looking.
_LOOK_EVERY_S = 5.0
_SHORTEST_REST_S = 2.0
_LONGEST_REST_S = 30.0
# A visit is derived afresh each time, so a long one is derived less often: about 3 % of a core.
_REST_PER_WORK = 30
# Work that an earlier run left unfinished waits until the start is over.
_FIRST_LOOK_S = 20.0

_log = logging.getLogger(__name__)


def install(companion: Companion) -> None:
    stirred = Event()
    keeper = gevent.Greenlet(_keep_up, companion, stirred)
    companion.on_events.append(lambda _key, _events: stirred.set())
    companion.on_start.append(keeper.start)
    companion.on_start.append(lambda: gevent.spawn_later(_FIRST_LOOK_S, stirred.set))
    companion.on_stop.append(keeper.kill)


def _keep_up(companion: Companion, stirred: Event) -> None:
    while True:
        try:
            if stirred.wait(_LOOK_EVERY_S) or waiting_visits(companion.store, 1):
                stirred.clear()
                gevent.sleep(min(max(_REST_PER_WORK * _catch_up(companion), _SHORTEST_REST_S), _LONGEST_REST_S))
        except UnavailableError as error:
            _log.warning("%s", error)
            stirred.set()
            gevent.sleep(_LONGEST_REST_S)
        except Exception:
            _log.exception("Background work failed")
            gevent.sleep(_LONGEST_REST_S)


def _catch_up(companion: Companion) -> float:
    """Returns the seconds that the last step took, which is the part that recurs while a page is being read."""
    while True:
        was_running, began = companion.analyst.running, time.monotonic()
        if not companion.analyst.call_slow(pipeline.step):
            return time.monotonic() - began if was_running else 0.0
