"""Hands the whole server over to a participant, and back.

During a session every request goes to a second companion, built on the participant's home. No feature can then mix
two people's data, or show the owner's, since it has no way to it.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from wsgiref.types import StartResponse, WSGIEnvironment

import gevent
from gevent.lock import Semaphore
from msgspec.structs import replace

from readlight.errors import ReadlightError
from readlight.protocol.events import AnyEvent
from readlight.protocol.messages import Batch
from readlight.reading.recording import record_events
from readlight.server.companion import Companion, current_companion
from readlight.server.live_session import LiveSession
from readlight.studies import folders, routing, sessions, withdrawal
from readlight.studies.folders import Study
from readlight.studies.protocol import OWN_HOST

_PASSCODE_GUESSES = 5
_REQUEST_PATIENCE_S = 10.0


class Handover:
    """A session that a crash or a restart cut off is taken up before the first request."""

    def __init__(self, owner: Companion) -> None:
        self._owner = owner
        self._live: LiveSession | None = None
        self._changing = Semaphore()
        self._answering: set[object] = set()
        self._wrong_guesses = 0
        self._answer_for_owner = owner.app.wsgi_app
        owner.app.wsgi_app = self._answer  # type: ignore[method-assign]
        owner.take_batch = self._take_batch
        if session := sessions.current_session(owner.home):
            try:
                self._live, owner.is_away = LiveSession(owner, session), True
            except ReadlightError as error:
                raise ReadlightError(f"{error} `readlight study stop` ends the session that needs it.") from error
            owner.on_start.append(self._live.start)
        owner.on_stop.append(lambda: self._live.stop() if self._live else None)

    def begin(self, study: Study, passcode: str, pseudonym: str | None) -> None:
        owner = self._owner
        if "camera" in study.protocol.sensors and owner.camera_source == "off":
            raise ReadlightError("This study uses the camera. Start Readlight again without `--camera off`.")
        with self._changing:
            session = sessions.open_session(owner.home, study, passcode, pseudonym)
            try:
                self._live = LiveSession(owner, session)
            except BaseException:
                sessions.close_session(owner.home, owner.store)
                raise
            self._wrong_guesses = 0
            owner.go_away()
            self._live.start()

    def check_passcode(self, live: LiveSession, passcode: str) -> None:
        if self._wrong_guesses >= _PASSCODE_GUESSES:
            raise ReadlightError("Too many wrong passcodes. `readlight study stop`, in a terminal, ends the session.")
        if not live.session.accepts(passcode):
            self._wrong_guesses += 1
            raise ReadlightError("That is not the passcode. `readlight study stop`, in a terminal, needs none.")

    def end(self, live: LiveSession) -> None:
        with self._stopped(live):
            sessions.close_session(self._owner.home, self._owner.store)

    def withdraw(self, live: LiveSession) -> None:
        """The session goes on, in an empty home, until the researcher ends it."""
        home = self._owner.home
        with self._stopped(live):
            withdrawal.withdraw(home, live.study, live.session.pseudonym)
            nobody = folders.new_pseudonym(live.study)
            sessions.save_session(home, replace(live.session, pseudonym=nobody, has_withdrawn=True))

    @contextmanager
    def _stopped(self, live: LiveSession) -> Iterator[None]:
        """Nothing has the participant's files open inside. Afterwards the session's file decides who is served."""
        with self._changing:
            if live is not self._live:
                raise ReadlightError("That session has already ended.")
            live.stop()
            with suppress(TimeoutError), gevent.Timeout(_REQUEST_PATIENCE_S, TimeoutError):
                while self._answering - {gevent.getcurrent()}:
                    gevent.sleep(0.01)
            live.companion.store.close()
            try:
                yield
            finally:
                session = sessions.current_session(self._owner.home)
                self._live = LiveSession(self._owner, session) if session else None
                self._owner.is_away = session is not None
                if self._live:
                    self._live.start()

    def _answer(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if self._live and self._live.companion.is_away:
            # This request waits to learn whose it is.
            self._changing.wait()
        if self._live is None:
            return self._answer_for_owner(environ, start_response)
        if environ.get("HTTP_HOST", "").lower() == f"{OWN_HOST}:{self._owner.port}":
            return self._live.stimuli(environ, start_response)
        self._answering.add(request := gevent.getcurrent())
        try:
            return self._live.companion.app(environ, start_response)
        finally:
            self._answering.discard(request)

    def _take_batch(self, batch: Batch) -> list[AnyEvent]:
        if not batch.session:
            return record_events(self._owner.store, batch.visit, batch.events)
        routing.record_for_earlier_session(self._owner.home, batch.session, batch.visit, batch.events)
        return []


def current_handover() -> Handover:
    handover: Handover = current_companion().owner.app.extensions["handover"]
    return handover
