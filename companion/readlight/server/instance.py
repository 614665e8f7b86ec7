"""Keeps to one companion a home, and tells other commands where it listens."""

from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from readlight.errors import ReadlightError
from readlight.home import Home, write_private


def _lock(home: Home) -> FileLock:
    """The system drops it when its process ends, however that happens."""
    return FileLock(home.folder / "companion.lock", mode=0o600, thread_local=False)


def last_port(home: Home) -> int | None:
    try:
        return int((home.folder / "port").read_text())
    except (OSError, ValueError):
        return None


def note_port(home: Home, port: int) -> None:
    if last_port(home) != port:
        write_private(home.folder / "port", str(port).encode())


def running_port(home: Home) -> int | None:
    try:
        with _lock(home).acquire(timeout=0):
            return None
    except Timeout:
        return last_port(home)


@contextmanager
def only_companion(home: Home) -> Iterator[None]:
    try:
        # `running_port` holds the lock for an instant.
        held = _lock(home).acquire(timeout=0.5)
    except Timeout:
        raise ReadlightError(
            f"Readlight is already running for {home.folder}, on port {last_port(home)}. "
            "Run `readlight` to open its dashboard."
        ) from None
    with held:
        yield
