"""Sessions with real Lab Streaming Layer outlets and a real recorder."""

import html
import re
import shutil
import subprocess
import sys

import pytest

from readlight.clock import now_ms
from readlight.protocol import events
from readlight.reading.simulated import SCREEN
from readlight.store.database import Store
from readlight.store.gaze import stream_gaze
from readlight.store.wrist import EDA, samples_between
from readlight.studies.records import Display
from tests.support.lsl import Outlet, Recorder, on_loopback_only
from tests.support.sessions import Lab, visit_events
from tests.support.waiting import wait_for

LSL = """
[lsl]
markers = true

[lsl.gaze]
x = ["gaze_x"]
y = ["gaze_y"]
extent = [1920, 1080]
error_deg = 0.5
screen_mm = [520, 290]
distance_mm = 650

[[lsl.signals]]
stream = "Amplifier"
channel = "GSR"
signal = "eda_us"
scale = 1e6
"""
KEY = "a" * 32


@on_loopback_only
def test_a_tracker_and_an_amplifier_come_in_and_markers_go_out_on_the_sessions_clock(companion):
    lab = Lab(companion)
    with lab.study.protocol_path.open("a") as protocol:
        protocol.write(LSL)

    def monitor():
        return html.unescape(lab.page("/session/monitor"))

    def stored(read):
        with Store(lab.their_home.database) as store:
            return list(read(store))

    with Outlet("Amplifier", "EEG", ["Cz", "GSR"], 100) as amplifier:
        amplifier.hold(0, 2.5e-6)
        lab.begin()
        with Recorder() as recorder:
            lab.consent()
            lab.status(reading=True, screen=SCREEN)
            wait_for(lambda: "No such stream is on this computer. There are: Amplifier (EEG)." in monitor())
            with Outlet(labels=["pupil", "gaze_x", "gaze_y"]) as tracker:
                tracker.hold(3, 480, 270)
                wait_for(lambda: re.search(r"With a position: \d+%", monitor()))
                lab.act("begin")
                wait_for(lambda: stored(stream_gaze))
                moved_ms = tracker.hold(3, 960, 810)
                wait_for(lambda: stored(stream_gaze)[-1].x == 0.5)
            wait_for(lambda: "No such stream" in monitor())
            with Outlet(labels=["gaze_x", "gaze_y"]) as restarted:
                restarted.hold(192, 108)
                wait_for(lambda: stored(stream_gaze)[-1].x == 0.1)

            t_ms = now_ms()
            presence = [
                events.Presence(2 + n, t_ms + 10 * n + 10, there) for n, there in enumerate([True, True, False])
            ]
            lab.send([*visit_events("https://wild.example/secret", t_ms), *presence], visit=KEY)
            lab.act("end")
            markers = wait_for(lambda: len(found := recorder.markers()) >= 5 and found)

    [run], gaze = lab.participant.runs, stored(stream_gaze)
    assert gaze[0][1:4] == (0.25, 0.25, 0.0109)
    assert gaze[0].t_ms >= run.start_ms
    # The outlet sends a sample every 8.3 ms. The margins are for LSL's estimate of its clock, on a busy machine.
    assert -20 < next(each.t_ms for each in gaze if each.x == 0.5) - moved_ms < 30
    assert lab.participant.display == Display(SCREEN.width_screen_px, SCREEN.height_screen_px, 520, 290, 650)
    conductance = stored(lambda store: samples_between(store, EDA, 0, now_ms()))
    assert [each.value for each in conductance] == pytest.approx([2.5] * len(conductance))
    assert conductance[0].t_ms >= lab.participant.consent.t_ms
    assert conductance[2].t_ms - conductance[1].t_ms == pytest.approx(250, abs=30)

    assert [each.pop("stamp_ms") for each in markers] == pytest.approx([each["t_ms"] for each in markers], abs=3, rel=0)
    assert sorted(markers, key=lambda each: each["t_ms"]) == sorted(
        [
            {"event": "task_start", "task": "first", "t_ms": run.start_ms},
            {"event": "page_open", "visit": KEY, "role": "page", "t_ms": t_ms},
            {"event": "page_enter", "visit": KEY, "t_ms": t_ms + 10},
            {"event": "page_leave", "visit": KEY, "t_ms": t_ms + 30},
            {"event": "task_end", "task": "first", "t_ms": run.end_ms},
        ],
        key=lambda each: each["t_ms"],
    )


@pytest.mark.skipif(not shutil.which("strace"), reason="needs strace")
@on_loopback_only
def test_discovery_sends_to_loopback_alone_whatever_the_computers_own_configuration(tmp_path, monkeypatch):
    (own := tmp_path / "lsl_api.cfg").write_text(
        "[multicast]\nResolveScope = machine\n[lab]\nKnownPeers = {127.0.0.9}\n"
    )
    monkeypatch.setenv("LSLAPICFG", str(own))
    program = """
from readlight.sensors.lsl import streaming
from readlight.sensors.lsl.plan import LslPlan, SignalPlan
import os, signal
signal.alarm(90)
mark = streaming.publish(lambda _: None, False)
streaming.listen(lambda heard: heard.samples and os._exit(0), LslPlan(signals=(SignalPlan("Amplifier", "eda_us"),)))
"""
    watch = ["strace", "-f", "--seccomp-bpf", "-qq", "-e", "trace=connect,sendto,sendmsg,sendmmsg,setsockopt"]
    with Outlet("Amplifier", "EDA", ["GSR"], 4) as amplifier:
        amplifier.hold(2)
        subprocess.run([*watch, "-o", tmp_path / "trace", sys.executable, "-c", program], check=True)
    trace = (tmp_path / "trace").read_text()
    assert set(re.findall(r'(?:inet_addr\(|inet_pton\(AF_INET6, )"([^"]+)"', trace)) == {"127.0.0.1"}
    assert not re.search("ADD_MEMBERSHIP|JOIN_GROUP", trace)
