import json
import os
import subprocess
import sys
from datetime import UTC, datetime, timedelta

import pytest

from readlight.errors import ReadlightError
from readlight.sensors.wrist.zones import zone_named

BERLIN = zone_named("europe/berlin")


@pytest.mark.parametrize("step_min", [1, 7, 45, 60])
@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("eve", ["2024-10-26T20:10Z", "2024-03-30T20:10Z"])
def test_a_night_across_a_clock_change_keeps_every_instant(imports, eve, direction, step_min):
    instants = [datetime.fromisoformat(eve) + timedelta(minutes=m) for m in range(0, 600, step_min)]
    rows = [f"{t.astimezone(BERLIN):%Y-%m-%d %H:%M},{60 + i / 10}\n" for i, t in enumerate(instants)]
    report = imports("time,bpm\n" + "".join(rows[::direction]), zone=BERLIN)
    assert imports.points(since_ms=0) == [(t.timestamp(), round(60 + i / 10, 3)) for i, t in enumerate(instants)]
    assert report.time_zone == "Europe/Berlin"


def test_a_file_that_begins_in_the_repeated_hour_is_settled_by_the_clock_going_back(imports):
    report = imports("time,bpm\n2024-10-27 02:50,60\n2024-10-27 02:05,61\n", zone=BERLIN)
    summary = report.signals["heart_rate_bpm"]
    assert (summary.first_utc[11:16], summary.last_utc[11:16]) == ("00:50", "01:05")


@pytest.mark.parametrize(("time", "cause"), [("2024-10-27 02:30", "twice"), ("2024-03-31 02:30", "never happened")])
def test_a_time_that_is_not_one_instant_is_refused(imports, time, cause):
    with pytest.raises(ReadlightError, match=cause):
        imports(f"time,bpm\n{time},60\n", zone=BERLIN)
    assert imports.count() == 0


def test_a_zone_in_the_file_wins(imports):
    report = imports("time (UTC),bpm\n2025-03-14 09:30,60\n", zone=BERLIN)
    assert (imports.points(), report.time_zone) == ([(0, 60)], None)


def test_zones_are_named_or_given_as_offsets():
    assert zone_named("utc") is UTC
    assert zone_named("-03:30").utcoffset(None) == timedelta(hours=-3.5)
    with pytest.raises(ReadlightError, match="Unknown time zone"):
        zone_named("../Mars")


@pytest.mark.skipif(sys.platform == "win32", reason="TZ does not set the zone there")
def test_the_command_falls_back_on_the_computers_zone_and_says_so(tmp_path):
    path = tmp_path / "pulse.csv"
    path.write_text("time,bpm\n2025-07-01 12:00,60\n2025-12-01 12:00,80\n")
    done = subprocess.run(
        [sys.executable, "-m", "readlight", "wrist", "import", path, "--json"],
        env=os.environ | {"TZ": "EST5EDT,M3.2.0,M11.1.0", "READLIGHT_HOME": str(tmp_path / "home")},
        capture_output=True,
        text=True,
        check=True,
    )
    assert json.loads(done.stdout)["signals"]["heart_rate_bpm"] == {
        "count": 2,
        "first_utc": "2025-07-01T16:00:00.000+00:00",
        "last_utc": "2025-12-01T17:00:00.000+00:00",
        "mean": 70,
    }
    assert "read as EST5EDT" in done.stderr
