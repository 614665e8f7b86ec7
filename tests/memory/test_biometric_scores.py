import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.errors import ReadlightError
from readlight.memory.biometric_scores import Readings, Tuning, with_defaults
from readlight.memory.static_scores import EQUATIONS, choose_formula, score_by, static_scores
from readlight.reading.derive import derive_visit
from readlight.settings import change_settings
from readlight.settings.biometrics import BiometricSettings
from readlight.settings.learning import LearningSettings
from readlight.store.peaks import peaks_of_pages
from readlight.store.visits import Page, add_visit
from readlight.store.wrist import EDA, ENERGY, HEART_RATE, SKIN_TEMP, STEPS, WristSample, add_samples

NAN = math.nan
HOUR_MS = 3_600_000
TUNING = Tuning(w=2, k=0.5, a=2)
FLOOR = 2 * math.log(0.01)


def readings(level, energy):
    return Readings(np.array(level, float), np.array(energy, float))


WORKED = {
    SKIN_TEMP: readings([20, 25, 40], [2, 1, 2]),
    EDA: readings([1, 2, 5], [1, 0.5, 2]),
    HEART_RATE: readings([60, 70, 100], [2, 1, 2]),
}


# Normalised: 1/ST is 1, 3/5, 0 and 1/ST/eng is 5/11, 1, 0. ST is 0, 1/4, 1 and ST*eng is 3/11, 0, 1.
# GSR and HR are 0, 1/4, 1. GSR/eng is 0, 1, 1/2 and HR/eng is 0, 1, 1/2.
@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("STbase", [10 / 11, 2, 0]),
        ("logST", [0, 2 * math.log(0.6), FLOOR]),
        ("logSTdivEng", [2 * math.log(5 / 11), 0, FLOOR]),
        ("sigmST", [1.6, 72 / 61, 0]),
        ("sigmSTdivEng", [200 / 221, 1.6, 0]),
        ("sigmIncST", [2, 1.6, 0.4]),
        ("sigmIncSTmultEng", [242 / 157, 2, 0.4]),
        ("GSRbase", [0, 2, 1]),
        ("logGSR", [FLOOR, 2 * math.log(0.25), 0]),
        ("logGSRdivEng", [FLOOR, 0, 2 * math.log(0.5)]),
        ("sigmGSR", [0, 0.4, 1.6]),
        ("sigmGSRdivEng", [0, 1.6, 1]),
        ("sigmHR", [0, 0.4, 1.6]),
        ("sigmHRdivEng", [0, 1.6, 1]),
    ],
)
def test_each_equation_gives_the_worked_values(formula, expected):
    assert score_by(formula, WORKED, TUNING) == pytest.approx(expected)


def test_an_item_with_no_reading_gets_the_average_of_the_others():
    filled = with_defaults(readings([1, NAN, 2, 6], [NAN, NAN, 1, 2]))
    assert (filled.level.tolist(), filled.energy.tolist()) == ([1, 3, 2, 6], [1.5, 1.5, 1, 2])


@pytest.mark.parametrize(
    ("energy", "formula"),
    [
        ([1.16, 1.45, 12.10], "sigmST"),
        ([1.03, 1.07, 3.77], "sigmSTdivEng"),
        ([1.09, 1.23, 4.88], "sigmSTdivEng"),
        ([1, 2, 10], "sigmST"),
        ([NAN, NAN, NAN], "sigmST"),
    ],
    ids=["subject 1", "subject 2", "subject 3", "exactly five times", "no energy"],
)
def test_section_5_3_divides_by_energy_unless_it_has_outliers(energy, formula):
    assert choose_formula({SKIN_TEMP: readings([30, 31, 32], energy)}) == formula


@given(
    st.lists(st.tuples(*[st.floats(0.01, 250) | st.just(NAN)] * 2), min_size=1, max_size=8),
    st.sampled_from(list(EQUATIONS)),
    st.builds(Tuning, st.floats(0, 100), st.floats(0.01, 100), st.floats(0.1, 20)),
)
def test_every_score_is_a_number_no_greater_than_the_weight(items, formula, tuning):
    scores = score_by(formula, dict.fromkeys(WORKED, readings(*zip(*items, strict=True))), tuning)
    assert np.isfinite(scores).all()
    assert scores.max() <= tuning.w + 1e-9


def visit(store, name, hour, *samples):
    """A minute on a page, with samples given as (signal, second, value) and perhaps a quality."""
    page, start_ms = Page(f"https://a.example/{name}", "a.example", name), (400_000 + hour) * HOUR_MS
    stored = add_visit(store, f"{name}{hour}", page, start_ms, source="import", dwell_s=60)
    add_samples(store, [WristSample(signal, start_ms + s * 1000, *rest) for signal, s, *rest in samples])
    derive_visit(store, stored.id)
    return stored.page_id


def test_a_page_is_tagged_with_its_extremes_over_all_visits_and_the_energy_at_those_moments(store):
    page = visit(store, "a", 0, (EDA, 10, 3), (SKIN_TEMP, 10, 30), (SKIN_TEMP, 40, 31), (ENERGY, 0, 1.1))
    visit(store, "a", 1, (EDA, 40, 5), (EDA, 70, 9), (SKIN_TEMP, 5, 33), (ENERGY, 0, 1.2), (ENERGY, 30, 1.3))
    assert peaks_of_pages(store, EDA, [page]) == [(page, 5, 1.3)]
    assert peaks_of_pages(store, SKIN_TEMP, [page]) == [(page, 30, 1.1)]


def test_poor_readings_and_those_during_movement_tag_nothing(store):
    page = visit(
        store,
        "a",
        0,
        (HEART_RATE, 5, 70),
        (HEART_RATE, 9, 150, 0.2),
        (STEPS, 20, 90),
        (HEART_RATE, 30, 120),
        (EDA, 30, 8),
    )
    assert peaks_of_pages(store, HEART_RATE, [page]) == [(page, 70, None)]
    assert peaks_of_pages(store, EDA, [page]) == []


def test_scores_follow_the_settings_and_an_unworn_page_stands_between(store):
    pages = [visit(store, "calm", 0, (EDA, 1, 1)), visit(store, "unworn", 1), visit(store, "aroused", 2, (EDA, 1, 3))]
    assert list(static_scores(store, "owls", pages).values()) == pytest.approx([0, 0.25, 0.4])
    assert static_scores(store, "owls", pages[1:2]) == {}
    change_settings(store, BiometricSettings, w="3", k="1", a="1")
    assert list(static_scores(store, "owls", pages).values()) == pytest.approx([0, 1, 1.5])
    for formula in ("sigmST", "off"):
        change_settings(store, BiometricSettings, formula=formula)
        assert static_scores(store, "owls", pages) == {}


@pytest.mark.parametrize("change", [{"k": "0"}, {"a": "nan"}, {"w": "-1"}, {"formula": "best"}])
def test_settings_that_would_break_an_equation_are_refused(store, change):
    with pytest.raises(ReadlightError):
        change_settings(store, BiometricSettings, **change)


def test_heart_rate_scores_a_health_search_only_once_it_is_turned_on(store):
    pages = [visit(store, "calm", 0, (HEART_RATE, 1, 60)), visit(store, "aroused", 1, (HEART_RATE, 1, 90))]
    usual = static_scores(store, "owls", pages)
    assert usual[pages[1]] > usual[pages[0]]
    assert static_scores(store, "migraine", pages) == {}
    change_settings(store, LearningSettings, heart_rate_on_health_and_news=True)
    assert static_scores(store, "migraine", pages) == usual
