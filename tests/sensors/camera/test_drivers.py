"""Pacing and naming on each system. Stand-ins play the drivers, on a clock of their own."""

import itertools
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

pytest.importorskip("mediapipe")

from readlight.protocol.events import Screen
from readlight.sensors.camera import sources
from readlight.store.calibrations import calibration_of, rename_camera, resting_face, save_model, save_resting_face

CAMERA_HZ = 30


class Driver:
    """The camera makes frame n at n / 30 s. A call that does not wait takes 5 µs."""

    def __init__(self):
        self.clock_s, self.calls, self.frame = 0.0, 0, -1

    def isOpened(self):  # noqa: N802
        return True

    def monotonic(self):
        return self.clock_s

    def sleep(self, seconds):
        self.clock_s += seconds

    def take(self, buffered):
        newest = int(self.clock_s * CAMERA_HZ)
        self.frame = max(self.frame + 1, newest - buffered + 1)
        self.clock_s = max(self.clock_s, self.frame / CAMERA_HZ)

    def grab(self):
        self.calls += 1
        self.clock_s += 5e-6
        return True

    def retrieve(self):
        return True, np.zeros((48, 64, 3), np.uint8)


class Video4Linux(Driver):
    def grab(self):
        self.take(buffered=4)
        return super().grab()


class DirectShow(Driver):
    def retrieve(self):
        self.take(buffered=1)
        return super().retrieve()


class Undecodable(Driver):
    def retrieve(self):
        return False, None


@pytest.mark.parametrize("kind", [Video4Linux, DirectShow])
@pytest.mark.parametrize("rate_hz", [5, 15, 30])
def test_any_driver_gives_fresh_frames_at_the_rate_and_sleeps_between_them(monkeypatch, kind, rate_hz):
    monkeypatch.setattr(sources, "time", driver := kind())
    for _ in itertools.islice(sources.paced(driver, rate_hz), 4 * rate_hz):
        assert driver.clock_s - driver.frame / CAMERA_HZ < 1.01 / CAMERA_HZ
        driver.sleep(0.01)
    assert driver.clock_s == pytest.approx(4, abs=0.3)
    assert driver.calls <= 10 * 4 * rate_hz


def test_a_driver_that_answers_at_once_with_nothing_is_given_up_without_spinning(monkeypatch):
    monkeypatch.setattr(sources, "time", driver := Undecodable())
    assert not list(sources.paced(driver, 15))
    assert driver.calls < 250


@pytest.mark.parametrize("platform", ["win32", "darwin"])
def test_a_camera_keeps_its_name_when_its_number_changes(monkeypatch, platform):
    def plug_in(*names):
        cameras = [SimpleNamespace(index=index, name=name) for index, name in enumerate(names)]
        monkeypatch.setitem(sys.modules, "cv2_enumerate_cameras", SimpleNamespace(enumerate_cameras=lambda _: cameras))

    plug_in("Built-in")
    assert sources.device_name(0, platform) == "Built-in"
    plug_in("Phone", "Built-in")
    assert [sources.device_name(index, platform) for index in range(3)] == ["Phone", "Built-in", "Camera 2"]
    monkeypatch.setitem(sys.modules, "cv2_enumerate_cameras", None)
    assert sources.device_name(1, platform) == "Camera 1"


@pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")
def test_windows_can_be_asked_for_its_cameras():
    from cv2_enumerate_cameras import supported_backends

    assert sources.cv2.CAP_DSHOW in supported_backends
    assert sources.device_name(63, "win32") == "Camera 63"


def test_faces_are_found_without_the_packages_that_the_install_leaves_out():
    program = """
import sys
from readlight.sensors.camera.libraries import camera_libraries
with camera_libraries():
    from readlight.sensors.camera.tracking import Observer
    Observer().close()
assert not [name for name in sys.modules if name.startswith(("absl", "matplotlib", "PIL"))]
"""
    subprocess.run([sys.executable, "-c", f"import sys; sys.modules['sounddevice'] = None\n{program}"], check=True)


def test_what_was_kept_under_a_number_passes_to_the_camera_that_has_that_number(store):
    screen = Screen(0, 0, 1440, 900)
    for camera in "Camera 0", "Camera 1", "Phone":
        save_model(store, camera, screen, camera)
    save_resting_face(store, "Camera 0", "at rest")
    rename_camera(store, "Camera 0", "Built-in")
    rename_camera(store, "Camera 1", "Phone")
    assert [calibration_of(store, camera, screen).model_json for camera in ("Built-in", "Phone")] == [
        "Camera 0",
        "Phone",
    ]
    assert resting_face(store, "Built-in") == "at rest"
