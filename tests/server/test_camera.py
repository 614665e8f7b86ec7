"""The real camera process under a real companion, with a video for a camera."""

import psutil
import pytest

from readlight.clock import LATEST_MS
from readlight.store.gaze import gaze_between
from tests.support.companion import RunningCompanion
from tests.support.waiting import wait_for

pytest.importorskip("mediapipe")

from tests.support.face_video import face_video

SCREEN = {"left_screen_px": 0, "top_screen_px": 0, "width_screen_px": 1440, "height_screen_px": 900}
READING = {"type": "status", "reading": True, "screen": SCREEN}


@pytest.fixture
def video(tmp_path):
    return face_video(tmp_path / "face.avi")


def camera_processes(companion):
    found = []
    for child in psutil.Process(companion.process.pid).children():
        try:
            found += [child] if "readlight.sensors.camera.child" in child.cmdline() else []
        except psutil.Error:
            continue
    return found


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def await_state(socket, status):
    while (state := socket.notice("state")["camera"])["status"] != status:
        pass
    return state["message"]


def stored(store):
    return gaze_between(store, 0, LATEST_MS)


def test_the_camera_is_off_until_switched_on(companion):
    socket = companion.socket()
    socket.ask(READING)

    state = socket.notice("state")
    assert (state["camera_enabled"], state["camera"]["status"]) == (False, "off")
    assert not camera_processes(companion)


def test_the_switch_outlasts_a_restart_and_camera_off_overrides_it(home):
    with RunningCompanion(home) as companion:
        companion.socket().call("camera", enabled=True)
    with RunningCompanion(home, "--camera", "off") as companion:
        assert companion.socket().notice("state")["camera"]["status"] == "off"
    with RunningCompanion(home) as companion:
        assert companion.socket().notice("state")["camera"]["status"] == "waiting"


def test_a_face_gives_gaze_on_the_screen_only_while_a_page_is_read(home, store, video):
    with RunningCompanion(home, "--camera", video) as companion:
        socket = companion.socket()
        await_state(socket, "waiting")
        assert not camera_processes(companion)

        socket.ask(READING)
        wait_for(lambda: len(stored(store)) >= 10)
        socket.ask(READING | {"paused": True})
        samples = stored(store)
        await_state(socket, "waiting")

        assert not camera_processes(companion)
        assert stored(store) == samples
        assert all(0 < s.x < 1 and 0 < s.y < 1 and 0.05 < s.error < 0.4 for s in samples)
        assert all(s.neutral > 0.5 and s.concentration == 0.5 for s in samples)


def test_the_camera_comes_back_after_a_missing_source_and_a_crash_and_dies_with_the_server(home, video):
    with RunningCompanion(home, "--camera", video) as companion:
        socket = companion.socket()
        away = video.rename(video.with_name("away.avi"))
        socket.ask(READING)
        assert "There is no video file" in await_state(socket, "failed")

        away.rename(video)
        await_state(socket, "on")
        camera_processes(companion)[0].kill()
        assert "crashed" in await_state(socket, "failed")

        await_state(socket, "on")
        [child] = camera_processes(companion)
        companion.kill()
        wait_for(lambda: has_ended(child))
