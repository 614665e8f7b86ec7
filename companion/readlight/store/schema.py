"""Brings a database up to this release's format.

The format version is SQLite's `user_version`: the number of the last file in migrations/ that was applied. A released
migration is never edited; a change is a new file. The database is backed up before any is applied.
"""

import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from readlight.errors import ReadlightError
from readlight.store.snapshots import write_snapshot

if TYPE_CHECKING:
    from readlight.store.database import Store

MIGRATIONS = Path(__file__).with_name("migrations")


def migrations() -> dict[int, Path]:
    return {int(path.name.partition("_")[0]): path for path in sorted(MIGRATIONS.glob("[0-9]*.sql"))}


def format_version(store: "Store") -> int:
    return int(store.value("PRAGMA user_version"))


def migrate(store: "Store") -> None:
    known = migrations()
    found, latest = format_version(store), max(known)
    if found == latest:
        return
    if found > latest:
        raise ReadlightError(
            f"{store.path} was written by a newer Readlight (format {found}; this one reads up to {latest}). "
            "Update Readlight. The database is unchanged."
        )
    if found:
        write_snapshot(store.path, store.path.parent / "backups" / f"before-format-{latest}.db")
    with store.transaction():
        # Another process may have migrated while this one waited for the lock.
        found = format_version(store)
        for version, path in known.items():
            if version > found:
                for statement in _statements(path.read_text(encoding="utf-8")):
                    store.execute(statement)
                store.execute(f"PRAGMA user_version = {version}")


def _statements(script: str) -> Iterator[str]:
    """One at a time, because `executescript` would commit the open transaction."""
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""
