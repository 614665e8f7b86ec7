from types import SimpleNamespace

import pytest

from readlight import clock
from readlight.clock import SteadyClock


@pytest.fixture
def system(monkeypatch):
    system = SimpleNamespace(time_ms=1_000_000, monotonic_ms=0)
    readings = SimpleNamespace(time_ns=lambda: system.time_ms * 10**6, monotonic=lambda: system.monotonic_ms / 1000)
    monkeypatch.setattr(clock, "time", readings)
    return system


def test_it_carries_on_when_the_system_clock_is_set_back_and_follows_a_sleep(system):
    steady = SteadyClock()
    system.time_ms, system.monotonic_ms = 400_100, 100
    assert steady.now_ms() == 1_000_100
    assert (steady.of_system(1_000_050), steady.of_system(400_080)) == (1_000_050, 1_000_080)

    system.time_ms += 50_000

    assert steady.now_ms() == 1_050_100
    assert steady.steps == [(1_000_100, -600_000), (1_050_100, 50_000)]


def test_a_small_correction_is_no_step_and_never_turns_time_back(system):
    steady = SteadyClock()
    system.time_ms -= 100

    assert (steady.now_ms(), steady.offset_ms, steady.steps) == (1_000_000, 0, [])


def test_a_step_that_two_processes_saw_counts_once(system):
    steady = SteadyClock()
    system.time_ms -= 600_000

    steady.catch_up(600_003)

    assert (steady.now_ms(), len(steady.steps)) == (1_000_000, 1)
