"""Scratch folders that do not outlive their process for long, however it ends.

Each has a claim beside it: a file that its process keeps locked. The system drops the lock when the process ends, so a
claim that can be locked is abandoned, and whoever finds it removes it with its folder. A claim may also stand alone,
to say that a folder is in use, or hold the path of a claim elsewhere, so that that one is found too.
"""

import errno
import os
import re
import shutil
import sys
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

_CLAIM = re.compile(r"\.readlight-[a-z]+-[0-9a-f]{12}\.lock")
_LONGEST_NOTE_BYTES = 2**16

# filelock is not used here: it makes a lock's file and folder again when they are gone, which would revive a claim.
if sys.platform == "win32":
    import msvcrt

    def _lock(file: int) -> None:
        # Windows lets nobody else read a locked byte, so it is one far past the end.
        os.lseek(file, 2**30, os.SEEK_SET)
        msvcrt.locking(file, msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _lock(file: int) -> None:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


class Claim:
    """Held until it is released, or its process ends."""

    def __init__(self, parent: Path, kind: str = "scratch") -> None:
        while True:
            self.path = parent.absolute() / f".readlight-{kind}-{os.urandom(6).hex()}.lock"
            file = os.open(self.path, os.O_CREAT | os.O_EXCL | os.O_RDWR, 0o600)
            # Until it is locked, another process may take it for abandoned.
            if _lock_new(file) and self.path.exists():
                break
            os.close(file)
        self._file = file
        self.release = weakref.finalize(self, _release, self.path, file, os.getpid())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.release()

    def point_to(self, other: "Claim") -> None:
        os.lseek(self._file, 0, os.SEEK_SET)
        os.write(self._file, os.fsencode(other.path))

    def make_folder(self) -> Path:
        (folder := _folder_of(self.path)).mkdir(mode=0o700)
        return folder


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """For work that belongs to no home: `Home.scratch` is for the rest."""
    sweep(parent)
    with Claim(parent) as claim:
        yield claim.make_folder()


def sweep(parent: Path) -> list[Path]:
    """Removes what is abandoned in `parent`. Returns the folders that stay: in use, or impossible to remove."""
    staying = set()
    for claim in _claims_in(parent):
        other = _pointed_to(claim)
        _remove_if_abandoned(claim)
        staying |= {_folder_of(each) for each in (claim, other) if each}
    return sorted(filter(os.path.lexists, staying))


def held_claims(parent: Path, kind: str = "") -> list[Path]:
    held = []
    for claim in _claims_in(parent):
        if claim.name.startswith(f".readlight-{kind}"):
            if (file := _take(claim)) is not None:
                os.close(file)
            elif claim.exists():
                held.append(claim)
    return held


def _claims_in(parent: Path) -> list[Path]:
    try:
        with os.scandir(parent.absolute()) as entries:
            return [Path(each) for each in entries if _CLAIM.fullmatch(each.name) and each.is_file()]
    except OSError:
        return []


def _folder_of(claim: Path) -> Path:
    return claim.with_suffix("")


def _pointed_to(claim: Path) -> Path | None:
    with suppress(OSError, ValueError), claim.open("rb") as file:
        other = Path(os.fsdecode(file.read(_LONGEST_NOTE_BYTES)))
        if _CLAIM.fullmatch(other.name):
            return other
    return None


def _lock_new(file: int) -> bool:
    try:
        _lock(file)
    except OSError as error:
        # On a disk that has no locks the work goes on. Nobody else can lock the claim either, so it counts as held.
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True


def _take(claim: Path) -> int | None:
    """The open and locked file, if the claim is abandoned."""
    try:
        # Some network disks lock only what is open for writing, and a read-only disk opens nothing so.
        file = os.open(claim, os.O_RDWR if os.access(claim, os.W_OK) else os.O_RDONLY)
    except OSError:
        return None
    try:
        _lock(file)
    except OSError:
        os.close(file)
        return None
    return file


def _remove_if_abandoned(claim: Path) -> None:
    if (file := _take(claim)) is not None:
        _remove(claim, file)


def _release(claim: Path, file: int, pid: int) -> None:
    # A forked child inherits its parent's claims, and must leave them be.
    if pid == os.getpid():
        _remove(claim, file)


def _remove(claim: Path, file: int) -> None:
    """The claim goes last, and only if all else went, so that a removal that fails or is killed is tried again."""
    is_clear = False
    try:
        shutil.rmtree(_folder_of(claim), ignore_errors=True)
        is_clear = not os.path.lexists(_folder_of(claim)) and _clear_elsewhere(claim)
        if is_clear and sys.platform != "win32":
            with suppress(OSError):
                claim.unlink()
    finally:
        os.close(file)
    # Windows removes no file that is open, be it here or in a process that is just making it.
    if is_clear and sys.platform == "win32":
        with suppress(OSError):
            claim.unlink()


def _clear_elsewhere(claim: Path) -> bool:
    if (other := _pointed_to(claim)) is None:
        return True
    _remove_if_abandoned(other)
    # A missing folder may be on a drive that will be plugged in again.
    is_in_reach = os.path.lexists(other.parent) or other.is_relative_to(claim.parent)
    return is_in_reach and not os.path.lexists(_folder_of(other))
