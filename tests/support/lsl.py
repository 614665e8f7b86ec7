"""Real Lab Streaming Layer outlets and inlets, each in a process of its own, on loopback alone.

liblsl's outlets listen on every interface whatever their configuration. So a test that uses it runs in a network
namespace, where loopback is the only interface there is.
"""

import functools
import json
import os
import shutil
import socket
import subprocess
import sys
import threading
import time
from importlib.util import find_spec
from pathlib import Path

import pytest

from readlight.sensors.lsl import library
from tests.support.waiting import wait_for

ROOT = Path(__file__).parents[2]
ISOLATED = ["unshare", "--map-root-user", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
_INSIDE = "READLIGHT_TEST_ON_LOOPBACK"


def on_loopback_only(test):
    """Runs the test again inside a namespace. Outside it, the test's fixtures are not made."""
    if os.environ.get(_INSIDE):
        return test

    def outside(request, tmp_path):
        if not find_spec("pylsl"):
            pytest.skip("needs the lsl extra")
        if not shutil.which("unshare") or subprocess.run([*ISOLATED, "true"], capture_output=True).returncode:
            pytest.skip("needs Linux network namespaces")
        env = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")} | {_INSIDE: "1"}
        options = ["-q", "-p", "no:cacheprovider", "-p", "no:xdist", "--basetemp", tmp_path / "inside"]
        command = [*ISOLATED, sys.executable, "-m", "pytest", *options, request.node.nodeid]
        done = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        if "1 passed" not in done.stdout:
            pytest.skip(done.stdout)

    functools.update_wrapper(outside, test, assigned=("__module__", "__name__", "__qualname__"), updated=())
    del outside.__wrapped__
    return outside


class _Process:
    def __init__(self, *arguments):
        assert os.environ.get(_INSIDE), "mark the test with @on_loopback_only"
        command = [sys.executable, "-m", "tests.support.lsl", json.dumps(arguments)]
        self._process = subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def __enter__(self):
        assert self._process.stdout.readline() == "ready\n"
        return self

    def __exit__(self, *_):
        self._process.kill()
        self._process.communicate()

    def _ask(self, message):
        print(json.dumps(message), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())


class Outlet(_Process):
    """A device that sends the values that it is told to hold. Until then they are NaN."""

    def __init__(self, name="Tracker", kind="Gaze", labels=("x", "y"), rate_hz=120):
        super().__init__("outlet", name, kind, labels, rate_hz)

    def hold(self, *values):
        """Returns the system's time, in milliseconds, from which the samples have these values."""
        return self._ask(values)


class Recorder(_Process):
    """Takes Readlight's markers, as LabRecorder would."""

    def __init__(self):
        super().__init__("recorder")

    def markers(self):
        """All so far, each with `stamp_ms`: its LSL timestamp, on the system's clock."""
        return self._ask(None)


def _outlet(lsl, name, kind, labels, rate_hz):
    info = lsl.StreamInfo(name, kind, len(labels), rate_hz, "float32", name)
    info.set_channel_labels(labels)
    outlet, changes = lsl.StreamOutlet(info), [(0, [float("nan")] * len(labels))]

    def push():
        """A device keeps its own pace, however late this thread wakes."""
        due_s = lsl.local_clock()
        while True:
            time.sleep(max(due_s - lsl.local_clock(), 0))
            outlet.push_sample(next(values for since_s, values in changes[::-1] if since_s <= due_s), due_s)
            due_s += 1 / rate_hz

    def hold(values):
        changes.append((since_s := lsl.local_clock(), values))
        return _system_ms(lsl, since_s)

    threading.Thread(target=push, daemon=True).start()
    return hold


def _recorder(lsl):
    [info] = wait_for(lambda: lsl.resolve_byprop("name", "Readlight", timeout=2))
    inlet, markers = lsl.StreamInlet(info), []
    inlet.open_stream(60)

    def so_far(_):
        for [text], stamp_s in zip(*inlet.pull_chunk(), strict=True):
            markers.append(json.loads(text) | {"stamp_ms": _system_ms(lsl, stamp_s)})
        return markers

    return so_far


def _system_ms(lsl, stamp_s):
    return 1000 * (stamp_s + min(-lsl.local_clock() + time.time() for _ in range(5)))


if __name__ == "__main__":
    assert [name for _, name in socket.if_nameindex() if name.startswith(("e", "w"))] == [], "not isolated"
    role, *arguments = json.loads(sys.argv[1])
    answer = {"outlet": _outlet, "recorder": _recorder}[role](library.load(network=False), *arguments)
    print("ready", flush=True)
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), flush=True)
