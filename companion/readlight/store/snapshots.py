"""Whole copies of a database, consistent even while it is being written."""

import shutil
import sqlite3
import time
from contextlib import closing
from pathlib import Path

from readlight.errors import ReadlightError
from readlight.scratch import scratch_folder

_COPY_ATTEMPTS = 5
_SIDECARS = ("", "-wal", "-journal")
# Even to read a database, SQLite may have to write beside it: a log's index, or the repair after a crash.
_NEEDS_WRITING = (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_IOERR)


def write_snapshot(database: Path, target: Path) -> None:
    """Holds no deleted data, and never stands half-written under its name. `database` may be on a read-only disk."""
    target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with scratch_folder(target.parent) as folder:
        draft = folder / "draft"
        draft.touch(mode=0o600)
        try:
            source = database if _opens_in_place(database) else copy_with_logs(database, folder / "files")
            with closing(sqlite3.connect(source, timeout=15)) as connection:
                connection.execute("VACUUM INTO ?", [str(draft)])
        except sqlite3.DatabaseError as error:
            raise ReadlightError(f"Cannot copy {database}: {error}.") from error
        draft.replace(target)


def _opens_in_place(database: Path) -> bool:
    try:
        with closing(sqlite3.connect(database, timeout=15)) as connection:
            connection.execute("SELECT count(*) FROM sqlite_schema").fetchall()
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode & 0xFF not in _NEEDS_WRITING:
            raise
        return False
    return True


def copy_with_logs(database: Path, folder: Path) -> Path:
    """Copies the files of a database that cannot be opened in place into a new folder. Its log has the latest rows.

    A copy is whole only if none of the files changed while it was made. This process must not have the database open:
    closing any handle to a file drops SQLite's locks on it.
    """
    files = [database.with_name(database.name + ending) for ending in _SIDECARS]
    for _ in range(_COPY_ATTEMPTS):
        folder.mkdir(mode=0o700)
        before = _stamps(files)
        try:
            for file in {database, *before}:
                shutil.copyfile(file, folder / file.name)
        except FileNotFoundError:
            if not database.exists():
                raise
        else:
            if _stamps(files) == before:
                return folder / database.name
        shutil.rmtree(folder)
        time.sleep(0.3)
    raise ReadlightError(f"{database} keeps changing. Try again when the program that writes it is idle.")


def _stamps(files: list[Path]) -> dict[Path, tuple[int, int]]:
    return {file: ((status := file.stat()).st_size, status.st_mtime_ns) for file in files if file.is_file()}


def integrity_fault(database: Path) -> str | None:
    """What is wrong with the file, or None if it is a sound Readlight database."""
    try:
        with closing(sqlite3.connect(database, timeout=15)) as connection:
            verdict: str = connection.execute("PRAGMA integrity_check(1)").fetchone()[0]
            if verdict != "ok":
                return verdict
            if connection.execute("PRAGMA foreign_key_check").fetchone():
                return "a row refers to one that is missing"
            if not connection.execute("SELECT 1 FROM sqlite_schema WHERE name = 'visit_passages'").fetchone():
                return "it is not a Readlight database"
    except sqlite3.DatabaseError as error:
        return str(error)
    return None
