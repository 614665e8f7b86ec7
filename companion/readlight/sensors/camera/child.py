"""The camera's process: `python -m readlight.sensors.camera.child SOURCE RATE_HZ`.

It writes reports to standard output, and ends when standard input closes, which also happens if the server is killed.
"""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import closing, suppress

import msgspec

from readlight.errors import ReadlightError
from readlight.sensors.camera.libraries import camera_libraries
from readlight.sensors.camera.messages import Failed, Opened, Report


def reports(source: str, rate_hz: float) -> Iterator[Report]:
    try:
        # The camera is tried before the models load, so that retrying a missing one costs little.
        with camera_libraries():
            from readlight.sensors.camera.sources import open_source
        name, frames = open_source(source, rate_hz)
        next(frames)
        with camera_libraries():
            from readlight.sensors.camera.tracking import Observer, Tracker

            observer = Observer()
        with closing(observer):
            yield Opened(name)
            tracker = Tracker(observer)
            for t_ms, picture in frames:
                yield tracker.observe(t_ms, picture)
    except ReadlightError as error:
        yield Failed(str(error))


def _end_with_parent(lifeline: int) -> None:
    os.read(lifeline, 1)
    os._exit(0)


def main() -> None:
    # Native libraries print to standard output too, so the reports get a descriptor of their own.
    output, lifeline = os.dup(1), os.dup(0)
    os.dup2(2, 1)
    # On Windows, loading a library waits for any read of standard input itself.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_end_with_parent, args=[lifeline], daemon=True).start()
    with suppress(BrokenPipeError, KeyboardInterrupt), os.fdopen(output, "wb", buffering=0) as pipe:
        for report in reports(sys.argv[1], float(sys.argv[2])):
            pipe.write(msgspec.json.encode(report) + b"\n")


if __name__ == "__main__":
    main()
