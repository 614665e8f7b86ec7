"""Brings a database up to this release's format.

The format version is SQLite's `user_version`: the number of the last file in migrations/ that was applied. A released
migration is never edited; a change is a new file. The database is backed up before any is applied.

A small database is migrated in one transaction. A large one goes a statement at a time and tells how far it is, and if
it is interrupted it goes on from there.
"""

import os
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from readlight.errors import ReadlightError

if TYPE_CHECKING:
    from readlight.store.database import Store

MIGRATIONS = Path(__file__).with_name("migrations")

_LARGE_BYTES = 2**26
_COPIED_AT_ONCE = 2**25
# Within a migration, the version is its number times this, plus the statements done. Earlier releases refuse that.
_UNFINISHED = 1_000


def migrations() -> dict[int, Path]:
    return {int(path.name.partition("_")[0]): path for path in sorted(MIGRATIONS.glob("[0-9]*.sql"))}


def format_version(store: "Store") -> int:
    return int(store.value("PRAGMA user_version"))


def migrate(store: "Store") -> None:
    found, latest = format_version(store), max(migrations())
    if found == latest:
        return
    if (newest := found // _UNFINISHED or found) > latest:
        raise ReadlightError(
            f"{store.path} was written by a newer Readlight (format {newest}; this one reads up to {latest}). "
            "Update Readlight. The database is unchanged."
        )
    is_large = store.path.stat().st_size > _LARGE_BYTES
    if is_large:
        _tell(f"Updating {store.path} to format {latest}. If this is interrupted, it goes on from where it was.")
    if 0 < found < _UNFINISHED:
        with store.file_at_rest():
            if format_version(store) == found:
                _back_up(store, store.path.parent / "backups" / f"before-format-{latest}.db", is_large)
    steps = [
        (number * _UNFINISHED + place, statement)
        for number, path in migrations().items()
        for place, statement in enumerate(_statements(path.read_text(encoding="utf-8")), start=1)
        if number * _UNFINISHED + place > _last_step(found)
    ]
    with nullcontext() if is_large else store.transaction():
        for done, (step, statement) in enumerate(steps, start=1):
            if is_large:
                _tell(f"Converting: step {done} of {len(steps)}", is_last=done == len(steps))
            with store.transaction():
                # Another process may have gone further while this one waited for the lock.
                if step > _last_step(format_version(store)):
                    store.execute(statement)
                    store.execute(f"PRAGMA user_version = {step}")
        with store.transaction():
            store.execute(f"PRAGMA user_version = {latest}")


def _last_step(version: int) -> int:
    return version if version >= _UNFINISHED else (version + 1) * _UNFINISHED


def _back_up(store: "Store", target: Path, is_large: bool) -> None:
    """A plain copy of the file at rest. It never stands half-written under its name."""
    draft, status = target.with_name(f".{target.name}.part"), store.path.stat()
    try:
        target.parent.mkdir(mode=0o700, exist_ok=True)
        with open(draft, "r+b", opener=lambda name, flags: os.open(name, flags | os.O_CREAT, 0o600)) as copy:
            left = draft.stat()
            is_current = left.st_mtime_ns > status.st_mtime_ns and copy.read(4096) == store.file.read(0, 4096)
            # The last piece may not have reached the disk.
            copied = max(left.st_size - 1, 0) // _COPIED_AT_ONCE * _COPIED_AT_ONCE if is_current else 0
            copy.truncate(copy.seek(copied))
            while piece := store.file.read(copy.tell(), _COPIED_AT_ONCE):
                copy.write(piece)
                copy.flush()
                os.fsync(copy.fileno())
                if is_large:
                    _tell(f"Backing up: {copy.tell() / status.st_size:.0%}", is_last=copy.tell() == status.st_size)
            # Out of WAL mode, so that reading the copy leaves no files beside it.
            copy.seek(18)
            copy.write(b"\x01\x01")
        draft.replace(target)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise ReadlightError(
            f"Cannot back up {store.path} before updating it, which takes {status.st_size / 1e6:,.0f} MB in "
            f"{target.parent}: {error.strerror}. The database is unchanged."
        ) from error


def _tell(news: str, *, is_last: bool = True) -> None:
    """In a terminal, each line of a stage replaces the one before."""
    if sys.stderr:
        print(news, end="\r" if sys.stderr.isatty() and not is_last else "\n", file=sys.stderr, flush=True)


def _statements(script: str) -> Iterator[str]:
    """One at a time, because `executescript` would commit the open transaction."""
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""
