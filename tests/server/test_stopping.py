import psutil
import pytest

from readlight.errors import ReadlightError
from readlight.server.instance import is_running, stop_companion
from tests.support.command import readlight
from tests.support.pausing import paused, resume


def test_stop_ends_the_companion_and_its_children_in_good_order(companion, home):
    assert companion.get("/api/search?q=anything").status == 200
    children = companion.server.children(recursive=True)
    assert children

    assert "Stopped" in readlight(home, "stop").stdout
    assert not is_running(home)
    assert companion.process.wait(60) == 0
    assert not psutil.wait_procs(children, 60)[1]
    assert "not running" in readlight(home, "stop").stdout


def test_a_request_that_was_left_behind_does_not_stop_the_next_companion(companion, home):
    companion.kill()
    (home.folder / ".stop").touch()
    companion.start()
    assert not (home.folder / ".stop").exists()
    assert len(list(home.folder.glob(".process-*"))) == 1


def test_a_companion_that_hangs_is_killed(companion, home):
    companion.server.suspend()
    assert stop_companion(home, patience_s=2)
    assert companion.process.wait(60) != 0


def test_at_login_a_companion_that_is_running_already_is_no_failure_to_retry(companion, home):
    assert readlight(home, "serve", "--at-login", "--home", home.folder, env={"READLIGHT_HOME": ""}).stderr == ""
    assert "readlight stop" in readlight(home, "serve", check=False).stderr


def test_a_restore_is_left_to_finish(home, tmp_path):
    readlight(home, "backup", tmp_path / "backup.zip")
    with paused(home, "readlight.keeping.backups:integrity_fault", "restore", tmp_path / "backup.zip") as restore:
        with pytest.raises(ReadlightError, match="let it finish"):
            stop_companion(home, patience_s=0.2)
        assert resume(restore)[0] == 0
