"""Runs study sessions against a real companion, as a browser and its extension would."""

import os
import re
import uuid
from urllib.parse import urlencode

from readlight.clock import now_ms
from readlight.protocol import events
from readlight.store.database import Store
from readlight.store.visits import select_visits
from readlight.studies import folders, sessions

PASSCODE = "open sesame"
PAGE = {"Accept": "text/html"}

PROTOCOL = """
title = "Big cats"
consent = "I will be <b>recorded</b>."
panel_consent = "Pool me."
sensors = {sensors}
camera_rate_hz = 5
sites = ["wild.example", "www.google.com"]

[[conditions]]
name = "ours"

[[conditions]]
name = "theirs"
ranker = "engine"
timeline = "scrolling"

[[tasks]]
name = "first"
instructions = "Read."

[[tasks]]
name = "second"
instructions = "Search."
ideal_order = true

[[questions]]
name = "liked"
text = "Did you like it?"
tasks = ["second"]
"""

_SHIFTED_CLOCK = """
import time
from pathlib import Path

_true_ns = time.time_ns
time.time_ns = lambda: _true_ns() + int(Path(__file__).with_name("shift_ms").read_text()) * 1_000_000
"""


class SystemClock:
    """Sets the time of day for a companion and its children, and leaves their monotonic clocks alone."""

    def __init__(self, folder):
        folder.mkdir()
        (folder / "sitecustomize.py").write_text(_SHIFTED_CLOCK)
        path = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
        self.env, self._folder = {"PYTHONPATH": path}, folder
        self.shift(0)

    def shift(self, shift_ms):
        (self._folder / "draft").write_text(str(shift_ms))
        (self._folder / "draft").replace(self._folder / "shift_ms")


def visit_events(url, t_ms, text="Some words."):
    return [events.VisitBegan(0, t_ms, url, "A title"), events.PassagesFound(1, t_ms, 0, [text])]


def urls_in(home):
    with Store(home.database) as store:
        return [visit.url for visit in select_visits(store, "ORDER BY visits.id")]


class Lab:
    def __init__(self, companion, sensors=()):
        self.companion, self.home = companion, companion.home
        self.study = folders.create_study(self.home, "cats", PROTOCOL.format(sensors=list(sensors)))
        self.socket = self.session = None

    @property
    def participant(self):
        return folders.read_participant(self.study, self.session.pseudonym)

    @property
    def their_home(self):
        return self.study.home_of(self.session.pseudonym)

    def page(self, path="/session"):
        return self.companion.get(path, headers=PAGE).text

    def form(self, path, headers=None, **fields):
        kind = {"Content-Type": "application/x-www-form-urlencoded"}
        return self.companion.post(
            path, urlencode(fields, doseq=True), headers=kind | (headers or {}), token=not headers
        )

    def begin(self, pseudonym=""):
        assert self.form("/studies/cats/sessions", passcode=PASSCODE, pseudonym=pseudonym).status == 303
        self.session = sessions.current_session(self.home)
        self.connect()

    def connect(self):
        self.socket = self.companion.socket()
        self.status()

    def status(self, **fields):
        assert self.socket.ask({"type": "status", "session": self.session.id} | fields)["type"] == "ack"

    def act(self, action, status=303, **fields):
        step = re.search(r'name="step" value="([^"]+)"', self.page())[1]
        answer = self.form("/session", step=step, action=action, **fields)
        assert answer.status == status, answer.text
        return answer

    def consent(self):
        self.act("consent", agreed="on")

    def end(self):
        assert self.form("/session/end").status == 303
        self.socket = self.companion.socket()

    def send(self, batch, session=None, visit=None):
        message = {"visit": visit or uuid.uuid4().hex, "events": batch}
        reply = self.socket.ask(
            {"type": "events", "session": self.session.id if session is None else session} | message
        )
        assert reply["type"] == "ack", reply

    def read(self, url, t_ms=None, **marks):
        self.send(visit_events(url, t_ms or now_ms()), **marks)
