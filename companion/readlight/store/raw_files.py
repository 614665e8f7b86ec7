"""SQLite's files as bytes, for what SQL cannot reach. The layout is that of sqlite.org/fileformat.html."""

import os
import struct
import threading
from pathlib import Path
from typing import IO, ClassVar

from readlight.errors import ReadlightError

# By a page's first byte, the length of its header: the four kinds of b-tree page. Any other page begins with a page
# number, whose first byte is 0 or 1 in a file of fewer pages than this.
_HEADER_BYTES = {2: 12, 5: 12, 10: 8, 13: 8}
MOST_PAGES = 2**25
_CELLS = struct.Struct(">3xHH")
_LOG_HEADER, _FRAME_HEADER = struct.Struct(">8xI4x8s8x"), struct.Struct(">II8s8x")
_ZEROS = memoryview(bytes(65_536))
# SQLite keeps nothing in these bytes but its locks, which on Windows bar reading.
_LOCK_OFFSET, _LOCK_BYTES = 2**30, 512


def leftovers_in(content: bytes, start: int, page_bytes: int) -> range | None:
    """The unused middle of the page at `start`, between its cell pointers and its cells, unless that is all zeros."""
    if header_bytes := _HEADER_BYTES.get(content[start]):
        cells, first_cell = _CELLS.unpack_from(content, start)
        unused = range(header_bytes + 2 * cells, first_cell or 65_536)
        if unused and unused.stop <= page_bytes and not content.startswith(_ZEROS[: len(unused)], start + unused.start):
            return unused
    return None


class Log:
    """Follows the write-ahead log, through which every changed page passes."""

    def __init__(self, database: Path) -> None:
        self._path = Path(f"{database.resolve()}-wal")
        self._salt, self._offset = b"", 0

    @property
    def salt(self) -> bytes:
        """As last read. It changes whenever the log is begun afresh, and is empty if the log is."""
        return self._salt

    def new_pages_with_leftovers(self) -> set[int]:
        """Of the pages that any process has committed since the last call."""
        found: set[int] = set()
        try:
            file = self._path.open("rb", buffering=0)
        except FileNotFoundError:
            self._salt = b""
            return found
        with file:
            header = file.read(_LOG_HEADER.size)
            page_bytes, salt = _LOG_HEADER.unpack(header) if len(header) == _LOG_HEADER.size else (0, b"")
            if salt != self._salt:
                self._salt, self._offset = salt, _LOG_HEADER.size
            offset, frame_bytes = file.seek(self._offset), _FRAME_HEADER.size + page_bytes
            while salt and len(frame := file.read(frame_bytes)) == frame_bytes:
                number, is_commit, frame_salt = _FRAME_HEADER.unpack_from(frame)
                if frame_salt != salt:
                    break
                if leftovers_in(frame, _FRAME_HEADER.size, page_bytes):
                    found.add(number)
                offset += frame_bytes
                # What follows the last commit was rolled back, and will be written over.
                if is_commit:
                    self._offset = offset
        return found


class DatabaseFile:
    """One handle for all of a process's connections to a file.

    Closing any handle drops the process's POSIX locks on that file, SQLite's among them. So this one is closed only
    after the last connection.
    """

    _shared: ClassVar[dict[tuple[int, int], "DatabaseFile"]] = {}
    _lock = threading.RLock()

    def __init__(self, path: Path, identity: tuple[int, int]) -> None:
        self._path, self._identity, self._users = path, identity, 0
        self._handle: IO[bytes] | None = None

    @classmethod
    def acquire(cls, path: Path) -> "DatabaseFile":
        """Before connecting. SQLite gives its log files the permissions of the file that this makes."""
        with cls._lock:
            if not path.exists():
                os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))
            identity = (status := path.stat()).st_dev, status.st_ino
            file = cls._shared.setdefault(identity, cls(path, identity))
            file._path, file._users = path.resolve(), file._users + 1
            return file

    def release(self) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                del self._shared[self._identity]
                if self._handle:
                    self._handle.close()

    def read(self, offset: int, length: int) -> bytes:
        """Nothing may straddle a multiple of 1 GiB."""
        skipped = _LOCK_BYTES if offset == _LOCK_OFFSET else 0
        with self._lock:
            content = self._at(offset + skipped).read(length - skipped)
        return bytes(skipped) + content if content else b""

    def zero(self, offset: int, length: int) -> None:
        with self._lock:
            self._at(offset).write(_ZEROS[:length])

    def sync(self) -> None:
        if self._handle:
            os.fsync(self._handle.fileno())

    def _at(self, offset: int) -> IO[bytes]:
        if self._handle is None:
            handle = self._path.open("r+b", buffering=0)
            if ((status := os.fstat(handle.fileno())).st_dev, status.st_ino) != self._identity:
                handle.close()
                raise ReadlightError(f"{self._path} was replaced while Readlight had it open. Start Readlight again.")
            self._handle = handle
        self._handle.seek(offset)
        return self._handle
