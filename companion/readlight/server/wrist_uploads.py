"""Takes the files dropped on the dashboard, and has a child process import them, one upload at a time."""

import shutil
import tempfile
from pathlib import Path
from typing import IO, Annotated

import gevent
import msgspec
from werkzeug.exceptions import Conflict
from werkzeug.utils import secure_filename

from readlight.errors import ReadlightError
from readlight.sensors.wrist.child import reports_of
from readlight.sensors.wrist.import_process import Job
from readlight.sensors.wrist.importing import ImportReport
from readlight.sensors.wrist.reports import Failed, Imported, Progressed
from readlight.sensors.wrist.sources import MAX_FILES
from readlight.sensors.wrist.times import DateOrder
from readlight.store.database import Store
from readlight.store.wrist_staging import finish_imports, staging_folder

MAX_UPLOAD_BYTES = 32 * 2**30
_CHUNK_BYTES = 2**20
_PREFIX = "upload-"
_CUT_OFF = "The upload was cut off or malformed. Nothing was stored."


class _Entry(msgspec.Struct):
    path: Annotated[str, msgspec.Meta(min_length=1, max_length=1000)]
    size: Annotated[int, msgspec.Meta(ge=0)]


class Uploads:
    """The fields describe the latest upload. `fraction` is None unless it is under way."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._importer: gevent.Greenlet[..., None] | None = None
        self.name = self.failure = ""
        self.fraction: float | None = None
        self.report: ImportReport | None = None

    def recover(self) -> None:
        """After a crash: no upload outlives its server, and a committed import is finished."""
        for folder in staging_folder(self._store).glob(f"{_PREFIX}*"):
            shutil.rmtree(folder, ignore_errors=True)
        gevent.spawn(finish_imports, self._store)

    def stop(self) -> None:
        if self._importer is not None:
            self._importer.kill()

    def accept(self, body: IO[bytes], zone: str | None, date_order: DateOrder | None) -> None:
        """For each file, `body` holds a line of JSON with its path and size, then its bytes.

        Unlike a multipart form, that can be written straight to its place, however many files a folder has.
        """
        if self.fraction is not None:
            raise Conflict("Another import is under way. Wait for it to finish.")
        folder = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=staging_folder(self._store)))
        self.name, self.failure, self.fraction, self.report = "the upload", "", 0.0, None
        try:
            path, self.name = _receive(body, folder)
        except BaseException:
            self._finish(folder)
            raise
        job = Job(str(self._store.path), str(path), self.name, zone, date_order)
        self._importer = gevent.spawn(self._import, job, folder)

    def _import(self, job: Job, folder: Path) -> None:
        try:
            with reports_of("import_process", msgspec.json.encode(job).decode()) as reports:
                for report in reports:
                    if isinstance(report, Progressed):
                        self.fraction = report.fraction
                    elif isinstance(report, Imported):
                        self.report = report.report
                    elif isinstance(report, Failed):
                        self.failure = report.message
            if not self.report and not self.failure:
                self.failure = f"The import of {job.name} stopped unexpectedly. Importing it again is safe."
        finally:
            self._finish(folder)

    def _finish(self, folder: Path) -> None:
        shutil.rmtree(folder, ignore_errors=True)
        self.fraction = None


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
