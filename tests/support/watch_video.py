"""`python -m tests.support.watch_video VIDEO COUNT`: what the real camera process reports, as the server gets it."""

import sys

import gevent
import msgspec
from gevent import monkey
from gevent.queue import Queue


def main(video, count):
    monkey.patch_all()
    from readlight.sensors.camera.messages import Observation
    from readlight.server.children.camera import CameraSupervisor, Capture

    reports, seen = Queue(), []
    supervisor = CameraSupervisor(reports.put, lambda: supervisor.failure and sys.exit(supervisor.failure))
    running = gevent.spawn(supervisor.run)
    supervisor.ask(Capture(video, 15), needed=True)
    while len(seen) < int(count):
        if isinstance(report := reports.get(timeout=120), Observation):
            seen.append(report)
    running.kill()
    sys.stdout.buffer.write(msgspec.json.encode(seen))


if __name__ == "__main__":
    main(*sys.argv[1:])
