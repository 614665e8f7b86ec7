"""The running companion: what its features share, and the hooks by which they join in."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import flask
import gevent

from readlight.clock import Clock
from readlight.home import Home
from readlight.invocation import as_typed
from readlight.protocol.events import AnyEvent, Screen
from readlight.protocol.messages import Batch, SensorState, SessionState, State
from readlight.server.children.analyst import Analyst
from readlight.server.connection import Connection
from readlight.settings import S, Section, change_settings, load_settings
from readlight.settings.sites import SiteSettings
from readlight.store.database import Store

if TYPE_CHECKING:
    from readlight.sensors.camera.geometry import Display
    from readlight.sensors.camera.session import Outcome

_log = logging.getLogger(__name__)

A = TypeVar("A")


class Sensor(NamedTuple):
    """A part whose state Set-up lists, in the order of `place`. `endpoint` is the page that sets it up, if any."""

    place: int
    label: str
    endpoint: str | None
    state: Callable[[], SensorState]


@dataclass
class Companion:
    """`store` is one connection for all greenlets: use it for short queries, and `analyst` for the rest.

    A study's participant gets a companion of their own, whose `host` is the owner's: see handover.py. So a feature
    keeps its state here or in `app`, and never in its module.
    """

    home: Home
    store: Store
    port: int
    app: flask.Flask
    analyst: Analyst
    camera_source: str | None = None
    is_demo: bool = False
    host: "Companion | None" = None

    clock: Clock = field(default_factory=Clock)
    session: SessionState | None = None
    # Another companion answers in its place.
    is_away: bool = False
    # Stores a batch in the history of the person whose it is, and returns the events that are new to this one.
    take_batch: Callable[[Batch], list[AnyEvent]] = field(init=False)

    camera_enabled: bool = False
    camera_state: SensorState = field(default_factory=SensorState)
    connections: list[Connection] = field(default_factory=list)

    sensors: list[Sensor] = field(default_factory=list)
    calls: dict[str, tuple[type[Any], Callable[..., Any]]] = field(default_factory=dict)
    urgent_calls: set[str] = field(default_factory=set)

    on_start: list[Callable[[], object]] = field(default_factory=list)
    on_stop: list[Callable[[], object]] = field(default_factory=list)
    # An extension connected, left, or sent its status.
    on_status: list[Callable[[], object]] = field(default_factory=list)
    # A visit's key and its new events, once they are committed.
    on_events: list[Callable[[str, list[AnyEvent]], object]] = field(default_factory=list)
    # A section of the settings, before and after a change.
    on_settings: list[Callable[[Section, Section], object]] = field(default_factory=list)
    # A calibration was measured, whether or not it was good enough to keep.
    on_calibrated: "list[Callable[[Screen, Display, Outcome], object]]" = field(default_factory=list)

    @property
    def owner(self) -> "Companion":
        """Its home has the tokens and the search engines, which belong to the computer and not to a reader."""
        return self.host or self

    @property
    def session_id(self) -> str:
        return self.session.id if self.session else ""

    @property
    def address(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    def add_call(
        self,
        name: str,
        arguments: type[A],
        handler: Callable[["Companion", Connection, A], Any],
        *,
        urgent: bool = False,
    ) -> None:
        """Offers an operation on the socket. It runs in its own greenlet, with its arguments already checked.

        An `urgent` one only reads, and does not wait for the messages before it to be stored.
        """
        self.calls[name] = (arguments, handler)
        if urgent:
            self.urgent_calls.add(name)

    def change_settings(self, section: type[S], **changes: Any) -> S:
        before = load_settings(self.store, section)
        after = change_settings(self.store, section, **changes)
        run_hooks(self.on_settings, before, after)
        self.publish_state()
        return after

    def state(self) -> State:
        sites = load_settings(self.store, SiteSettings)
        excluded, allowed = list(sites.excluded), list(sites.allowed)
        offset_ms, obstacle = self.clock.offset_ms, as_typed(self.analyst.obstacle, self.owner.home)
        return State(self.camera_enabled, self.camera_state, excluded, allowed, self.session, offset_ms, obstacle)

    def publish_state(self) -> None:
        state = self.state()
        for connection in list(self.connections):
            connection.notify("state", state)

    def go_away(self) -> None:
        """Hangs up, so that every extension calls again and reaches the companion that answers now."""
        self.is_away = True
        gevent.joinall([gevent.spawn(connection.close) for connection in self.connections])


def run_hooks(hooks: Iterable[Callable[..., object]], *arguments: object) -> None:
    """A failing feature never stops the rest."""
    for hook in hooks:
        try:
            hook(*arguments)
        except Exception:
            _log.exception("%s failed", hook)


def current_companion() -> Companion:
    """The companion that is answering this request."""
    companion: Companion = flask.current_app.extensions["readlight"]
    return companion
