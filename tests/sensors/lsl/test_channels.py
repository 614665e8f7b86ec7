import configparser
import math

import pytest
from msgspec.structs import replace

from readlight.errors import ReadlightError
from readlight.sensors.lsl.channels import GazeReader, SignalReader
from readlight.sensors.lsl.library import configuration
from readlight.sensors.lsl.plan import GazePlan, SignalPlan

T_MS = 1_780_000_000_000
LABELS = ["lx", "ly", "rx", "ry", None]
BOTH_EYES = GazePlan(("lx", "rx"), ("ly", 4), 0.5, (520, 290), 650, extent=(2000, 1000))


def gaze(plan, *rows, step_ms=10):
    return list(GazeReader(plan, LABELS).read((T_MS + n * step_ms, row) for n, row in enumerate(rows)))


def test_gaze_is_the_mean_of_the_eyes_that_were_seen_with_the_trackers_own_error():
    rows = [400, 200, 600, 400], [math.nan, 200, 600, 400], [400, 200, -32768, -32768], [0, 0, -1, -1], [2200, 500] * 2
    samples = gaze(BOTH_EYES, *rows)
    expected = [(0.25, 0.3), (0.3, 0.4), (0.2, 0.2), (None, None), (1.1, 0.5)]
    assert [(s.x, s.y) for s in samples] == [pytest.approx(each) for each in expected]
    # Half a degree from 650 mm is 5.672 mm, of 520.
    assert [s.error for s in samples] == pytest.approx([0.010909] * 5, abs=1e-6)


@pytest.mark.parametrize(("origin", "point"), [("bottom-left", (0.2, 0.9)), ("centre", (0.7, 0.4))])
def test_other_origins_count_upwards(origin, point):
    [sample] = gaze(replace(BOTH_EYES, origin=origin, delay_ms=12), [400, 100] * 2)
    assert (sample.t_ms - T_MS, (sample.x, sample.y)) == (-12, pytest.approx(point))


def test_a_fast_tracker_is_thinned_to_250_hz():
    assert [s.t_ms - T_MS for s in gaze(BOTH_EYES, *[[1, 2, 3, 4]] * 13, step_ms=1)] == [0, 4, 8, 12]


@pytest.mark.parametrize("channel", ["left_x", 6])
def test_a_missing_channel_is_named_with_those_that_there_are(channel):
    with pytest.raises(ReadlightError, match=f"no channel {channel}. Its channels are: lx, ly, rx, ry, 5"):
        gaze(replace(BOTH_EYES, x=("lx", channel)))


def signal(name, rate_hz, values, scale=1):
    reader = SignalReader(SignalPlan("Amp", name, scale=scale), [None], rate_hz)
    # One at a time, since a mean must not depend on how the stream was cut into chunks.
    samples = [s for n, value in enumerate(values) for s in reader.read([(T_MS + n * 125, [value])])]
    return [(s.t_ms - T_MS, round(s.value, 6)) for s in samples]


def test_a_fast_signal_is_averaged_to_4_hz_in_readlights_unit_without_its_gaps():
    assert signal("eda_us", 8, [2e-6, 4e-6, math.nan, 5e-6, 1e-6], 1e6) == [(0, 3), (375, 5)]


def test_beat_intervals_are_never_averaged():
    assert signal("rr_ms", 8, [800, 800, 0, 810, 810]) == [(0, 800), (375, 810)]
    assert signal("rr_ms", 0, [800, 800]) == [(0, 800), (125, 800)]


def test_the_network_is_searched_only_on_request_and_then_only_the_local_link():
    own, wider = configparser.ConfigParser(), configparser.ConfigParser()
    own.read_string(configuration(network=False))
    wider.read_string(configuration(network=True))
    assert dict(wider["multicast"]) == {"resolvescope": "link"}
    assert own["multicast"].pop("resolvescope") == "machine"
    assert {value.strip("{}") for value in [*own["multicast"].values(), *own["lab"].values()]} == {"127.0.0.1"}
