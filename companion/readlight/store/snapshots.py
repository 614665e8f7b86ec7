"""Whole copies of a database, consistent even while it is being written."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path

from readlight.errors import ReadlightError


def write_snapshot(database: Path, target: Path) -> None:
    """Holds no deleted data, and never stands half-written under its name."""
    target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    draft = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        os.close(os.open(draft, os.O_CREAT | os.O_TRUNC | os.O_WRONLY, 0o600))
        with closing(sqlite3.connect(database, timeout=15)) as connection:
            connection.execute("VACUUM INTO ?", [str(draft)])
        draft.replace(target)
    except sqlite3.DatabaseError as error:
        raise ReadlightError(f"Cannot copy {database} to {target.parent}: {error}.") from error
    finally:
        draft.unlink(missing_ok=True)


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
