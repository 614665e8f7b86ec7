"""A real companion process, and clients for its API and its socket."""

import http.client
import itertools
import json
import os
import re
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass

import msgspec
import psutil
import websocket

from readlight.server.access import login_link
from readlight.server.instance import stop_companion
from readlight.store.database import Store
from readlight.store.tokens import issue_token
from tests.support.command import READLIGHT
from tests.support.processes import kill, launched_by
from tests.support.waiting import wait_for


@dataclass
class Answer:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def text(self):
        return self.body.decode()

    @property
    def json(self):
        return json.loads(self.body)


class RunningCompanion:
    """`readlight serve` on a free port. It keeps that port across `stop` and `start`."""

    def __init__(self, home, *arguments, command=READLIGHT, env=None):
        self.home, self.arguments, self.command, self.env = home, arguments, command, env or {}
        self.port, self.process, self._sockets = 0, None, []
        self._log = home.folder.with_name(f"{home.folder.name}.log")
        with Store(home.create().database) as store:
            self.token = issue_token(store, "script")

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, kind, *_):
        for socket in self._sockets:
            socket.close()
        self.stop()
        print(self.log)
        assert kind or "Traceback" not in self.log, self.log

    @property
    def address(self):
        return f"http://127.0.0.1:{self.port}"

    @property
    def log(self):
        return self._log.read_text(encoding="utf-8")

    def start(self):
        with self._log.open("ab") as log:
            seen = len(self.log)
            self.process = subprocess.Popen(
                [*self.command, "serve", "--port", str(self.port), *map(str, self.arguments)],
                env=os.environ | {"READLIGHT_HOME": str(self.home.folder)} | self.env,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )

        def announced():
            assert self.process.poll() is None, self.log
            return re.search(r"http://127\.0\.0\.1:(\d+)/login", self.log[seen:])

        try:
            self.port = int(wait_for(announced)[1])
        except BaseException:
            self.kill()
            raise

    def stop(self):
        if sys.platform == "win32":
            # There, `terminate` kills.
            stop_companion(self.home, 60)
        self.process.terminate()
        self.process.wait(30)

    def kill(self):
        kill(self.process)

    @property
    def server(self):
        return launched_by(psutil.Process(self.process.pid))

    def children(self, work):
        """The processes that are doing this work."""
        found = []
        for child in self.server.children():
            with suppress(psutil.Error):
                found += [launched_by(child)] if work.function in child.cmdline() else []
        return found

    def login_link(self):
        with Store(self.home.database) as store:
            return login_link(store, self.port)

    def request(self, method, path, body=None, headers=None, token=True):
        """`body` is sent as JSON unless it is bytes or text. Redirects are not followed."""
        headers = ({"Authorization": f"Bearer {self.token}"} if token else {}) | (headers or {})
        if not isinstance(body, bytes | str | None):
            body, headers = msgspec.json.encode(body), {"Content-Type": "application/json"} | headers
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())
        finally:
            connection.close()

    def get(self, path, **options):
        return self.request("GET", path, **options)

    def post(self, path, body=None, **options):
        return self.request("POST", path, body, **options)

    def socket(self, hello=True, **options):
        """Connects, and says hello as the extension does."""
        socket = Socket(self.port, **options)
        self._sockets.append(socket)
        if hello:
            assert socket.ask({"type": "hello", "token": self.token})["type"] == "ack"
        return socket


class Socket:
    def __init__(self, port, **options):
        options = {"suppress_origin": "origin" not in options, "http_no_proxy": ["127.0.0.1"]} | options
        self.raw = websocket.create_connection(f"ws://127.0.0.1:{port}/ws", timeout=120, **options)
        self.notices, self._ids = [], itertools.count(1)

    def close(self):
        self.raw.shutdown()

    def reply(self):
        """The next message that is not a notice, or None once the companion has hung up."""
        while text := self.raw.recv():
            message = json.loads(text)
            if message["type"] != "notice":
                return message
            self.notices.append(message)
        return None

    def send(self, message):
        self.raw.send(msgspec.json.encode({"id": next(self._ids)} | message))

    def ask(self, message):
        self.send(message)
        return self.reply()

    def events(self, visit, events):
        return self.ask({"type": "events", "visit": visit, "events": events})

    def call(self, name, **arguments):
        reply = self.ask({"type": "call", "name": name, "arguments": arguments})
        assert reply["type"] == "ack", reply
        return reply["value"]

    def notice(self, topic):
        """The next notice of that topic."""
        while not (found := [notice for notice in self.notices if notice["topic"] == topic]):
            self.notices.append(json.loads(self.raw.recv()))
        self.notices.remove(found[0])
        return found[0]["value"]
