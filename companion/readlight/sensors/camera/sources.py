"""Frames at the sampling rate, from a camera or from a video file that stands in for one."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import cv2

from readlight.clock import now_ms
from readlight.errors import ReadlightError
from readlight.sensors.camera.landmarks import Picture

Frames = Iterator[tuple[int, Picture]]

_WANTED_SIZE_PX = (640, 480)
_LONGEST_SIDE_PX = 1280
# Some cameras deliver nothing for a moment after they open.
_PATIENCE_S = 3.0
# No driver holds this many frames, so one that answers at once this often in a row is not waiting for the camera.
_MOST_BUFFERED = 8
_AT_ONCE_S = 0.002
_LINUX_DEVICES = Path("/sys/class/video4linux")
# Windows' default back end can take many seconds to open a camera.
_BACK_ENDS = {"win32": cv2.CAP_DSHOW, "darwin": cv2.CAP_AVFOUNDATION, "linux": cv2.CAP_V4L2}


def open_source(source: str, rate_hz: float) -> tuple[str, Frames]:
    """The camera's name, and its frames with their times. `source` is a device's index or a file's path."""
    if source.isdecimal():
        return device_name(int(source), sys.platform), _device_frames(int(source), rate_hz)
    return f"Video {Path(source).name}", _video_frames(Path(source), rate_hz)


def shrunk(picture: Picture) -> Picture:
    """More pixels than this cost time and add nothing: the landmarker sees 256 across the face."""
    scale = _LONGEST_SIDE_PX / max(picture.shape[:2])
    if scale >= 1:
        return picture
    size = [max(round(side * scale), 1) for side in picture.shape[1::-1]]
    return cv2.resize(picture, size, interpolation=cv2.INTER_AREA)


def device_name(index: int, platform: str) -> str:
    """The camera's model, under which its calibration is kept. Its number changes as other cameras come and go."""
    names = {}
    # A camera that cannot be named still works.
    with suppress(ImportError, OSError, RuntimeError):
        if platform == "linux":
            names[index] = (_LINUX_DEVICES / f"video{index}/name").read_text(encoding="utf-8", errors="replace")
        else:
            from cv2_enumerate_cameras import enumerate_cameras

            names = {camera.index: str(camera.name) for camera in enumerate_cameras(_BACK_ENDS[platform])}
    return names.get(index, "").strip() or f"Camera {index}"


def _device_frames(index: int, rate_hz: float) -> Frames:
    capture = cv2.VideoCapture(index, _BACK_ENDS.get(sys.platform, cv2.CAP_ANY))
    try:
        if capture.isOpened():
            capture.set(cv2.CAP_PROP_FRAME_WIDTH, _WANTED_SIZE_PX[0])
            capture.set(cv2.CAP_PROP_FRAME_HEIGHT, _WANTED_SIZE_PX[1])
        delivered = False
        for frame in paced(capture, rate_hz):
            delivered = True
            yield frame
        if delivered:
            raise ReadlightError("The camera stopped sending pictures. If it was unplugged, plug it in again.")
        raise ReadlightError(why_not_opened(index, sys.platform, Path(f"/dev/video{index}")))
    finally:
        capture.release()


def paced(capture: cv2.VideoCapture, rate_hz: float) -> Frames:
    """Takes every frame from the driver, so that none waits there and goes stale, but decodes only those needed.

    Most drivers make `grab` wait for a frame. DirectShow's returns at once, so there the waiting is done here.
    """
    due = answered = time.monotonic()
    unwaited = 0
    while capture.isOpened() and (asked := time.monotonic()) - answered < _PATIENCE_S:
        if not capture.grab():
            time.sleep(0.05)
            continue
        now, t_ms = time.monotonic(), now_ms()
        unwaited = unwaited + 1 if now - asked < _AT_ONCE_S else 0
        # A frame that comes a little early is taken, or jitter would halve the rate.
        if now >= due - 0.25 / rate_hz:
            decoded, picture = capture.retrieve()
            if decoded:
                due, unwaited = max(due + 1 / rate_hz, now), 0
                yield t_ms, shrunk(picture)
                answered = time.monotonic()
        if unwaited >= _MOST_BUFFERED:
            time.sleep(max(due - now, 0.25 / rate_hz))


def why_not_opened(index: int, platform: str, device: Path) -> str:
    """OpenCV gives no reason. On Linux the device file does; elsewhere the likely causes are listed."""
    if platform != "linux":
        place = "System Settings > Privacy & Security" if platform == "darwin" else "Settings > Privacy & security"
        return (
            f"Camera {index} did not open. Check that it is plugged in, that no other program is using it, and that "
            f"{place} > Camera allows the program that runs Readlight."
        )
    if not device.exists():
        return f"There is no camera {index}. Plug one in, or choose another under Settings > Camera."
    if not os.access(device, os.R_OK | os.W_OK):
        return f"You may not use {device}. Run `sudo usermod -aG video $USER`, then log in again."
    return f"Camera {index} is busy. Close the program that is using it, or choose another under Settings > Camera."


def _video_frames(path: Path, rate_hz: float) -> Frames:
    """Plays in real time and starts again at the end. A frame is repeated or skipped to keep the rate."""
    if not path.is_file():
        raise ReadlightError(f"There is no video file {path}. Give --camera a file, a camera's number, or off.")
    while True:
        # An absolute path cannot be taken for a network address.
        capture = cv2.VideoCapture(str(path.resolve()), cv2.CAP_ANY, [cv2.CAP_PROP_N_THREADS, 1])
        try:
            if not capture.grab():
                raise ReadlightError(f"{path} is not a video that can be played. Convert it to MP4.")
            yield from _played_once(capture, rate_hz)
        finally:
            capture.release()


def _played_once(capture: cv2.VideoCapture, rate_hz: float) -> Frames:
    stated_hz = capture.get(cv2.CAP_PROP_FPS)
    video_hz = stated_hz if 0 < stated_hz <= 1000 else 30.0
    start = due = time.monotonic()
    position = 0
    while True:
        decoded, picture = capture.retrieve()
        if decoded:
            yield now_ms(), shrunk(picture)
        # One slow frame is made up for, as a camera's buffer would.
        due = max(due + 1 / rate_hz, time.monotonic() - 2 / rate_hz)
        time.sleep(max(due - time.monotonic(), 0))
        while position < int((time.monotonic() - start) * video_hz):
            if not capture.grab():
                return
            position += 1
