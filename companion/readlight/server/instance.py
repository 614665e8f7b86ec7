"""Keeps to one companion a home, tells other commands where it listens, and lets them stop it."""

import os
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from readlight.errors import ReadlightError
from readlight.home import Home, find_home, write_private
from readlight.invocation import as_typed

_LOCK = "companion.lock"
# Windows has no signal that asks a program to stop, so the request is an empty file, which a full disk takes too.
_STOP_REQUEST = ".stop"
_PROCESS_LOCK = ".process-"


def _lock(path: Path) -> FileLock:
    """The system drops it when its process ends, however that happens."""
    return FileLock(path, mode=0o600, thread_local=False)


def _is_held(path: Path) -> bool:
    try:
        with _lock(path).acquire(timeout=0):
            return False
    except Timeout:
        return True


def last_port(home: Home) -> int | None:
    try:
        return int((home.folder / "port").read_text())
    except (OSError, ValueError):
        return None


def note_port(home: Home, port: int) -> None:
    if last_port(home) != port:
        write_private(home.folder / "port", str(port).encode())


def is_running(home: Home) -> bool:
    return home.folder.is_dir() and _is_held(home.folder / _LOCK)


def running_port(home: Home) -> int | None:
    return last_port(home) if is_running(home) else None


@contextmanager
def only_companion(home: Home) -> Iterator[None]:
    try:
        # `is_running` holds the lock for an instant.
        held = _lock(home.folder / _LOCK).acquire(timeout=0.5)
    except Timeout:
        running = f"Readlight is already running for {home.folder}, on port {last_port(home)}."
        remedy = "Run `readlight` to open its dashboard, or `readlight stop` to stop it."
        raise ReadlightError(f"{running} {as_typed(remedy, None if home == find_home() else home)}") from None
    with held:
        yield


@contextmanager
def stoppable(home: Home) -> Iterator[None]:
    """For the server, inside `only_companion`. A restore takes that lock too, and must never be killed."""
    _clear_notes(home)
    try:
        # A number in a plain file could outlive its process, and come to mean another.
        with _lock(home.folder / f"{_PROCESS_LOCK}{os.getpid()}"):
            yield
    finally:
        _clear_notes(home)


def _clear_notes(home: Home) -> None:
    for path in [home.folder / _STOP_REQUEST, *home.folder.glob(f"{_PROCESS_LOCK}*")]:
        with suppress(OSError):
            path.unlink()


def is_asked_to_stop(home: Home) -> bool:
    return (home.folder / _STOP_REQUEST).exists()


def stop_companion(home: Home, patience_s: float = 20) -> bool:
    """Returns once it has ended, and says whether one was running. One that hangs is killed, which loses nothing."""
    if not is_running(home):
        return False
    if not _stops_when_asked(home, patience_s):
        for path in filter(_is_held, home.folder.glob(f"{_PROCESS_LOCK}[1-9]*")):
            with suppress(ProcessLookupError):
                os.kill(int(path.name.removeprefix(_PROCESS_LOCK)), getattr(signal, "SIGKILL", signal.SIGTERM))
        if not _stops_when_asked(home, patience_s / 4):
            raise ReadlightError(
                f"{home.folder} is still in use. If a restore is running, let it finish. A companion from before an "
                "update cannot be stopped this way: press Ctrl-C where it runs, or log out and in again."
            )
    return True


def _stops_when_asked(home: Home, patience_s: float) -> bool:
    deadline = time.monotonic() + patience_s
    while is_running(home) and time.monotonic() < deadline:
        # Each time, since a companion that is just starting clears the request.
        with suppress(OSError):
            (home.folder / _STOP_REQUEST).touch(mode=0o600)
        time.sleep(0.05)
    with suppress(OSError):
        (home.folder / _STOP_REQUEST).unlink()
    return not is_running(home)
