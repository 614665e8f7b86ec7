"""The conversation on /ws. Every message gets one reply, and a bad one disturbs nothing else."""

import contextlib
import logging
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import gevent
import msgspec
from gevent.pool import Pool
from gevent.queue import Queue
from msgspec.structs import replace
from simple_websocket import ConnectionClosed

from readlight.errors import ReadlightError, UnavailableError
from readlight.protocol.messages import (
    MAX_MESSAGE_BYTES,
    PROTOCOL_VERSION,
    Ack,
    AnyMessage,
    Batch,
    Call,
    Hello,
    Refusal,
    Status,
)
from readlight.reading.recording import ExcludedError, OutOfOrderError
from readlight.server import access
from readlight.server.companion import Companion, current_companion, run_hooks
from readlight.server.connection import Connection
from readlight.store.tokens import kind_of_token

_HELLO_PATIENCE_S = 10
_REVOCATION_DELAY_S = 5
_MOST_OPEN_CALLS = 32
_MOST_WAITING = 32
_HANDED_OVER = "A study session has just begun or ended."

_log = logging.getLogger(__name__)
_decoder: msgspec.json.Decoder[AnyMessage] = msgspec.json.Decoder(AnyMessage)


class _Numbered(msgspec.Struct):
    id: int | None = None


class _RefusedError(ReadlightError):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


def converse(socket: Any) -> None:
    companion, connection = current_companion(), Connection(socket)
    connection.token = access.presented_token()
    try:
        with contextlib.suppress(ConnectionClosed):
            if connection.token or _await_hello(companion, connection):
                _Conversation(companion, connection).run()
    finally:
        if connection in companion.connections:
            companion.connections.remove(connection)
            run_hooks(companion.on_status)
        connection.close()


def _await_hello(companion: Companion, connection: Connection) -> bool:
    """A browser cannot put a header on a socket, so the token may be the first message. Nothing else may."""
    raw = connection.receive(_HELLO_PATIENCE_S) or b""

    def admit() -> None:
        message = None
        with contextlib.suppress(_RefusedError):
            message = _decode(raw)
        if not isinstance(message, Hello) or not access.is_bearer(companion.owner.store, message.token):
            raise _RefusedError("unauthorized", "The first message must be `hello`, with a valid token.")
        connection.token = message.token
        _greet(companion, connection, message)

    return _attempt(connection, partial(_id_in, raw), admit)


def _greet(companion: Companion, connection: Connection, hello: Hello) -> None:
    if hello.protocol != PROTOCOL_VERSION:
        raise _RefusedError("protocol", "The extension and the companion are of different releases. Update both.")
    if companion.is_away:
        raise UnavailableError(_HANDED_OVER)
    connection.browser = hello.browser
    connection.send(Ack(id=hello.id))
    connection.notify("state", companion.state())
    if connection not in companion.connections:
        companion.connections.append(connection)
    run_hooks(companion.on_status)


class _Conversation:
    """Messages are handled in order, except that an urgent call passes those that are waiting for the database."""

    def __init__(self, companion: Companion, connection: Connection) -> None:
        self._companion, self._connection = companion, connection
        self._calls = Pool(_MOST_OPEN_CALLS)
        self._waiting: Queue[Callable[[], object] | None] = Queue(_MOST_WAITING)

    def run(self) -> None:
        worker = gevent.spawn(self._work)
        try:
            self._listen()
        finally:
            self._waiting.put(None)
            worker.join()

    def _listen(self) -> None:
        while True:
            raw = self._connection.receive(_REVOCATION_DELAY_S)
            if self._companion.is_away:
                return
            if kind_of_token(self._companion.owner.store, self._connection.token) is None:
                self._connection.send(Refusal("unauthorized", "This token was revoked.", True, id=_id_in(raw or b"")))
                return
            if raw is not None:
                self._sort(raw)
                # A backlog of batches must leave room for searches and the dashboard.
                gevent.sleep(0)

    def _sort(self, raw: bytes) -> None:
        find_id = partial(_id_in, raw)
        try:
            message = _decode(raw)
        except _RefusedError as error:
            self._waiting.put(partial(self._connection.send, Refusal(error.code, str(error), id=find_id())))
            return
        handling = partial(_attempt, self._connection, find_id, self._handle, message)
        if isinstance(message, Call) and message.name in self._companion.urgent_calls:
            handling()
        else:
            self._waiting.put(handling)

    def _work(self) -> None:
        # What is left when another companion takes over goes unanswered, and is sent again to that one.
        while (handling := self._waiting.get()) is not None:
            if not self._companion.is_away:
                handling()

    def _handle(self, message: AnyMessage) -> None:
        companion, connection = self._companion, self._connection
        match message:
            case Hello():
                _greet(companion, connection, message)
            case Batch():
                fresh = companion.take_batch(message)
                connection.send(Ack(id=message.id))
                if fresh:
                    run_hooks(companion.on_events, message.visit, fresh)
            case Status():
                # The page that the previous person was reading must not start this one's camera.
                is_current = message.session == companion.session_id
                connection.status = message if is_current else replace(message, reading=False, screen=None)
                run_hooks(companion.on_status)
                connection.send(Ack(id=message.id))
            case Call():
                if self._calls.full():
                    raise UnavailableError(f"More than {_MOST_OPEN_CALLS} calls are waiting for an answer.")
                self._calls.spawn(_attempt, connection, lambda: message.id, self._answer, message)

    def _answer(self, call: Call) -> None:
        if self._companion.is_away or call.session not in (None, self._companion.session_id):
            raise UnavailableError(_HANDED_OVER)
        if call.name not in self._companion.calls:
            raise _RefusedError("unknown_call", f"There is no call named {call.name!r}.")
        argument_type, handler = self._companion.calls[call.name]
        try:
            arguments = msgspec.convert(call.arguments, argument_type)
        except msgspec.ValidationError as error:
            raise _RefusedError("malformed", f"{call.name}: {error}.") from error
        self._connection.send(Ack(id=call.id, value=handler(self._companion, self._connection, arguments)))


def _decode(raw: bytes) -> AnyMessage:
    if len(raw) > MAX_MESSAGE_BYTES:
        raise _RefusedError("oversized", f"A message may hold at most {MAX_MESSAGE_BYTES:,} bytes.")
    try:
        return _decoder.decode(raw)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise _RefusedError("malformed", f"{error}."[:500]) from error


def _id_in(raw: bytes) -> int | None:
    """The id for a refusal. In a message that is cut short or is not JSON, it is looked for near the start."""
    try:
        return msgspec.json.decode(raw, type=_Numbered).id
    except (msgspec.DecodeError, UnicodeError, RecursionError):
        found = re.search(rb'"id"\s*:\s*(\d{1,16})\s*[,}]', raw[:200])
        return int(found[1]) if found else None


def _attempt(
    connection: Connection, find_id: Callable[[], int | None], action: Callable[..., None], *arguments: object
) -> bool:
    """Runs the action, and turns its failure into a refusal. Only a refusal pays for finding the id."""
    try:
        action(*arguments)
    except ReadlightError as error:
        retry = isinstance(error, UnavailableError)
        connection.send(Refusal(_code_of(error), str(error), retry, id=find_id()))
    except Exception:
        _log.exception("Could not handle a message")
        connection.send(Refusal("internal", "Readlight failed on this message. Its log has the cause.", id=find_id()))
    else:
        return True
    return False


def _code_of(error: ReadlightError) -> str:
    if isinstance(error, _RefusedError):
        return error.code
    codes = {OutOfOrderError: "out_of_order", ExcludedError: "excluded", UnavailableError: "unavailable"}
    return next((code for kind, code in codes.items() if isinstance(error, kind)), "invalid")
