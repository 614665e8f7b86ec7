"""The work of the camera's process."""

from collections.abc import Callable
from contextlib import closing

from readlight.sensors.camera.libraries import camera_libraries
from readlight.sensors.camera.messages import Observation, Opened


def watch(send: Callable[[Opened | Observation], None], source: str, rate_hz: float) -> None:
    """Until the camera fails, which raises an error that names the remedy."""
    # The camera is tried before the models load, so that retrying a missing one costs little.
    with camera_libraries():
        from readlight.sensors.camera.sources import open_source
    name, frames = open_source(source, rate_hz)
    next(frames)
    with camera_libraries():
        from readlight.sensors.camera.tracking import Observer, Tracker

        observer = Observer()
    with closing(observer):
        send(Opened(name))
        tracker = Tracker(observer)
        for t_ms, picture in frames:
            send(tracker.observe(t_ms, picture))
