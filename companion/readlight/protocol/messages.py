"""Messages on the socket /ws: one JSON object each. docs/reference.md describes the conversation."""

from typing import Annotated, Any

from msgspec import Meta, Struct

from readlight.clock import LATEST_MS
from readlight.protocol.events import AnyEvent, Name, Screen

PROTOCOL_VERSION = 1
MAX_MESSAGE_BYTES = 4 * 1024 * 1024
MAX_BATCH_EVENTS = 5_000
MAX_MESSAGES_PER_S = 2_000

VisitKey = Annotated[str, Meta(pattern=r"\A[0-9A-Za-z_-]{8,64}\Z")]
# A study session's id, or "" for the home's owner.
SessionId = Annotated[str, Meta(max_length=80)]


class Message(Struct, tag_field="type", kw_only=True):
    """From the extension. The reply carries the same `id`."""

    id: Annotated[int, Meta(ge=0, lt=2**53)] | None = None


class Hello(Message, tag="hello"):
    """The first message. The token may instead come in the Authorization header."""

    token: Annotated[str, Meta(max_length=200)] = ""
    protocol: int = PROTOCOL_VERSION
    browser: Name = ""


class Batch(Message, tag="events"):
    """Consecutive events of one visit. Acknowledged once committed; sending it again stores nothing twice."""

    visit: VisitKey
    events: Annotated[list[AnyEvent], Meta(min_length=1, max_length=MAX_BATCH_EVENTS)]
    session: SessionId = ""


class Status(Message, tag="status"):
    """Sent on every change, and every 20 s. `reading` is true while a recorded page is in front of a person.

    `in_call` is true while a video call is open in any tab.
    """

    paused: bool = False
    reading: bool = False
    in_call: bool = False
    screen: Screen | None = None
    queued_events: Annotated[int, Meta(ge=0)] = 0
    lost_events: Annotated[int, Meta(ge=0)] = 0
    session: SessionId = ""
    clock_offset_ms: Annotated[int, Meta(ge=0, le=LATEST_MS // 2)] = 0


class Call(Message, tag="call"):
    """Asks for an operation by name. With `session`, it is refused once someone else has the browser."""

    name: Name
    arguments: dict[str, Any] = {}
    session: SessionId | None = None


class NoArguments(Struct):
    pass


AnyMessage = Hello | Batch | Status | Call


class Reply(Struct, tag_field="type", kw_only=True):
    id: int | None


class Ack(Reply, tag="ack"):
    """The message was carried out. `value` is a call's answer."""

    value: Any = None


class Refusal(Reply, tag="error"):
    """The message changed nothing. With `retry` it is worth sending again later; without, it never will be."""

    code: str
    message: str
    retry: bool = False


class Notice(Struct, tag_field="type", tag="notice"):
    """Sent unasked. The topic `state` comes after `hello` and whenever its value changes."""

    topic: str
    value: Any


class SensorState(Struct, frozen=True):
    """`status` is off, waiting (switched on, but not needed now), starting, on or failed. `message` has the remedy."""

    status: str = "off"
    message: str = ""


class SessionState(Struct, frozen=True):
    """A study's participant has the browser. Only `sites` are recorded, and only while there is a `task`.

    A result page stays out of sight until it has its order, and for `result_delay_ms` at least. If `blind`, nothing
    on it tells whether it was reordered. `engines` describe the study's own result pages.
    """

    id: str
    sites: list[str]
    task: str | None
    blind: bool = False
    result_delay_ms: int = 0
    engines: list[Any] = []


class State(Struct):
    camera_enabled: bool
    camera: SensorState
    excluded_sites: list[str]
    allowed_sites: list[str]
    session: SessionState | None
    clock_offset_ms: int
    ranking_obstacle: str = ""
