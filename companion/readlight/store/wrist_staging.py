"""Makes an import all or nothing without holding the write lock for its length.

Samples gather in a database of their own. Renaming it is the commit: before that nothing is stored, and after it the
samples are moved over in short transactions. Moving is idempotent, so the next import or start finishes one cut short.
"""

import os
import shutil
import sqlite3
import uuid
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from pathlib import Path

from readlight.store.database import Store
from readlight.store.wrist import ROWS_PER_TRANSACTION, WristSample, add_samples, let_others_write


def _committed_folder(store: Store) -> Path:
    folder = store.path.parent / "imports"
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder


def add_all_or_none(
    store: Store, samples: Iterable[WristSample], scratch: Path, progress: Callable[[float], None]
) -> int:
    """Stores nothing if `samples` raises. Returns how many were new; `progress` follows the move.

    `scratch` is a folder in the home, which the caller clears away.
    """
    finish_imports(store)
    draft = scratch / "samples.draft"
    draft.touch(mode=0o600)
    with store.explained(), closing(sqlite3.connect(draft)) as staged:
        staged.execute("PRAGMA journal_mode = OFF")
        staged.execute("CREATE TABLE wrist (signal, t_ms, value, quality, PRIMARY KEY (signal, t_ms)) WITHOUT ROWID")
        staged.executemany("INSERT OR IGNORE INTO wrist VALUES (?, ?, ?, ?)", samples)
        staged.commit()
    whole = draft.rename(_committed_folder(store) / f"{uuid.uuid4().hex}.whole")
    return _move(store, whole, progress)


def finish_imports(store: Store) -> None:
    """Completes the imports that were committed but cut short, and clears away earlier releases' drafts."""
    for path in list(_committed_folder(store).iterdir()):
        # Another process may be finishing the same file.
        with suppress(FileNotFoundError):
            if path.suffix == ".whole":
                _move(store, path, lambda _: None)
            else:
                (shutil.rmtree if path.is_dir() else os.remove)(path)


def _move(store: Store, path: Path, progress: Callable[[float], None]) -> int:
    added = moved = 0
    try:
        staged = sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)
    except sqlite3.OperationalError:
        if path.exists():
            raise
        return 0
    with closing(staged):
        (total,) = staged.execute("SELECT count(*) FROM wrist").fetchone()
        cursor = staged.execute("SELECT * FROM wrist ORDER BY signal, t_ms")
        while samples := list(map(WristSample._make, cursor.fetchmany(ROWS_PER_TRANSACTION))):
            added += add_samples(store, samples)
            moved += len(samples)
            progress(moved / total)
            let_others_write()
    # On Windows, the last process to close the file removes it.
    with suppress(PermissionError):
        path.unlink(missing_ok=True)
    return added
