"""The real camera process under a real companion, with a video for a camera."""

import pytest

from readlight.clock import LATEST_MS
from readlight.protocol.events import Clicked, Presence, Screen, VisitBegan, WindowPlaced
from readlight.sensors.camera.clicks import BEFORE_CLICK_MS
from readlight.sensors.camera.session import CameraSession
from readlight.server.children import works
from readlight.store.calibrations import all_calibrations
from readlight.store.gaze import gaze_between
from tests.support.companion import RunningCompanion
from tests.support.processes import has_ended
from tests.support.simulated_eyes import SimulatedReader
from tests.support.waiting import wait_for

pytest.importorskip("mediapipe")

from tests.support.face_video import face_video

SCREEN = {"left_screen_px": 0, "top_screen_px": 0, "width_screen_px": 1440, "height_screen_px": 900}
READING = {"type": "status", "reading": True, "screen": SCREEN}


@pytest.fixture
def video(tmp_path):
    return face_video(tmp_path / "face.avi")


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
    assert not companion.children(works.CAMERA)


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
        assert not companion.children(works.CAMERA)

        socket.ask(READING)
        wait_for(lambda: len(stored(store)) >= 10)
        socket.ask(READING | {"paused": True})
        samples = stored(store)
        await_state(socket, "waiting")

        assert not companion.children(works.CAMERA)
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
        companion.children(works.CAMERA)[0].kill()
        assert "crashed" in await_state(socket, "failed")

        await_state(socket, "on")
        [child] = companion.children(works.CAMERA)
        companion.kill()
        wait_for(lambda: has_ended(child))


def test_those_who_ask_get_live_gaze_and_a_click_on_it_is_learned_from(home, store, video):
    # The simulated reader's calibration stands in for that of the face in the video.
    SimulatedReader(0).calibrate(CameraSession(store, "Video face.avi"), Screen(**SCREEN))
    with RunningCompanion(home, "--camera", video) as companion:
        watcher, other = companion.socket(), companion.socket()
        watcher.call("watch_gaze", on=True)
        other.ask(READING)
        *_, before, gaze = [watcher.notice("gaze") for _ in range(30)]
        # A click teaches only if it falls on two frames, and a busy machine drops some.
        while gaze["t_ms"] - before["t_ms"] >= BEFORE_CLICK_MS:
            before, gaze = gaze, watcher.notice("gaze")
        assert gaze["screen"] == SCREEN

        window = WindowPlaced(1, gaze["t_ms"], 700, 440, 20, 10, 2, Screen(**SCREEN))
        click = Clicked(2, gaze["t_ms"], (gaze["x"] * 1440 - 20) / 2, (max(gaze["y"], 0.01) * 900 - 10) / 2)
        other.events("visit-one", [VisitBegan(0, gaze["t_ms"], "https://example.org/", "A page"), window, click])
        wait_for(lambda: all_calibrations(store)[0].clicks == 1)

        watcher.call("watch_gaze", on=False)
        watcher.notices.clear()
        count = len(stored(store))
        wait_for(lambda: len(stored(store)) > count)
        for socket in watcher, other:
            socket.ask(READING)
        assert "gaze" not in [notice["topic"] for notice in watcher.notices + other.notices]

        assert "Adjusted by your clicks, selections and typing once" in companion.get("/camera").text
        companion.post(f"/camera/calibrations/{all_calibrations(store)[0].id}/forget")
        assert all_calibrations(store) == []


def test_a_video_call_takes_the_camera_away_at_once_from_reading_and_calibrating(home, video):
    run = {"screen": SCREEN, "diagonal_in": 14, "camera_place": "above", "dots": [], "checks": []}
    with RunningCompanion(home, "--camera", video) as companion:
        reading, calling = companion.socket(), companion.socket()
        reading.ask(READING)
        await_state(reading, "on")
        calling.ask({"type": "status", "in_call": True})

        assert await_state(reading, "waiting") == "Released while a video call is open in a tab."
        framing = companion.post("/api/camera/framing", {"screen": SCREEN}).json
        assert (framing["framing"], framing["camera"]["status"]) == (None, "waiting")
        assert "video call" in companion.post("/api/camera/calibration", run).json["error"]
        wait_for(lambda: not companion.children(works.CAMERA))

        calling.ask({"type": "status"})
        await_state(reading, "starting")


def test_a_hidden_window_is_said_to_be_so_and_gives_expression_without_gaze(home, store, video):
    with RunningCompanion(home, "--camera", video) as companion:
        socket = companion.socket()
        assert socket.call("gaze_quality")["calibrate"]
        window = WindowPlaced(1, 0, 700, 440, 0, 0, 1, Screen(**SCREEN), hidden=True)
        socket.events("visit-one", [VisitBegan(0, 0, "https://example.org/", "A page"), window, Presence(2, 0, True)])
        socket.ask(READING)

        assert "not your gaze" in await_state(socket, "on")
        wait_for(lambda: len(stored(store)) >= 5)
        assert {(sample.x, sample.concentration) for sample in stored(store)} == {(None, 0.5)}
        assert "hides where its window is" in socket.call("gaze_quality")["summary"]


def test_a_calibration_run_that_makes_no_sense_is_refused(companion):
    run = {"screen": SCREEN, "diagonal_in": 14, "camera_place": "above", "dots": [], "checks": []}

    assert "diagonal_in" in companion.post("/api/camera/calibration", run | {"diagonal_in": 0}).json["error"]
    assert "Switch it on" in companion.post("/api/camera/calibration", run).json["error"]
    assert companion.post("/api/camera/framing", {"screen": SCREEN}).json["camera"]["status"] == "off"
    assert not companion.children(works.CAMERA)
