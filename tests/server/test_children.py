"""The one protocol for child processes, with real ones."""

import os
import subprocess
import sys

import psutil
import pytest

from readlight.errors import ReadlightError, UnavailableError
from readlight.server.children.child import Child, Work
from tests.support import faulty_work
from tests.support.waiting import wait_for


@pytest.fixture(autouse=True)
def _findable(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", faulty_work.ENV["PYTHONPATH"])


def work(name, **options):
    return Work(f"{faulty_work.__name__}:{name}", crashed="It crashed.", hung="It hung.", **options)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_reports_arrive_whole_whatever_a_library_prints_and_standard_input_is_free():
    reports = ["façade\r\n\x1a", bytes(range(256)) * 4096, None]
    with Child(work("chatter", opening_s=60, patience_s=60), *reports) as child:
        assert list(child) == [*reports, ""]


def test_an_error_that_names_the_remedy_is_raised_in_the_parent():
    with Child(work("refuse")) as child:
        reports = iter(child)
        assert next(reports) == "first"
        with pytest.raises(ReadlightError, match="Plug it in"):
            next(reports)


@pytest.mark.parametrize(("name", "logged"), [("crash", "Last words"), ("no_such_work", "AttributeError")])
def test_a_crash_is_told_from_an_end_and_its_last_words_are_logged(caplog, name, logged):
    with Child(work(name, is_noisy=True)) as child, pytest.raises(UnavailableError, match="It crashed"):
        list(child)
    assert logged in caplog.text


def test_a_child_that_falls_silent_is_ended():
    with Child(work("fall_silent", patience_s=0.2)) as child:
        reports = iter(child)
        pid = next(reports)
        with pytest.raises(UnavailableError, match="It hung"):
            next(reports)
        wait_for(lambda: is_gone(pid))


def test_a_child_that_keeps_reporting_may_outlast_the_patience():
    with Child(work("keep_talking", patience_s=2), 60) as child:
        assert list(child) == list(range(60))


def test_a_work_that_returns_a_function_gets_messages_until_it_is_stopped():
    with Child(work("echo")) as child:
        reports = iter(child)
        for message in "early", "late":
            child.send(message)
            assert next(reports) == message
        child.stop()
        child.send("too late")
        assert list(reports) == []


def test_a_coroutine_lets_go_of_its_device_when_it_is_left(tmp_path):
    with Child(work("hold_device", lets_go=True), tmp_path / "released") as child:
        next(iter(child))
    assert (tmp_path / "released").exists()


@pytest.mark.parametrize("name", ["fall_silent", "hold_device"])
def test_a_child_ends_with_a_parent_that_is_killed(tmp_path, name):
    arguments = "pathlib.Path('released')" if name == "hold_device" else ""
    script = f"""
import os, pathlib
from readlight.server.children.child import Child, Work
print(next(iter(Child(Work({work(name).function!r}, ""), {arguments}))), flush=True)
os._exit(9)
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, stdout=subprocess.PIPE, env=os.environ)
    wait_for(lambda: is_gone(int(done.stdout)))
    assert (tmp_path / "released").exists() == (name == "hold_device")


def test_a_child_whose_parent_went_while_starting_it_ends_quietly():
    command = [sys.executable, "-m", "readlight.server.children", work("crash").function]
    done = subprocess.run(command, input=b"", capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
