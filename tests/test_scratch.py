import errno
import shutil
import subprocess
import sys
import tempfile

import pytest

from readlight import scratch
from readlight.scratch import Claim, scratch_folder, sweep

KILLED_IN_SCRATCH = """
import sys, pathlib
from readlight.home import Home
with Home(pathlib.Path(sys.argv[1])).scratch(pathlib.Path(sys.argv[2])) as folder:
    (folder / "copy").write_text("private")
    print(flush=True)
    input()
"""
CHURN = """
import sys, pathlib
from readlight.scratch import scratch_folder
for _ in range(300):
    with scratch_folder(pathlib.Path(sys.argv[1])) as folder:
        (folder / "mine").write_text("mine")
        assert (folder / "mine").read_text() == "mine"
"""


def kill_in_scratch(home_folder, inside):
    command = [sys.executable, "-c", KILLED_IN_SCRATCH, home_folder, inside]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.kill()


def test_a_folder_in_use_is_named_and_kept_and_other_files_are_left_alone(tmp_path):
    (tmp_path / ".readlight-notes.lock").touch()
    with scratch_folder(tmp_path) as folder:
        assert sweep(tmp_path) == [folder]
    assert [path.name for path in tmp_path.iterdir()] == [".readlight-notes.lock"]


def test_processes_that_make_and_sweep_at_once_never_take_each_others(tmp_path):
    processes = [subprocess.Popen([sys.executable, "-c", CHURN, tmp_path]) for _ in range(3)]
    assert [process.wait() for process in processes] == [0, 0, 0]
    sweep(tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_leftover_on_an_unplugged_drive_goes_when_it_is_back(home, tmp_path):
    (drive := tmp_path / "drive").mkdir()
    kill_in_scratch(home.folder, drive)
    drive.rename(tmp_path / "unplugged")
    assert home.clear_scratch() == []
    (tmp_path / "unplugged").rename(drive)
    assert list(drive.glob("*/copy"))
    assert home.clear_scratch() == []
    assert list(drive.iterdir()) == list(home.folder.iterdir()) == []


def test_a_leftover_in_the_systems_temporary_folder_goes_though_no_home_noted_it(home, tmp_path, monkeypatch):
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    kill_in_scratch(tmp_path / "no-home", temporary)
    assert list(temporary.glob("*/copy"))
    assert home.clear_scratch() == list(temporary.iterdir()) == []


def test_what_cannot_be_removed_is_named_and_tried_again(home, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "rmtree", lambda *_, **__: None)
        with home.scratch() as folder:
            pass
        assert home.clear_scratch() == [folder]
    assert home.clear_scratch() == list(home.folder.iterdir()) == []


def test_a_disk_without_locks_still_takes_scratch_and_none_is_presumed_dead(tmp_path, monkeypatch):
    def refuse(_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(scratch, "_lock", refuse)
    with scratch_folder(tmp_path) as folder:
        assert sweep(tmp_path) == [folder]
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="making a link needs a privilege on Windows")
def test_a_claim_cannot_have_anything_but_scratch_removed(tmp_path):
    (papers := tmp_path / "papers").mkdir()
    (papers / "thesis").touch()
    (tmp_path / "papers.lock").touch()
    (tmp_path / ".readlight-scratch-000000000000.lock").write_text(str(tmp_path / "papers.lock"))
    (tmp_path / ".readlight-scratch-000000000000").symlink_to(papers)
    with Claim(tmp_path):
        sweep(tmp_path)
    assert (papers / "thesis").exists()
