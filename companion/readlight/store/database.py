"""The connection to SQLite: transactions, and its failures in plain words."""

import sqlite3
import sys
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, Self

from readlight.errors import ReadlightError, UnavailableError
from readlight.store.raw_files import DatabaseFile, Log
from readlight.store.schema import migrate

# sqlite-utils loads pandas wherever it is installed, only to know one of its types. That would double the time and
# memory that every process needs to start. A None in sys.modules makes the import fail for that moment.
_hides_pandas = sys.modules.setdefault("pandas", None) is None  # type: ignore[arg-type]
try:
    import sqlite_utils
finally:
    if _hides_pandas:
        del sys.modules["pandas"]

LOCK_PATIENCE_S = 15.0
_READ_PATIENCE_MS = 5_000
_LOG_BYTES = 2**24
# A search has several for each shard of the full-text index.
_CACHED_STATEMENTS = 1_000

Parameters = Sequence[Any] | Mapping[str, Any]


class DiskFullError(UnavailableError):
    pass


class Store:
    """One connection, for one thread. `db` is the sqlite-utils database, for the modules of this package.

    A commit always survives a crash of the program. With `durable`, it also survives a power cut.
    """

    def __init__(self, path: Path, *, durable: bool = False) -> None:
        self.path, self.log = path, Log(path)
        self._unnoted: set[int] = set()
        self._is_ready = False
        with ExitStack() as stack:
            with self.explained():
                self.file = DatabaseFile.acquire(path)
                stack.callback(self.file.release)
                self._connection = sqlite3.connect(
                    path, timeout=_READ_PATIENCE_MS / 1000, isolation_level=None, cached_statements=_CACHED_STATEMENTS
                )
                stack.callback(self._connection.close)
                self.db = sqlite_utils.Database(self._connection, execute_plugins=False)
                self.execute_patiently("PRAGMA journal_mode = WAL")
                self.execute(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
                self.execute("PRAGMA foreign_keys = ON")
                self.execute("PRAGMA secure_delete = ON")
                self.execute(f"PRAGMA journal_size_limit = {_LOG_BYTES}")
                migrate(self)
            self._opened, self._is_ready = stack.pop_all(), True

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        # The last connection to close takes the log with it. One that has the lock now is not the last, and reads it.
        with self._opened, suppress(ReadlightError, sqlite3.Error, OSError):
            if self._is_ready and not self._connection.in_transaction:
                self._unnoted |= self.log.new_pages_with_leftovers()
                if self._unnoted:
                    with self.transaction(patience_s=0):
                        pass
        self._is_ready = False

    def execute(self, sql: str, parameters: Parameters = ()) -> sqlite3.Cursor:
        with self.explained():
            return self._connection.execute(sql, parameters)

    def execute_many(self, sql: str, rows: Iterable[Parameters]) -> int:
        """Returns how many rows changed."""
        with self.transaction():
            return self._connection.executemany(sql, rows).rowcount

    def rows(self, sql: str, parameters: Parameters = ()) -> list[Any]:
        with self.explained():
            return self._connection.execute(sql, parameters).fetchall()

    def value(self, sql: str, parameters: Parameters = ()) -> Any:
        """The first column of the first row, or None."""
        rows = self.rows(sql, parameters)
        return rows[0][0] if rows else None

    @contextmanager
    def transaction(self, patience_s: float | None = None) -> Iterator[None]:
        """All or nothing; an inner one joins the outer one.

        It holds the write lock against every other process, and the server's greenlets share one connection. So keep
        it short, and never wait for anything inside it.
        """
        if self._connection.in_transaction:
            yield
            return
        with self.explained():
            self.execute_patiently("BEGIN IMMEDIATE", patience_s)
            try:
                self._note_leftovers()
                yield
                self._connection.execute("COMMIT")
                self._unnoted.clear()
            finally:
                if self._connection.in_transaction:
                    self._connection.execute("ROLLBACK")

    @contextmanager
    def file_at_rest(self, patience_s: float | None = None) -> Iterator[None]:
        """A transaction in which `file` holds every commit, and nothing writes to it.

        Its own commit begins the log afresh and cuts it short.
        """
        deadline = time.monotonic() + (LOCK_PATIENCE_S if patience_s is None else patience_s)
        self.execute("PRAGMA journal_size_limit = 0")
        try:
            while True:
                version = self.value("PRAGMA data_version")
                with self._without_waiting():
                    is_busy = self.value("PRAGMA wal_checkpoint(RESTART)")
                if not is_busy:
                    with self.transaction(patience_s):
                        if self.value("PRAGMA data_version") == version:
                            yield
                            return
                if time.monotonic() > deadline:
                    raise UnavailableError(f"Another program keeps using {self.path}. Let it finish, or close it.")
                time.sleep(0.005)
        finally:
            self.execute(f"PRAGMA journal_size_limit = {_LOG_BYTES}")

    def execute_patiently(self, sql: str, patience_s: float | None = None) -> None:
        """Waits for a lock in Python: SQLite's own wait would stop every greenlet of the server."""
        deadline = time.monotonic() + (LOCK_PATIENCE_S if patience_s is None else patience_s)
        while True:
            try:
                with self._without_waiting():
                    self.rows(sql)
                return
            except UnavailableError as error:
                if _primary_code(error.__cause__) != sqlite3.SQLITE_BUSY or time.monotonic() >= deadline:
                    raise
            time.sleep(0.005)

    @contextmanager
    def _without_waiting(self) -> Iterator[None]:
        self._connection.execute("PRAGMA busy_timeout = 0")
        try:
            yield
        finally:
            self._connection.execute(f"PRAGMA busy_timeout = {_READ_PATIENCE_MS}")

    def _note_leftovers(self) -> None:
        """For erasing.py, before this transaction can write over the log."""
        if self._is_ready:
            self._unnoted |= self.log.new_pages_with_leftovers()
            if self._unnoted:
                self._connection.executemany("INSERT OR IGNORE INTO leftover_pages VALUES (?)", zip(self._unnoted))

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Turns the failures that a user can fix into messages. Mistakes in the code pass unchanged."""
        try:
            yield
        except PermissionError as error:
            raise ReadlightError(f"Cannot open {self.path}: {error.strerror}.") from error
        except sqlite3.DatabaseError as error:
            if explanation := _EXPLANATIONS.get(_primary_code(error)):
                kind = DiskFullError if _primary_code(error) == sqlite3.SQLITE_FULL else UnavailableError
                raise kind(explanation.format(path=self.path)) from error
            raise


def _primary_code(error: BaseException | None) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


_DAMAGED = "The database {path} is damaged. Put a backup in its place with `readlight restore FILE`."
_EXPLANATIONS = {
    sqlite3.SQLITE_BUSY: "Another program has locked {path}. Close that program and try again.",
    sqlite3.SQLITE_FULL: "The disk that holds {path} is full. Free some space: nothing stored so far is lost.",
    sqlite3.SQLITE_IOERR: "Cannot read or write {path}. Check that its disk is connected and has free space.",
    sqlite3.SQLITE_READONLY: "Cannot write to {path}. Check its permissions.",
    sqlite3.SQLITE_CANTOPEN: "Cannot open {path}. Check its permissions.",
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_NOTADB: _DAMAGED,
}
