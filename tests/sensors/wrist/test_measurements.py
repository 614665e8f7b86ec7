import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.sensors.wrist.measurements import Measurement, Sampler, parse_measurement
from readlight.sensors.wrist.samples import is_valid

T0 = 1_741_944_600_000


@pytest.mark.parametrize(
    ("packet", "expected"),
    [
        ("0048", Measurement(72, None, None, [])),
        ("0248", Measurement(72, None, None, [])),
        ("0400", Measurement(0, False, None, [])),
        ("16480004", Measurement(72, True, None, [1000])),
        ("1f2c01100033030004", Measurement(300, True, 16, [799.8046875, 1000])),
        ("0848", None),
        ("", None),
    ],
)
def test_packets_are_read_by_their_flags(packet, expected):
    assert parse_measurement(bytes.fromhex(packet)) == expected


@given(st.binary(max_size=24))
def test_no_packet_gives_an_invalid_sample(packet):
    measurement = parse_measurement(packet)
    assert measurement is None or all(map(is_valid, Sampler().samples_of(measurement, T0)))


def test_the_energy_counter_becomes_a_rate_and_may_be_reset():
    sampler, totals_kj = Sampler(), {0: 100, 30: 102, 120: 110, 130: 0, 190: 21, 300: 0xFFFF}
    samples = [
        s for t, kj in totals_kj.items() for s in sampler.samples_of(Measurement(70, True, kj, []), T0 + t * 1000)
    ]
    rates = [(s.t_ms - T0, round(s.value, 3)) for s in samples if s.signal == "energy_kcal_min"]
    assert rates == [(0, 1.195), (130_000, 5.019)]
