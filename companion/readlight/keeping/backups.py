"""A backup is a zip of the home: a snapshot of each database, and the user's own files."""

import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path, PurePosixPath

from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.store.backups import carry_access_over, drop_access, note_backup, noted_backups
from readlight.store.database import Store
from readlight.store.snapshots import integrity_fault, write_snapshot
from readlight.workspace import Workspace

_SQLITE_HEADER = b"SQLite format 3\0"
# Backups of backups, secrets, and what belongs to one run.
_NOT_DATA = {"backups", "companion.lock", "demo", "extension", "imports", "port"}
_MOST_MEMBERS = 100_000


def data_files(home: Home) -> list[Path]:
    """Relative to the home. A database stands for its log files too."""
    paths = (path.relative_to(home.folder) for path in home.folder.rglob("*") if path.is_file())
    return sorted(path for path in paths if _is_data(path.parts))


def _is_data(parts: tuple[str, ...]) -> bool:
    return not (
        parts[0] in _NOT_DATA
        or parts[-2:-1] == ("backups",)
        or parts[-1].endswith(("-wal", "-shm", ".log"))
        or any(part.startswith(".") for part in parts)
    )


@contextmanager
def new_archive(workspace: Workspace, path: Path) -> Iterator[zipfile.ZipFile]:
    """It appears under its name only when whole, and is noted so that forgetting can point to it."""
    if path.exists():
        raise ReadlightError(f"{path} already exists. Choose another name.")
    note_backup(workspace.store, path)
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".readlight-", dir=path.parent) as folder:
        draft = Path(folder, path.name)
        draft.touch(mode=0o600)
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
            yield archive
        draft.replace(path)


def write_backup(workspace: Workspace, path: Path | None = None) -> Path:
    """Safe while the companion is recording."""
    home = workspace.home
    if path is None or path.is_dir():
        path = (path or home.backups) / f"readlight-{_stamp()}.zip"
    with new_archive(workspace, path) as archive, _scratch(home) as scratch:
        for name in data_files(home):
            source = home.folder / name
            if name.suffix == ".db":
                source = scratch / "snapshot"
                write_snapshot(home.folder / name, source)
            archive.write(source, name.as_posix())
    return path


def backups_since(workspace: Workspace, t_ms: int) -> list[Path]:
    """The backups and exports that are still where they were written, and are new enough to hold that moment."""
    paths = {*noted_backups(workspace.store), *workspace.home.backups.glob("[!.]*")}
    return sorted(path for path in paths if path.exists() and path.stat().st_mtime * 1000 >= t_ms)


def restore_backup(home: Home, path: Path) -> Path | None:
    """Checks the whole backup first. Returns the folder to which the earlier data was moved, if there was any."""
    with _scratch(home) as scratch:
        restored = Home(scratch)
        _unpack(path, restored)
        for name in data_files(restored):
            if name.suffix == ".db" and (fault := integrity_fault(scratch / name)):
                raise ReadlightError(f"{path} cannot be restored: {name}: {fault}. Nothing was changed.")
        with Store(restored.database) as store:
            drop_access(store)
            note_backup(store, path)
            # The present database may be the damaged one that is being replaced.
            with suppress(ReadlightError):
                if home.database.exists():
                    with Store(home.database) as current:
                        carry_access_over(current, store)
        return _swap(home, restored)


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
    def entries(folder: Path) -> list[Path]:
        return [path for path in folder.iterdir() if path.name not in _NOT_DATA and not path.name.startswith(".")]

    aside, earlier = home.backups / f"before-restore-{_stamp()}", entries(home.folder)
    moves = [(path, aside / path.name) for path in earlier]
    moves += [(path, home.folder / path.name) for path in entries(restored.folder)]
    if earlier:
        aside.mkdir(mode=0o700, parents=True)
    for done, (source, target) in enumerate(moves):
        try:
            source.rename(target)
        except BaseException:
            for source_again, target_again in reversed(moves[:done]):
                target_again.rename(source_again)
            raise
    return aside if earlier else None


@contextmanager
def _scratch(home: Home) -> Iterator[Path]:
    """Inside the home, so that private data never passes through a shared temporary folder."""
    with tempfile.TemporaryDirectory(prefix=".scratch-", dir=home.folder) as folder:
        yield Path(folder)


def _stamp() -> str:
    return f"{datetime.now().astimezone():%Y-%m-%d-%H%M%S-%f}"[:-3]
