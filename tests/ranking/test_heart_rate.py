import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from readlight.clock import DAY_MS
from readlight.protocol import events
from readlight.ranking.clicks import gather_clicks
from readlight.ranking.heart_rate import FEATURES, Aggregate, Click, aggregate, observation_period
from readlight.reading.recording import record_events
from readlight.store.wrist import HEART_RATE, STEPS, WristSample, add_samples

NAN = math.nan
NOON_MS = 20_000 * DAY_MS + DAY_MS // 2


def search(store, second, *click_seconds):
    t_ms, results = NOON_MS + second * 1000, [events.Result("https://www.owls.example/barn")]
    log = [
        events.VisitBegan(0, t_ms, "https://engine.example/", "", role="results"),
        events.Searched(1, t_ms, "test", "owls", results, [0], "unanswered"),
        *(events.ResultClicked(seq, NOON_MS + s * 1000, 0) for seq, s in enumerate(click_seconds, 2)),
    ]
    record_events(store, f"search{second}", log)


def wear(store, bpm_by_second, quality=None):
    add_samples(store, [WristSample(HEART_RATE, NOON_MS + s * 1000, bpm, quality) for s, bpm in bpm_by_second.items()])


def known_features(store, window_s=300):
    features = gather_clicks(store, window_s)[0].features
    return {name: value for name, value in zip(FEATURES, features, strict=True) if not math.isnan(value)}


@pytest.mark.parametrize(
    ("actions_s", "window_s", "period_s"),
    [
        ([500], 30, (470, 530)),
        ([480, 500, 900], 300, (480, 800)),
        ([0, 100, 500, 560, 570], 120, (380, 560)),
    ],
)
def test_a_window_ends_at_the_nearest_search_action(actions_s, window_s, period_s):
    assert observation_period(500_000, [s * 1000 for s in actions_s], window_s) == tuple(s * 1000 for s in period_s)


def test_a_click_has_the_worked_features(store):
    search(store, 0, 20)
    search(store, 100)
    wear(store, {-5: 150, 1: 60, 8: 62, 15: 64, 20: 70, 40: 75, 60: 80, 100: 150})
    wear(store, {-86_400 + s: 65 for s in range(1000)})
    serp = {"mean": 62, "deviation": 2, "minimum": 60, "maximum": 64, "range": 4}
    landing = {"mean": 75, "deviation": 5, "minimum": 70, "maximum": 80, "range": 10}
    transition = {"mean": 13, "deviation": 3, "minimum": 10, "maximum": 16, "range": 6}
    history = {"mean": 10, "deviation": 5, "minimum": 5, "maximum": 15, "serp_mean": -3}
    classes = {"serp": serp, "landing": landing, "transition": transition, "history": history}
    assert known_features(store) == {f"{kind}_{name}": v for kind, each in classes.items() for name, v in each.items()}
    assert known_features(store, window_s=30)["landing_maximum"] == 75
    assert (gather_clicks(store)[0].site, gather_clicks(store)[0].dwell_s) == ("owls.example", 80)


def test_what_was_not_measured_stays_missing(store):
    search(store, 0, 20)
    assert known_features(store) == {}
    wear(store, {30: 70})
    wear(store, {5: 60, 35: 99}, quality=0.4)
    add_samples(store, [WristSample(STEPS, NOON_MS + 50_000, 100)])
    wear(store, {60: 130})
    wear(store, {-86_400 + s: 65 for s in range(999)} | {86_400 + s: 65 for s in range(1000)})
    assert known_features(store) == {"landing_mean": 70, "landing_minimum": 70, "landing_maximum": 70}


def click(query, url, value):
    return Click(0, query, url, "a.example", (value,) * len(FEATURES))


def test_clicks_are_pooled_four_ways_and_spellings_of_an_address_are_one():
    clicks = [
        click("Owls", "http://A.example/Barn/", 60),
        click(" owls", "https://a.example/barn#top", 70),
        click("birds", "https://a.example/barn", 80),
        click("owls", "https://a.example/snowy", 110),
        click("birds", "https://a.example/wren", NAN),
    ]

    def means(by):
        return {key: each.mean[0] for key, each in aggregate(clicks, by).items() if each.counts[0]}

    assert means("url") == {("a.example/barn",): 70, ("a.example/snowy",): 110}
    assert means("site") == {("a.example",): 80}
    assert means("query_url")["owls", "a.example/barn"] == 65
    assert means("query_site") == {("owls", "a.example"): 80, ("birds", "a.example"): 80}
    deviations = [each.deviation[0] for each in aggregate(clicks, "url").values()]
    assert deviations == pytest.approx([10, NAN, NAN], nan_ok=True)


@given(st.lists(st.floats(-200, 200) | st.just(NAN), max_size=8), st.integers(0, 8))
def test_aggregates_of_parts_add_up_to_that_of_the_whole(values, cut):
    clicks = [click("", "", value) for value in values]
    parts, whole = Aggregate.of(clicks[:cut]) + Aggregate.of(clicks[cut:]), Aggregate.of(clicks)
    assert parts.clicks == len(values)
    np.testing.assert_allclose([parts.mean, parts.deviation], [whole.mean, whole.deviation], atol=1e-4)
