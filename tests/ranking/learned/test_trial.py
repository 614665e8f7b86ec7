import math

import msgspec
import numpy as np
import pytest
from readlight.ranking.default import engine_score

from readlight.ranking.learned.columns import COLUMNS
from readlight.ranking.learned.model import Example, Model, fit
from readlight.ranking.learned.position import position_bias
from readlight.ranking.learned.trial import LEAST_SEARCHES, Trial, gain_over, hold_trial

ENGINE_ORDER = list(range(10))
COLUMN = {name: number for number, name in enumerate(COLUMNS)}


def blank_table():
    table = np.full((10, len(COLUMNS)), np.nan)
    table[:, COLUMN["engine"]] = list(map(engine_score, ENGINE_ORDER))
    return table


def examples(count, effect, column="site.transition_mean", seed=0):
    """Clicks thin out with rank, and follow the column by `effect`. A third of its values are missing."""
    chance, made = np.random.default_rng(seed), []
    while len(made) < count:
        table, values = blank_table(), chance.normal(size=10)
        table[:, COLUMN[column]] = np.where(chance.random(10) < 1 / 3, np.nan, 70 + values)
        is_clicked = chance.random(10) < np.arange(1, 11) ** -0.7 / (1 + np.exp(1 - effect * values))
        if is_clicked.any():
            made.append(Example(table, ENGINE_ORDER, {int(row): int(row) for row in np.flatnonzero(is_clicked)}))
    return made


@pytest.mark.parametrize(
    ("column", "signal"), [("url.landing_mean", "heart_rate"), ("attention", "gaze"), ("concentration", "expression")]
)
def test_a_sensor_gains_weight_if_it_predicts_clicks_and_none_if_it_is_noise(column, signal):
    telling, noise = (hold_trial(examples(300, effect, column), was_winning=False) for effect in (3, 0))
    assert (telling.is_winning, noise.is_winning) == (True, False)
    assert telling.worth[signal].share > 0.5
    assert telling.worth[signal].gain.interval[0] > 0
    assert (noise.worth[signal].share, noise.worth[signal].gain, noise.worth[signal].searches) == (0, None, 300)


def test_there_is_no_trial_on_too_few_searches():
    assert hold_trial(examples(LEAST_SEARCHES - 1, 3), was_winning=False) is None


def test_the_searches_it_is_tried_on_teach_it_nothing_and_it_steps_back_when_they_turn():
    earlier = examples(200, 3)
    same, turned = (hold_trial(earlier + examples(100, effect, seed=1), was_winning=True) for effect in (3, -3))
    assert same.model == turned.model
    assert (same.is_winning, turned.is_winning) == (True, False)


def test_it_steps_back_on_a_bad_run_before_that_outweighs_its_older_wins():
    trial = hold_trial(examples(850, 3) + examples(50, -3, seed=1), was_winning=True)
    assert trial.gain.interval[0] > 0
    assert not trial.is_winning


def test_a_missing_value_is_neither_high_nor_low_and_with_none_the_engines_order_stays():
    model, table = fit(examples(200, 3), {"engine", "heart_rate"}, bias=0.7), blank_table()
    assert model.order(table) == ENGINE_ORDER
    table[[0, 9], COLUMN["site.transition_mean"]] = 65, 75
    assert model.order(table) == [9, *range(1, 9), 0]
    assert model.order(table, strength=0) == ENGINE_ORDER


def test_a_site_that_is_clicked_only_for_standing_first_earns_no_weight_once_position_is_corrected():
    made = []
    for position in range(10):
        for _ in range(round(200 / (position + 1))):
            made.append(Example(blank_table(), ENGINE_ORDER, {position: position}))
            made[-1].table[:, COLUMN["site.clicks"]] = [1] + [0] * 9
    naive, corrected = (fit(made, {"clicks"}, bias).weights["site.clicks"] for bias in (0, 1))
    assert naive > 0.5
    assert corrected == pytest.approx(0, abs=0.02)


@pytest.mark.parametrize(("slope", "bias"), [(0, 0), (0.5, 0.4), (1, 0.8), (3, 1.2)])
def test_the_position_bias_is_most_of_the_fall_in_clicks_down_the_page(slope, bias):
    searches = [(10, [rank - 1] * round(300 * rank**-slope)) for rank in range(1, 11)]
    assert position_bias(searches) == pytest.approx(bias)


def test_the_gain_is_the_worked_difference_in_weighted_ndcg():
    searches = [Example(blank_table(), ENGINE_ORDER, positions) for positions in ({2: 2}, {0: 0})]
    gain = gain_over(searches, [[2, 0, 1]] * 2, [[0, 1, 2]] * 2, bias=1)
    first, second = 3 * (1 - 1 / 2), 1 / math.log2(3) - 1
    assert (gain.mean, gain.error) == pytest.approx(((first + second) / 4, (first - second) / 4))


def test_a_trial_is_plain_json_and_a_column_it_does_not_know_counts_for_nothing():
    trial = hold_trial(examples(LEAST_SEARCHES, 3), was_winning=False)
    assert msgspec.json.decode(msgspec.json.encode(trial), type=Trial) == trial
    assert Model({}, {"engine": 1, "withdrawn": 9}).order(blank_table()) == ENGINE_ORDER
