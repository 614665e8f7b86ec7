import math

import msgspec
import numpy as np
import pytest

from readlight.ranking.features import Features
from readlight.ranking.learned.choices import Choices
from readlight.ranking.learned.columns import COLUMNS
from readlight.ranking.learned.holdout import LEAST_SEARCHES, Trial, evaluate_holdout, gain_over
from readlight.ranking.learned.model import Model, fit
from readlight.ranking.learned.position import position_bias
from readlight.ranking.learned.trust import Example, fit_trust

ENGINE_ORDER = list(range(10))
COLUMN = {name: number for number, name in enumerate(COLUMNS)}


def example(table, clicked):
    return Example([Features()] * 10, ENGINE_ORDER, clicked, table)


def blank_table():
    return np.full((10, len(COLUMNS)), np.nan)


def trial_of(made):
    return evaluate_holdout(made, fit(made))


def examples(count, effect, column="site.transition_mean", seed=0):
    """Clicks thin out with rank, and follow the column by `effect`. A third of its values are missing."""
    rng, made = np.random.default_rng(seed), []
    while len(made) < count:
        table, values = blank_table(), rng.normal(size=10)
        table[:, COLUMN[column]] = np.where(rng.random(10) < 1 / 3, np.nan, 70 + values)
        is_clicked = rng.random(10) < np.arange(1, 11) ** -0.7 / (1 + np.exp(1 - effect * values))
        if is_clicked.any():
            made.append(example(table, np.flatnonzero(is_clicked).tolist()))
    return made


@pytest.mark.parametrize(
    ("column", "signal"), [("url.landing_mean", "heart_rate"), ("attention", "gaze"), ("concentration", "expression")]
)
def test_a_sensor_gains_weight_if_it_predicts_clicks_and_none_if_it_is_noise(column, signal):
    telling, noise = (trial_of(examples(300, effect, column)) for effect in (3, 0))
    assert telling.gain.interval[0] > 0 == noise.gain.mean
    assert telling.worth[signal].share > 0.3
    assert telling.worth[signal].gain.interval[0] > 0
    assert (noise.worth[signal].share, noise.worth[signal].gain, noise.worth[signal].searches) == (0, None, 300)


def test_there_is_no_trial_on_too_few_searches():
    assert trial_of(examples(LEAST_SEARCHES - 1, 3)) is None


def test_the_searches_that_a_trial_is_judged_on_teach_it_nothing():
    turned = trial_of(examples(200, 3) + examples(100, -3, seed=1))
    assert (turned.fitted_to, turned.tried_on) == (200, 100)
    assert turned.gain.interval[1] < 0


def test_a_missing_value_is_neither_high_nor_low_and_with_none_the_engines_order_stays():
    model, table = fit(examples(200, 3)), blank_table()
    assert model.order(example(table, [])) == ENGINE_ORDER
    table[[0, 9], COLUMN["site.transition_mean"]] = 60, 80
    assert model.order(example(table, [])) == [9, *range(1, 9), 0]


def test_a_site_that_is_clicked_only_for_standing_first_earns_no_weight():
    made = [example(blank_table(), [place]) for place in range(10) for _ in range(round(200 / (place + 1)))]
    for each in made:
        each.table[:, COLUMN["site.clicks"]] = [1] + [0] * 9
    assert fit(made).weights == {}


def test_the_fitted_weight_is_the_log_odds_of_a_choice_between_two():
    """The marked result is first half of the time, so position cancels out, and it gets three clicks in four."""
    clicked = [0, 0, 0, 1] * 500
    searches = [(shown, [each]) for shown in ([0, 1], [1, 0]) for each in clicked]
    marks = np.tile([1.0, 0.0], len(searches))[:, None]
    (weight,), _ = Choices.of(searches).weigh(np.zeros(len(marks)), marks, spread=100)
    assert weight == pytest.approx(math.log(3), abs=0.01)


@pytest.mark.parametrize(("skips", "trust"), [(3, 1), (5, 0.63), (6, 0)])
def test_trust_falls_with_the_standard_errors_by_which_raised_results_trail(skips, trust):
    """After 5 skips the rates are 10/25 and 15/25. With a standard error of 0.139, they are 1.44 apart."""
    skipped = Example([Features(), Features(reading=2)], shown=[1, 0], clicked=[0])
    assert fit_trust([skipped] * skips) == {"reading": pytest.approx(trust, abs=0.01)}


@pytest.mark.parametrize(("slope", "bias"), [(0, 0), (0.5, 0.4), (1, 0.8), (3, 1.2)])
def test_the_position_bias_is_most_of_the_fall_in_clicks_down_the_page(slope, bias):
    searches = [(10, [rank - 1] * round(300 * rank**-slope)) for rank in range(1, 11)]
    assert position_bias(searches) == pytest.approx(bias)


def test_the_gain_is_the_worked_difference_in_weighted_ndcg():
    searches = [example(blank_table(), clicked) for clicked in ([2], [0])]
    gain = gain_over(searches, [[2, 0, 1]] * 2, [[0, 1, 2]] * 2, bias=1)
    first, second = 3 * (1 - 1 / 2), 1 / math.log2(3) - 1
    assert (gain.mean, gain.error) == pytest.approx(((first + second) / 4, (first - second) / 4))


def test_a_trial_is_plain_json_and_a_column_it_does_not_know_counts_for_nothing():
    trial = trial_of(examples(LEAST_SEARCHES, 3))
    assert msgspec.json.decode(msgspec.json.encode(trial), type=Trial) == trial
    assert Model(weights={"withdrawn": 9}).order(example(blank_table(), [])) == ENGINE_ORDER
