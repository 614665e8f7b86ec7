import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.reading.arousal import arousal_factor, arousal_of
from readlight.store import wrist
from readlight.store.wrist import WristSample, add_samples

T0 = 1_741_944_600_000
CALM, EXCITED = [(T0, T0 + 5_999)], [(T0 + 6_000, T0 + 11_999)]


def record(store, values, signal=wrist.HEART_RATE, quality=None, start_s=0):
    add_samples(store, [WristSample(signal, T0 + (start_s + i) * 1000, v, quality) for i, v in enumerate(values)])


def test_the_factor_follows_its_formula():
    # Median 70, deviation 1.4826 * 5, so z = 1.349; tanh(z / 2) = 0.5879; three samples count 3/4.
    assert arousal_factor([78, 80, 82], [60, 65, 70, 75, 80]) == pytest.approx(1.0661, abs=1e-4)


@given(st.lists(st.floats(1, 254), min_size=1), st.lists(st.floats(1, 254), min_size=5))
def test_the_factor_is_bounded_and_rises_with_the_rate(during, norm):
    factor = arousal_factor(during, norm)
    assert 0.85 <= factor <= arousal_factor([bpm + 1 for bpm in during], norm) <= 1.15


def test_seconds_of_data_tell_a_raised_rate_from_a_calm_one(store):
    record(store, [68] * 6 + [90] * 6)
    assert arousal_of(store, CALM) < 1 < arousal_of(store, EXCITED)


def test_beat_intervals_stand_in_for_a_missing_rate(store):
    record(store, [900] * 40, wrist.RR, start_s=-35)
    record(store, [650] * 10, wrist.RR, start_s=5)
    assert arousal_of(store, EXCITED) > 1.05


def test_there_is_no_factor_without_samples_or_without_a_norm(store):
    assert arousal_of(store, []) is None
    record(store, [90] * 6, start_s=6)
    assert arousal_of(store, CALM) is None
    assert arousal_of(store, EXCITED) is None


def test_poor_readings_are_not_taken_for_arousal(store):
    record(store, [68] * 6)
    record(store, [120] * 6, quality=1 / 3, start_s=6)
    assert arousal_of(store, EXCITED) is None


@pytest.mark.parametrize(
    ("signal", "fidget", "walk"), [(wrist.STEPS, 3, 90), (wrist.MOTION, 0.02, 0.3), (wrist.MOVING, 0, 1)]
)
def test_a_rate_raised_just_after_a_walk_is_not_taken_for_arousal(store, signal, fidget, walk):
    record(store, [68] * 60, start_s=-600)
    record(store, [110] * 6, start_s=6)
    record(store, [fidget], signal, start_s=-30)
    assert arousal_of(store, EXCITED) > 1.1
    record(store, [walk], signal, start_s=-60)
    assert arousal_of(store, EXCITED) is None
