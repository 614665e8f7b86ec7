"""Takes the files dropped on the dashboard, and has a child process preview and import them, one upload at a time."""

import secrets
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Annotated

import gevent
import msgspec
from msgspec.structs import replace
from werkzeug.exceptions import Conflict
from werkzeug.utils import secure_filename

from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.sensors.wrist.choices import Choice, NamedColumn
from readlight.sensors.wrist.import_process import Job
from readlight.sensors.wrist.importing import ImportReport
from readlight.sensors.wrist.reports import Imported, Progressed, Refused
from readlight.sensors.wrist.sources import MAX_FILES
from readlight.sensors.wrist.times import DateOrder
from readlight.server.children import works
from readlight.server.children.child import Child
from readlight.store.database import Store
from readlight.store.wrist_staging import finish_imports

KEPT_FOR_S = 1800
MAX_UPLOAD_BYTES = 32 * 2**30
_CHUNK_BYTES = 2**20
_CUT_OFF = "The upload was cut off or malformed. Nothing was stored."


class _Entry(msgspec.Struct):
    path: Annotated[str, msgspec.Meta(min_length=1, max_length=1000)]
    size: Annotated[int, msgspec.Meta(ge=0)]


class Uploads:
    """The fields describe the latest upload. `fraction` is None unless it is being read.

    `job` is None once its copy is gone. Until then `ticket` names its latest preview, so that a page left open on an
    older one cannot import what it has not shown.
    """

    def __init__(self, store: Store) -> None:
        self._store = store
        self._worker: gevent.Greenlet[..., None] | None = None
        self._copy = ExitStack()
        self.name = self.failure = self.ticket = ""
        self.fraction: float | None = None
        self.job: Job | None = None
        self.report: ImportReport | None = None
        self.choices: list[Choice] = []

    def recover(self) -> None:
        """Finishes an import that a crash cut short after it was committed."""
        gevent.spawn(finish_imports, self._store)

    def discard(self) -> None:
        self._stop_worker()
        self._let_go()
        self.failure, self.report = "", None

    def accept(self, body: IO[bytes], zone: str | None, date_order: DateOrder | None, *, preview: bool) -> None:
        """For each file, `body` holds a line of JSON with its path and size, then its bytes.

        Unlike a multipart form, that can be written straight to its place, however many files a folder has.
        """
        if self.fraction is not None:
            raise Conflict("Another import is under way. Wait for it to finish.")
        self.name, self.fraction, self.job, self.choices = "the upload", 0.0, None, []
        self.failure, self.report = "", None
        self._stop_worker()
        self._copy.close()
        try:
            path, self.name = _receive(body, self._copy.enter_context(Home(self._store.path.parent).scratch()))
        except BaseException:
            self._let_go()
            raise
        self._start(Job(str(self._store.path), str(path), self.name, preview, zone, date_order))

    def preview_again(
        self, ticket: str, zone: str | None, date_order: DateOrder | None, columns: list[NamedColumn]
    ) -> None:
        self._start(replace(self._waiting(ticket), zone=zone, date_order=date_order, columns=columns))

    def confirm(self, ticket: str) -> None:
        self._start(replace(self._waiting(ticket), dry_run=False))

    def cancel(self, ticket: str) -> None:
        if self.job and self.job.dry_run and ticket == self.ticket:
            self.discard()

    def _waiting(self, ticket: str) -> Job:
        if self.job is None or self.fraction is not None or ticket != self.ticket:
            raise Conflict(
                "That preview is out of date. Open the Wristband page again, and choose the files if need be."
            )
        return self.job

    def _start(self, job: Job) -> None:
        self.job, self.ticket = job, secrets.token_hex(8)
        self.failure, self.fraction, self.report = "", 0.0, None
        self._stop_worker()
        self._worker = gevent.spawn(self._work, job)

    def _work(self, job: Job) -> None:
        try:
            self._read(job)
        except Exception:
            self._let_go()
            raise
        if job.dry_run:
            self.fraction = None
            gevent.sleep(KEPT_FOR_S)
            self.failure, self.report = "", None
        self._let_go()

    def _read(self, job: Job) -> None:
        try:
            with Child(works.WRIST_IMPORT, job) as reports:
                for report in reports:
                    if isinstance(report, Progressed):
                        self.fraction = report.fraction
                    elif isinstance(report, Imported):
                        self.report = report.report
                        self._offer(report.report.choices, job)
                    elif isinstance(report, Refused):
                        self.failure = report.message
                        self._offer(report.choices, job)
        except ReadlightError as error:
            self.failure = str(error)

    def _offer(self, choices: list[Choice], job: Job) -> None:
        """A question that has been answered is not asked again, but its answer must stay in the form."""
        answers = set(job.columns) - {(new.role, heading) for new in choices for heading in ("", *new.headings)}
        kept = [old for old in self.choices if any((old.role, heading) in answers for heading in ("", *old.headings))]
        self.choices = choices + [replace(old, is_needed=False) for old in kept]

    def _stop_worker(self) -> None:
        if self._worker is not None:
            self._worker.kill()

    def _let_go(self) -> None:
        self._copy.close()
        self.job, self.fraction, self.choices = None, None, []


def _receive(body: IO[bytes], folder: Path) -> tuple[Path, str]:
    """What to import, and the user's name for it."""
    received: list[tuple[Path, str]] = []
    while line := body.readline(8192):
        if len(received) == MAX_FILES:
            raise ReadlightError(f"An upload may hold at most {MAX_FILES:,} files.")
        try:
            entry = msgspec.json.decode(line, type=_Entry)
            path = _free_path(folder, entry.path, len(received))
            _copy(body, path, entry.size)
        except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
            raise ReadlightError(_CUT_OFF) from error
        except OSError as error:
            raise ReadlightError(f"Cannot keep a copy of the upload: {error.strerror}.") from error
        received.append((path, entry.path))
    if not received:
        raise ReadlightError("There were no files to import.")
    if len(received) == 1:
        return received[0]
    tops = list(folder.iterdir())
    return (tops[0], tops[0].name) if len(tops) == 1 else (folder, "the dropped files")


def _free_path(folder: Path, given: str, number: int) -> Path:
    """Some formats are told apart by name, so names are kept as far as is safe."""
    path = folder.joinpath(*(secure_filename(part)[-120:] or "_" for part in given.split("/")[-6:]))
    path.parent.mkdir(parents=True, exist_ok=True)
    return path.with_name(f"{number}-{path.name}") if path.exists() else path


def _copy(body: IO[bytes], path: Path, size: int) -> None:
    with path.open("xb") as file:
        while size:
            chunk = body.read(min(size, _CHUNK_BYTES))
            if not chunk:
                raise ReadlightError(_CUT_OFF)
            size -= file.write(chunk)
            # A sender on loopback is always ready, so reading alone would never let another greenlet run.
            gevent.sleep(0.001)
