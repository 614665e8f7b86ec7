"""The running companion: what its features share, and the hooks by which they join in."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import flask

from readlight.home import Home
from readlight.protocol.events import AnyEvent
from readlight.protocol.messages import SensorState, State
from readlight.server.analyst import Analyst
from readlight.server.connection import Connection
from readlight.settings import S, Section, change_settings, load_settings
from readlight.settings.sites import SiteSettings
from readlight.store.database import Store

_log = logging.getLogger(__name__)

A = TypeVar("A")


class Link(NamedTuple):
    """A dashboard page in the menu, which is sorted by `place`."""

    place: int
    label: str
    endpoint: str


class Sensor(NamedTuple):
    """A tile on the overview, which is sorted by `place`. `endpoint` is the page that sets the sensor up."""

    place: int
    label: str
    endpoint: str
    state: Callable[[], SensorState]


@dataclass
class Companion:
    """`store` is one connection for all greenlets: use it for short queries, and `analyst` for the rest."""

    home: Home
    store: Store
    port: int
    app: flask.Flask
    analyst: Analyst
    camera_source: str | None = None
    is_demo: bool = False

    camera_enabled: bool = False
    camera_state: SensorState = field(default_factory=SensorState)
    connections: list[Connection] = field(default_factory=list)

    links: list[Link] = field(default_factory=list)
    sensors: list[Sensor] = field(default_factory=list)
    calls: dict[str, tuple[type[Any], Callable[..., Any]]] = field(default_factory=dict)

    on_start: list[Callable[[], object]] = field(default_factory=list)
    on_stop: list[Callable[[], object]] = field(default_factory=list)
    # An extension connected, left, or sent its status.
    on_status: list[Callable[[], object]] = field(default_factory=list)
    # A visit's key and its new events, once they are committed.
    on_events: list[Callable[[str, list[AnyEvent]], object]] = field(default_factory=list)
    # A section of the settings, before and after a change.
    on_settings: list[Callable[[Section, Section], object]] = field(default_factory=list)

    @property
    def address(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    def add_call(self, name: str, arguments: type[A], handler: Callable[["Companion", Connection, A], Any]) -> None:
        """Offers an operation on the socket. It runs in its own greenlet, with its arguments already checked."""
        self.calls[name] = (arguments, handler)

    def change_settings(self, section: type[S], **changes: Any) -> S:
        before = load_settings(self.store, section)
        after = change_settings(self.store, section, **changes)
        run_hooks(self.on_settings, before, after)
        self.publish_state()
        return after

    def state(self) -> State:
        sites = load_settings(self.store, SiteSettings)
        return State(self.camera_enabled, self.camera_state, list(sites.excluded), list(sites.allowed))

    def publish_state(self) -> None:
        state = self.state()
        for connection in list(self.connections):
            connection.notify("state", state)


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
