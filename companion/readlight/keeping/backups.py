"""A backup is a zip of the home: a snapshot of each database, and the user's own files."""

import os
import shutil
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path, PurePosixPath

from readlight import moves
from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.keeping.withdrawals import carry_withdrawals_over
from readlight.store.backups import carry_access_over, carry_notes_over, drop_access, note_backup, noted_backups
from readlight.store.database import Store
from readlight.store.snapshots import integrity_fault, write_snapshot
from readlight.workspace import Workspace

# Is given what the user should know besides the result.
Tell = Callable[[str], None]
UNNOTED = "The home could not be written to, so forgetting and withdrawals will not name this copy."

_SQLITE_HEADER = b"SQLite format 3\0"
# Backups of backups, secrets, and what belongs to one run.
_NOT_DATA = {"backups", "companion.lock", "demo", "extension", "imports", "port"}
_MOST_MEMBERS = 100_000
# A snapshot, its own backup if it has to be migrated, and the archive.
_ROOM_PER_BYTE = 3


def data_files(home: Home) -> list[Path]:
    """Relative to the home. A database stands for its log files too."""
    paths = []
    for folder, folders, files in os.walk(home.folder):
        inside = Path(folder).relative_to(home.folder)
        folders[:] = [name for name in folders if _is_data((inside / name / "file").parts)]
        paths += [inside / name for name in files if Path(folder, name).is_file()]
    return sorted(path for path in paths if _is_data(path.parts))


def _is_data(parts: tuple[str, ...]) -> bool:
    return not (
        parts[0] in _NOT_DATA
        or parts[-2:-1] == ("backups",)
        or parts[-1].endswith(("-wal", "-shm", ".db-journal", ".log"))
        or any(part.startswith(".") for part in parts)
    )


def steady_files(home: Home, elsewhere: Path) -> Generator[tuple[Path, Path], None, None]:
    """Each data file's name, and where to read it until the next is asked for: for a database, in a snapshot.

    Snapshots are made in the home, unless its disk is read-only or short of space.
    """
    for name in data_files(home):
        source = home.folder / name
        if name.suffix != ".db":
            yield name, source
            continue
        has_room = home.is_writable() and shutil.disk_usage(home.folder).free > _ROOM_PER_BYTE * source.stat().st_size
        with home.scratch(None if has_room else elsewhere) as scratch:
            write_snapshot(source, scratch / name.name)
            yield name, scratch / name.name


@contextmanager
def new_archive(
    workspace: Workspace, path: Path, tell: Tell
) -> Iterator[tuple[zipfile.ZipFile, Iterator[tuple[Path, Path]]]]:
    """Gives the archive and the home's `steady_files`.

    It appears under its name only when whole, and is noted so that forgetting can point to it.
    """
    home = workspace.home
    if path.exists():
        raise ReadlightError(f"{path} already exists. Choose another name.")
    if path.is_relative_to(home.folder) and not home.is_writable():
        raise ReadlightError(
            f"Cannot write in {home.folder}: it is read-only, or its disk is full. Name a file on another disk."
        )
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with home.scratch(path.parent) as folder:
        draft = folder / path.name
        draft.touch(mode=0o600)
        is_noted = _note(workspace, path)
        with (
            zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive,
            closing(steady_files(home, folder)) as files,
        ):
            yield archive, files
        draft.replace(path)
    if not is_noted:
        tell(UNNOTED)


def _note(workspace: Workspace, path: Path) -> bool:
    """Failing to is no reason to leave the data without a copy."""
    with suppress(ReadlightError, OSError):
        note_backup(workspace.store, path)
        return True
    if not workspace.home.database.exists():
        raise ReadlightError(f"{workspace.home.folder} holds no database. Set READLIGHT_HOME to the folder that does.")
    return False


def write_backup(workspace: Workspace, path: Path | None = None, tell: Tell = lambda _: None) -> Path:
    """Safe while the companion is recording."""
    if path is None or path.is_dir():
        path = (path or workspace.home.backups) / f"readlight-{_stamp()}.zip"
    with new_archive(workspace, path, tell) as (archive, files):
        for name, source in files:
            archive.write(source, name.as_posix())
    return path


def backups_since(workspace: Workspace, t_ms: int) -> list[Path]:
    """The copies that may hold that moment, once what killed commands left is removed.

    Those are the backups and exports that are new enough and still where they were written, and what running commands
    are writing: an archive under the name that it will get, and anything else as its scratch folder.
    """
    noted = noted_backups(workspace.store)
    scratch = workspace.home.clear_scratch(noted)
    coming = {each: path for each in scratch for path in noted if _is_drafted_in(each, path)}
    paths = {*noted, *workspace.home.backups.glob("[!.]*")}
    written = {path for path in paths if path.exists() and path.stat().st_mtime * 1000 >= t_ms}
    return sorted({*written, *(coming.get(folder, folder) for folder in scratch)})


def _is_drafted_in(folder: Path, path: Path) -> bool:
    return folder.parent == path.parent and (folder / path.name).exists()


def restore_backup(home: Home, path: Path, tell: Tell = lambda _: None) -> Path | None:
    """Checks the whole backup first. Returns the folder to which the earlier data was moved, if there was any."""
    home.create().clear_scratch()
    with home.alone() as scratch:
        restored = Home(scratch / "home").create()
        _unpack(path, restored)
        left_out = carry_withdrawals_over(home, restored, path)
        databases = [name for name in data_files(restored) if name.suffix == ".db"]
        for name in databases:
            if fault := integrity_fault(restored.folder / name):
                raise ReadlightError(f"{path} cannot be restored: {name}: {fault}. Nothing was changed.")
        for name in databases:
            _carry_over(home.folder / name, restored.folder / name, path)
        # What a killed migration had copied so far is of the database that now goes.
        for part in home.backups.glob(".before-format-*"):
            part.unlink()
        aside = _swap(home, restored)
    if left_out:
        tell(f"Left out, because they have withdrawn: {', '.join(left_out)}. The backup still holds their data.")
    return aside


def _carry_over(present: Path, restored: Path, backup: Path) -> None:
    with Store(restored) as store:
        drop_access(store)
        note_backup(store, backup)
        # The present database may be the damaged one that is being replaced.
        with suppress(ReadlightError):
            if present.exists():
                with Store(present) as current:
                    carry_access_over(current, store)
                    carry_notes_over(current, store)


def _unpack(path: Path, target: Home) -> None:
    """Takes a backup's zip, or the bare database that a migration leaves."""
    with path.open("rb") as file:
        if file.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER:
            shutil.copyfile(path, target.database)
            return
    try:
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            if target.database.name not in archive.namelist() or len(members) > _MOST_MEMBERS:
                raise ReadlightError(f"{path} is not a Readlight backup: `readlight backup` writes those.")
            if sum(member.file_size for member in members) > shutil.disk_usage(target.folder).free:
                raise ReadlightError(f"The disk has too little free space to unpack {path}.")
            archive.extractall(target.folder, [m for m in members if _is_data(PurePosixPath(m.filename).parts)])
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError) as error:
        raise ReadlightError(f"{path} is cut off, damaged or not a backup ({error}). Nothing was changed.") from error


def _swap(home: Home, restored: Home) -> Path | None:
    def entries(folder: Path) -> list[str]:
        return sorted(each.name for each in folder.iterdir() if each.name not in _NOT_DATA and each.name[0] != ".")

    aside, earlier = home.backups / f"before-restore-{_stamp()}", entries(home.folder)
    moves.exchange(home.folder, earlier, aside, restored.folder, entries(restored.folder))
    return aside if earlier else None


def _stamp() -> str:
    return f"{datetime.now().astimezone():%Y-%m-%d-%H%M%S-%f}"[:-3]
