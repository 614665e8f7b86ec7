import os
import shutil
import subprocess
import sys
import zipfile
from itertools import product
from pathlib import Path

import pytest

from readlight.clock import now_ms
from readlight.home import Home
from readlight.keeping.backups import restore_backup
from readlight.workspace import Workspace
from tests.support.command import READLIGHT, readlight
from tests.support.finished_studies import Session
from tests.support.history import read, recent_visits
from tests.support.pausing import kill_after

FORMAT_6 = Path(__file__).parents[1] / "store/formats/format-6.zip"
# Each is seen by the one command alone. The full disk is a small one in memory, with a copy of the home on it.
MOUNTS = {
    "disk": 'mount --bind "$0" "$0" && mount -o remount,ro,bind "$0"',
    "full": 'cd "$0" && mount -c -t tmpfs -o size=4m none "$0" && cp -R ./. "$0" && ! cat /dev/zero 2>&- >"$0/.filler"',
}


@pytest.fixture(params=["disk", "permissions", "full"])
def on_read_only(request, home):
    """Runs a command that cannot write in the home, and checks that it is left as it was."""
    if sys.platform == "win32":
        pytest.skip("a folder's permissions are not set this way on Windows")
    if request.param in MOUNTS:
        script = f'{MOUNTS[request.param]} && exec "$@"'
        prefix = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, str(home.folder)]
    else:
        # Root obeys permissions only in a user namespace of its own.
        prefix = ["unshare", "--user"] if os.getuid() == 0 else []
    if prefix and not (shutil.which("unshare") and subprocess.run([*prefix, "true"]).returncode == 0):
        pytest.skip("needs Linux's user namespaces")

    def run(*arguments, check=True):
        modes = {path: path.stat().st_mode for path in (home.folder, *home.folder.rglob("*"))}
        before = {path: path.read_bytes() for path in modes if path.is_file()}
        try:
            for path, mode in modes.items():
                path.chmod(mode & ~0o222 if request.param == "permissions" else mode)
            done = readlight(home, *arguments, check=check, command=[*prefix, *READLIGHT])
        finally:
            for path, mode in modes.items():
                path.chmod(mode)
        assert {path: path.read_bytes() for path in home.folder.rglob("*") if path.is_file()} == before
        return done

    return run


def fill(home, state, tmp_path):
    """Returns a title that the home holds."""
    if state == "older format":
        shutil.unpack_archive(FORMAT_6, home.folder)
        return "The jaguars of the Pantanal"
    with Workspace(Home(tmp_path / "first")) as workspace:
        read(workspace.store, "https://a.example/", "Quokkaville", ["The ferry leaves at nine."], now_ms() - 100_000)
        for ending in {"log": ["", "-wal"], "log and index": ["", "-wal", "-shm"], "closed": []}[state]:
            shutil.copy(f"{workspace.home.database}{ending}", home.folder)
    if state == "closed":
        shutil.copy(workspace.home.database, home.folder)
    assert (b"Quokkaville" in home.database.read_bytes()) == (state == "closed")
    home.folder.chmod(0o755)
    return "Quokkaville"


@pytest.mark.parametrize(
    ("on_read_only", "state"),
    [*product(["disk", "permissions"], ["closed", "log", "log and index", "older format"]), ("full", "log")],
    indirect=["on_read_only"],
)
def test_a_read_only_home_is_backed_up_and_exported_whole(home, on_read_only, tmp_path, state):
    title, out = fill(home, state, tmp_path), tmp_path / "out"
    assert "will not name this copy" in on_read_only("backup", out / "backup.zip").stderr
    on_read_only("export", out / "export.zip")
    assert sorted(path.name for path in out.iterdir()) == ["backup.zip", "export.zip"]

    with zipfile.ZipFile(out / "export.zip") as archive:
        assert title.encode() in archive.read("reading.jsonl")
    restore_backup(other := Home(tmp_path / "other"), out / "backup.zip")
    with Workspace(other) as workspace:
        assert title in [visit.title for visit in recent_visits(workspace.store, 99)]


@pytest.mark.parametrize("on_read_only", ["disk"], indirect=True)
def test_a_killed_restores_claim_does_not_stop_the_backup_of_a_read_only_home(home, on_read_only, tmp_path):
    fill(home, "closed", tmp_path)
    kill_after(home, "readlight.keeping.backups:integrity_fault", "restore", FORMAT_6)
    on_read_only("backup", tmp_path / "backup.zip")
    assert zipfile.is_zipfile(tmp_path / "backup.zip")


def test_a_backup_into_a_read_only_home_asks_for_another_place(home, on_read_only, tmp_path):
    fill(home, "closed", tmp_path)
    assert "Name a file on another disk" in on_read_only("backup", check=False).stderr


def test_a_study_in_a_read_only_home_is_exported(home, on_read_only, tmp_path):
    Session(home).read(1, "https://wildlife.example/", "Xylophones", ["Jaguars swim well."])
    on_read_only("study", "export", "small", "--bundle", tmp_path / "out/small.zip")
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["small.zip"]
    with zipfile.ZipFile(tmp_path / "out/small.zip") as bundle:
        assert b"Xylophones" in bundle.read("participants/P1/events.jsonl")
