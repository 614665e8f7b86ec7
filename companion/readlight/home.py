"""The folder that holds all of one person's state."""

import os
import re
import shutil
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from glob import escape
from pathlib import Path

import platformdirs

from readlight import moves
from readlight.errors import ReadlightError, UnavailableError
from readlight.scratch import Claim, held_claims, scratch_folder, sweep

DEFAULT_PORT = 47615

_RESTORE = "restore"
_PATIENCE_S = 0.5
# The scratch folders and drafts of earlier releases, which had no claims.
_UNCLAIMED = re.compile(r"\.(scratch|readlight)-[a-z0-9_]{8}|\.before-format-\d+\.db\.\d+(-journal)?")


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

    @property
    def log(self) -> Path:
        """Of a companion that was started at login, on a system that keeps no log for it."""
        return self.folder / "service.log"

    @property
    def outermost(self) -> "Home":
        """A participant's home is part of the researcher's."""
        is_participant = self.folder.match("studies/*/participants/*")
        return Home(self.folder.parents[3]) if is_participant else self

    def create(self) -> "Home":
        """Makes the folder if need be, closes it to other users, and undoes a restore that was killed halfway."""
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if self.folder.stat().st_mode & 0o077 and self.is_writable():
                self.folder.chmod(0o700)
        except OSError as error:
            raise ReadlightError(
                f"Cannot use {self.folder} as Readlight's home: {error.strerror}. "
                "Set READLIGHT_HOME to a folder of your own."
            ) from error
        if moves.is_unsettled(self.folder):
            with self.alone():
                moves.settle(self.folder)
        return self

    def is_writable(self) -> bool:
        """By trying, since permissions do not tell of a disk that is read-only or full."""
        try:
            with Claim(self.folder) as claim:
                (claim.make_folder() / "trial").write_bytes(bytes(2**16))
        except OSError:
            return False
        return True

    @contextmanager
    def in_use(self) -> Iterator[Claim | None]:
        """Keeps a restore away. A read-only or full disk takes no claim, and no restore either."""
        folder = self.outermost.folder
        sweep(folder)
        with ExitStack() as stack:
            claim = None
            with suppress(OSError):
                claim = stack.enter_context(Claim(folder))
            if _stays_true(lambda: held_claims(folder, _RESTORE)):
                raise UnavailableError(f"A backup is being restored into {folder}. Try again when that has finished.")
            yield claim

    @contextmanager
    def alone(self) -> Iterator[Path]:
        """For a restore, with its scratch folder. Each side claims first and looks second, so one sees the other."""
        folder = self.outermost.folder
        with Claim(folder, _RESTORE) as claim:
            if _stays_true(lambda: set(held_claims(folder)) - {claim.path}):
                raise UnavailableError(
                    f"Another Readlight command, such as an import or a restore, is still using {folder}. "
                    "Let it finish or stop it, then try again. Nothing was changed."
                )
            yield claim.make_folder()

    @contextmanager
    def scratch(self, inside: Path | None = None) -> Iterator[Path]:
        """A private folder for passing copies of this home's data: in the home, or `inside` a folder elsewhere.

        If the process is killed, the next one to use the home removes it.
        """
        sweep(parent := inside or self.folder)
        with self.in_use() as note, Claim(parent) as claim:
            if note and note.path.parent != claim.path.parent:
                with suppress(OSError):
                    note.point_to(claim)
            yield claim.make_folder()

    def clear_scratch(self, archives: Iterable[Path] = ()) -> list[Path]:
        """Removes what killed commands left. Returns the scratch folders that stay, as running commands' do.

        `archives` are where backups and exports of this home were written, or were meant to be.
        """
        # Where every disk is read-only or full, the system has no temporary folder.
        with suppress(FileNotFoundError):
            sweep(Path(tempfile.gettempdir()))
        places = {self.outermost.folder, self.folder, self.backups}
        found = [path for place in places for path in place.glob(".*")]
        found += [draft.parent for each in archives for draft in each.parent.glob(f".readlight-*/{escape(each.name)}")]
        unclaimed = [path for path in found if _UNCLAIMED.fullmatch(path.name)]
        for path in unclaimed:
            with suppress(OSError):
                (shutil.rmtree if path.is_dir() else os.remove)(path)
        return sorted({*filter(Path.exists, unclaimed), *(folder for place in places for folder in sweep(place))})


def _stays_true(condition: Callable[[], object]) -> bool:
    """An abandoned claim looks held for the moment in which another process examines it."""
    deadline = time.monotonic() + _PATIENCE_S
    while condition():
        if time.monotonic() > deadline:
            return True
        time.sleep(0.02)
    return False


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
    with scratch_folder(path.parent) as folder:
        draft = folder / path.name
        draft.touch(mode=0o600)
        draft.write_bytes(content)
        draft.replace(path)
