"""Serves one home on loopback until told to stop. The standard library must already be patched by gevent."""

import errno
import signal
import socket
import sys
from collections.abc import Callable

import gevent
from gevent.event import Event
from gevent.pywsgi import WSGIHandler, WSGIServer

from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.server.app import create_companion
from readlight.server.companion import Companion, run_hooks
from readlight.server.instance import is_asked_to_stop, note_port, only_companion, stoppable
from readlight.store.database import Store

_LISTEN_FOR_STOP_S = 1.0


class _Handler(WSGIHandler):
    def handle_one_response(self) -> None:
        super().handle_one_response()
        # gevent would go on to read the last frames of a finished socket as another request.
        if "Upgrade" in self.headers:
            self.close_connection = True


def serve(
    home: Home,
    port: int,
    when_ready: Callable[[Companion], None],
    *,
    camera_source: str | None = None,
    is_demo: bool = False,
) -> None:
    """Port 0 takes any free port."""
    with (
        only_companion(home.create()),
        stoppable(home),
        Store(home.database, durable=True) as store,
        _listen(port) as listener,
    ):
        port = listener.getsockname()[1]
        note_port(home, port)
        home.clear_scratch()
        companion = create_companion(home, store, port, camera_source=camera_source, is_demo=is_demo)
        # No access log: it would be a second history, outside the user's control. Naming the server saves gevent a
        # reverse DNS look-up.
        server = WSGIServer(
            listener, companion.app, log=None, handler_class=_Handler, environ={"SERVER_NAME": "127.0.0.1"}
        )
        stopping = Event()
        for number in signal.SIGINT, signal.SIGTERM:
            gevent.signal_handler(number, stopping.set)
        server.start()
        try:
            run_hooks(companion.on_start)
            when_ready(companion)
            while not (stopping.wait(_LISTEN_FOR_STOP_S) or is_asked_to_stop(home)):
                pass
        finally:
            server.stop(timeout=0)
            run_hooks(companion.on_stop)
            companion.analyst.stop()


def _listen(port: int) -> socket.socket:
    listener = socket.socket()
    # Either option keeps other programs off this port, and lets a restart take it again at once.
    if sys.platform == "win32":
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
    else:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    # Accepted sockets inherit it. Without it, a small reply can wait 40 ms for the one before to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    try:
        listener.bind(("127.0.0.1", port))
        listener.listen(128)
    except OSError as error:
        listener.close()
        cause = "is in use by another program" if error.errno == errno.EADDRINUSE else f"is closed ({error.strerror})"
        raise ReadlightError(f"Port {port} {cause}. Choose another with `readlight serve --port N`.") from error
    return listener
