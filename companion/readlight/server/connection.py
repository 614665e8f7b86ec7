"""One WebSocket, made safe to use from many greenlets and with a peer that sends too much."""

import contextlib
import dataclasses
import time
from collections.abc import Iterator
from socket import SHUT_RDWR
from typing import Any

import gevent
import msgspec
from gevent.lock import Semaphore
from gevent.queue import Full, Queue
from simple_websocket import ConnectionClosed
from wsproto.events import Message as Frame
from wsproto.utilities import LocalProtocolError

from readlight.protocol.messages import MAX_MESSAGE_BYTES, MAX_MESSAGES_PER_S, Notice, Reply, Status

_BURST_S = 1.0
_MOST_UNREAD = 8
_MOST_UNSENT = 10_000


class Connection:
    """`status` is the extension's latest report. `topics` are the notices that it has asked for, by name."""

    def __init__(self, socket: Any) -> None:
        self.browser = ""
        self.token = ""
        self.status = Status()
        self.topics: set[str] = set()
        self._socket = socket
        self._next_turn = 0.0
        self._outbox: Queue[str | None] = Queue(_MOST_UNSENT)
        self._writer = gevent.spawn(self._write)
        socket.sock = _WholeWrites(socket.sock)
        socket.ws.events = self._bounded(socket.ws.events)

    def receive(self, timeout_s: float | None = None) -> bytes | None:
        """The next message, cut short if it is over the limit. Raises ConnectionClosed at the end."""
        # A peer that floods is slowed down, not refused: its messages wait in its own queue.
        if (early_s := self._next_turn - _BURST_S - time.monotonic()) > 0:
            gevent.sleep(early_s)
        self._next_turn = max(self._next_turn, time.monotonic()) + 1 / MAX_MESSAGES_PER_S
        message: str | bytes | None = self._socket.receive(timeout_s)
        return message.encode() if isinstance(message, str) else message

    def send(self, message: Reply | Notice) -> None:
        """Never waits, so that one stalled browser cannot hold up the camera or another browser."""
        try:
            self._outbox.put_nowait(msgspec.json.encode(message).decode())
        except Full:
            self._hang_up()

    def notify(self, topic: str, value: object) -> None:
        self.send(Notice(topic, value))

    def close(self) -> None:
        """Sends what is waiting, then hangs up."""
        with contextlib.suppress(Full):
            self._outbox.put_nowait(None)
        self._writer.join(2)
        self._writer.kill()
        with contextlib.suppress(ConnectionClosed, LocalProtocolError, OSError), gevent.Timeout(2, TimeoutError):
            self._socket.close()
        self._hang_up()

    def _hang_up(self) -> None:
        self._socket.connected = False
        self._socket.event.set()
        with contextlib.suppress(OSError):
            self._socket.sock.shutdown(SHUT_RDWR)

    def _write(self) -> None:
        with contextlib.suppress(ConnectionClosed, LocalProtocolError, OSError):
            while (message := self._outbox.get()) is not None:
                self._socket.send(message)

    def _bounded(self, events: Any) -> Any:
        """simple-websocket answers an oversized message by closing, and reads ahead without limit.

        This drops the excess as it arrives, so that the message can be refused alone, and reads only as fast as
        messages are handled.
        """
        socket = self._socket

        def bounded_events() -> Iterator[Any]:
            for event in events():
                while len(socket.input_buffer) >= _MOST_UNREAD and socket.connected:
                    gevent.sleep(0.002)
                if isinstance(event, Frame) and socket.incoming_message_len > MAX_MESSAGE_BYTES:
                    yield dataclasses.replace(event, data=event.data[:0])
                else:
                    yield event

        return bounded_events


class _WholeWrites:
    """simple-websocket calls `send`, which under gevent may write only part of a frame, from several greenlets."""

    def __init__(self, sock: Any) -> None:
        self._sock, self._writing = sock, Semaphore()

    def send(self, data: bytes) -> None:
        with self._writing:
            self._sock.sendall(data)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._sock, name)
