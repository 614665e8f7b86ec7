"""The folder that holds all of one person's state."""

import os
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from readlight.errors import ReadlightError

DEFAULT_PORT = 47615


@dataclass(frozen=True)
class Home:
    folder: Path

    @property
    def database(self) -> Path:
        return self.folder / "readlight.db"

    @property
    def backups(self) -> Path:
        return self.folder / "backups"

    @property
    def extension(self) -> Path:
        return self.folder / "extension"

    def create(self) -> "Home":
        """Makes the folder if need be, and closes it to other users."""
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.folder.chmod(0o700)
        except OSError as error:
            raise ReadlightError(
                f"Cannot use {self.folder} as Readlight's home: {error.strerror}. "
                "Set READLIGHT_HOME to a folder of your own."
            ) from error
        return self


def chosen_home() -> Home | None:
    folder = os.environ.get("READLIGHT_HOME")
    return Home(Path(folder).expanduser().resolve()) if folder else None


def platform_home(name: str = "readlight") -> Home:
    return Home(platformdirs.user_data_path(name, appauthor=False))


def usual_demo_home() -> Home:
    return platform_home("readlight-demo")


def find_home() -> Home:
    return chosen_home() or platform_home()


def write_private(path: Path, content: bytes) -> None:
    """Replaces a file in one step, readable by its owner alone."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with open(draft, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
