"""Erases a participant, and names the copies that are out of Readlight's reach."""

import zipfile
from contextlib import suppress
from pathlib import Path

from readlight.clock import now_ms
from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.keeping.backups import backups_since
from readlight.keeping.withdrawals import Withdrawal, add_withdrawals, read_withdrawals
from readlight.store.backups import noted_backups
from readlight.store.database import Store
from readlight.studies.folders import Study, erase_participant, pseudonyms
from readlight.workspace import Workspace


def withdrawals(study: Study) -> list[Withdrawal]:
    return read_withdrawals(study.folder)


def withdraw(home: Home, study: Study, pseudonym: str) -> Withdrawal:
    """Nothing may have the participant's database open."""
    if pseudonym not in pseudonyms(study):
        raise ReadlightError(f"The study {study.name} has no participant {pseudonym}.")
    withdrawal = Withdrawal(pseudonym, now_ms(), tuple(map(str, _copies_of(home, study.home_of(pseudonym)))))
    # First, so that a restore knows of it even after a kill. A full disk may have room only once they are erased.
    with suppress(OSError):
        add_withdrawals(study.folder, [withdrawal])
    erase_participant(study, pseudonym)
    add_withdrawals(study.folder, [withdrawal])
    return withdrawal


def _copies_of(home: Home, theirs: Home) -> list[Path]:
    inside = theirs.folder.relative_to(home.folder)
    with Workspace(home) as workspace:
        copies = {path for path in backups_since(workspace, 0) if _holds(path, inside)}
    # A damaged database must not stand in the way of erasing it.
    with suppress(ReadlightError), Store(theirs.database) as store:
        copies |= {path for path in noted_backups(store) if path.exists() and not path.is_relative_to(theirs.folder)}
    return sorted(copies)


def _holds(backup: Path, inside: Path) -> bool:
    if backup.is_dir():
        return (backup / inside).exists()
    if backup.suffix == ".db":
        return False
    try:
        with zipfile.ZipFile(backup) as archive:
            return any(name.startswith(f"{inside.as_posix()}/") for name in archive.namelist())
    except (OSError, zipfile.BadZipFile):
        # What cannot be read now, or is still being written, may still hold it.
        return True
