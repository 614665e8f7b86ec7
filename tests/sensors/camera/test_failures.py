"""Each way that a camera can fail names its remedy. A stand-in plays the driver; no real device is opened."""

import os

import pytest

from readlight.errors import ReadlightError
from readlight.sensors.camera.libraries import camera_libraries, why_not_loaded

pytest.importorskip("mediapipe")

import cv2

from readlight.sensors.camera import sources
from readlight.sensors.camera.messages import Observation, Opened
from readlight.sensors.camera.watching import watch
from tests.support.face_video import face_picture


class Driver:
    """Has this many frames, 30 a second on its own clock, and then fails as an unplugged camera does."""

    def __init__(self, frames):
        self.frames, self.decoded, self.released, self.clock_s = frames, 0, False, 0.0

    def isOpened(self):  # noqa: N802
        return True

    def set(self, *_):
        return True

    def grab(self):
        self.frames -= 1
        self.clock_s += 1 / 30
        return self.frames >= 0

    def retrieve(self):
        self.decoded += 1
        return True, face_picture()

    def release(self):
        self.released = True

    def monotonic(self):
        return self.clock_s

    def sleep(self, seconds):
        self.clock_s += seconds


def test_a_camera_is_read_at_the_rate_asked_for_until_it_is_unplugged(monkeypatch):
    driver = Driver(30)
    monkeypatch.setattr(cv2, "VideoCapture", lambda *_: driver)
    monkeypatch.setattr(sources, "time", driver)

    reports = []
    with pytest.raises(ReadlightError, match="plug it in again"):
        watch(reports.append, "0", 10)

    opened, *seen = reports
    assert isinstance(opened, Opened)
    assert all(isinstance(frame, Observation) and frame.eyes for frame in seen)
    assert driver.decoded == pytest.approx(10, abs=1)
    assert driver.released


def test_linux_tells_a_missing_camera_from_a_busy_and_a_forbidden_one(tmp_path, monkeypatch):
    device = tmp_path / "video0"
    assert "Plug one in" in sources.why_not_opened(0, "linux", device)
    device.touch()
    assert "Close the program" in sources.why_not_opened(0, "linux", device)
    monkeypatch.setattr(os, "access", lambda *_: False)
    assert "usermod -aG video" in sources.why_not_opened(0, "linux", device)


@pytest.mark.parametrize(("platform", "place"), [("darwin", "System Settings"), ("win32", "Privacy & security")])
def test_other_systems_point_to_their_camera_permission(tmp_path, platform, place):
    assert place in sources.why_not_opened(0, platform, tmp_path)


def test_a_missing_library_is_named_with_the_command_that_installs_it():
    with pytest.raises(ReadlightError, match=r"libGL\.so\.1\. Run `sudo apt install libgl1"), camera_libraries():
        raise ImportError("libGL.so.1: cannot open shared object file: No such file or directory")
    assert "Apple silicon" in why_not_loaded(ModuleNotFoundError(name="mediapipe"), "darwin")
    assert "Redistributable" in why_not_loaded(ImportError("DLL load failed"), "win32")


def test_a_file_that_is_no_video_says_so(tmp_path):
    (path := tmp_path / "notes.mp4").write_text("Not a video.")
    with pytest.raises(ReadlightError, match=r"notes\.mp4 is not a video that can be played\. Convert it to MP4"):
        watch(pytest.fail, str(path), 15)


def test_a_video_plays_at_its_own_pace_and_starts_again(tmp_path, monkeypatch):
    writer = cv2.VideoWriter(str(tmp_path / "count.avi"), cv2.VideoWriter.fourcc(*"MJPG"), 30, (64, 48))
    for number in range(12):
        writer.write(face_picture()[:48, :64] * 0 + 20 * number)
    writer.release()
    clock = Driver(0)
    monkeypatch.setattr(sources, "time", clock)
    _, frames = sources.open_source(str(tmp_path / "count.avi"), 10)

    shown = []
    for _ in range(6):
        shown.append(round(next(frames)[1].mean() / 20))
        clock.sleep(0.01)
    frames.close()

    assert shown == pytest.approx([0, 3, 6, 9, 0, 3], abs=1)
