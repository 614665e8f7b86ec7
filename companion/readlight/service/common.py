"""What the systems' ways of starting at login share."""

import subprocess
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from readlight.errors import ReadlightError
from readlight.home import Home, write_private

ARGUMENTS = ["-P", "-m", "readlight", "serve", "--at-login"]


@dataclass(frozen=True)
class Service(ABC):
    home: Home
    python: str

    @abstractmethod
    def is_installed(self) -> bool:
        """With this home and this Python, as far as the system tells."""

    @abstractmethod
    def install(self) -> str:
        """Starts it now too. Returns where the user can find it."""

    @abstractmethod
    def uninstall(self) -> bool:
        """False if it was not installed."""


@contextmanager
def written_on_trial(path: Path, content: bytes) -> Iterator[None]:
    """If the system will not take the file up, it is left as it was before."""
    earlier = path.read_bytes() if path.exists() else None
    path.parent.mkdir(parents=True, exist_ok=True)
    write_private(path, content)
    try:
        yield
    except ReadlightError:
        if earlier is None:
            path.unlink()
        else:
            write_private(path, earlier)
        raise


def run(*command: str) -> None:
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    except FileNotFoundError:
        raise ReadlightError(f"This computer has no {command[0]}.") from None
    if done.returncode:
        raise ReadlightError(f"`{' '.join(command)}` failed: {done.stderr.strip().rstrip('.')}.")


def succeeds(*command: str) -> bool:
    try:
        run(*command)
    except ReadlightError:
        return False
    return True
