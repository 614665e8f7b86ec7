import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.stats import spearmanr

from readlight.memory.timeline import inference
from readlight.memory.timeline.content import content_features
from readlight.memory.timeline.inference import Click, Task, Trail, evidence_of, map_relevance, mean_relevance
from readlight.memory.timeline.live import estimate_sizes
from readlight.memory.timeline.model import Evidence, Posterior, Scales
from readlight.memory.timeline.movement import Hover, movement_features
from readlight.memory.timeline.sampler import sample
from readlight.settings.timeline import TimelineSettings
from tests.support.simulated_browsing import average_precision, browse, precision_of
from tests.support.timeline_model import draw_case, draw_from_prior, ranks_of_truth

SCENES = np.arange(120) % 8


@pytest.fixture(scope="module")
def content():
    rng = np.random.default_rng(0)
    vectors = rng.normal(size=(8, 60))[SCENES] + rng.normal(0, 0.6, (len(SCENES), 60))
    return content_features(len(SCENES), [(range(len(SCENES)), vectors.astype(np.float32))])


def test_table_1_matches_a_trail_worked_by_hand():
    hovered, table = movement_features([Hover(4, 100), Hover(5, 200), Hover(6, 400), Hover(5, 1000), Hover(9, 50)])
    assert dict(zip(hovered.tolist(), table.tolist(), strict=True)) == {
        4: [1, 100, 0, 0, 0],
        5: [2, 1200, 1, 1, 300],
        6: [1, 400, 0, 0, 150],
        9: [1, 50, 0, 0, 700],
    }


@pytest.mark.parametrize(
    ("start", "between", "flags"), [([1], 14, [1, 0]), ([1], 15, [0, 0]), ([0, 2], 2, [0, 1]), ([0, 2], 3, [0, 0])]
)
def test_a_return_looks_back_15_hovers_and_the_neighbours_4(start, between, flags):
    hovered, table = movement_features([Hover(at, 100) for at in [*start, *range(10, 10 + between), 1]])
    assert table[hovered == 1, 2:4].tolist() == [flags]


def test_the_density_matches_a_case_worked_by_hand():
    evidence = Evidence(np.array([[1.0], [0.0]]), np.array([2.0, 0.0]), np.array([0]), np.array([[3.0]]))
    posterior = Posterior(evidence, 1, Scales(sigma=0.5, sigma_x=2, q=1, w=1, alpha=1))
    # alpha = 1, Q = 2, W = 2, and z = 2.5 and -0.5.
    value, _ = posterior.log_density(np.array([1.0, 2, 2, 1, -1]))
    assert value == pytest.approx(-2 * np.log(1 + np.exp(-3)) - (3 - 5) ** 2 / 8 - 11 / 2)


@pytest.mark.parametrize("hovered", [0, 4, 9])
def test_the_gradient_matches_finite_differences(hovered):
    posterior, _ = draw_case(1, items=9, hovered=hovered, clicks=5, dimension=3)
    vector = np.random.default_rng(2).normal(size=len(posterior.prior_deviations))
    numeric = approx_fprime(vector, lambda at: posterior.log_density(at)[0], 1e-7)
    assert posterior.log_density(vector)[1] == pytest.approx(numeric, abs=1e-3)


def test_the_sampler_adapts_to_scales_a_hundredfold_apart():
    deviations = np.array([0.01, 0.1, 1])

    def log_density(vector):
        return -np.sum((vector / deviations) ** 2) / 2, -vector / deviations**2

    draws = np.array(list(sample(log_density, np.zeros(3), np.random.default_rng(0), warm_up=200, draws=1500)))
    assert draws.std(axis=0) == pytest.approx(deviations, rel=0.12)
    assert np.abs(draws.mean(axis=0) / deviations).max() < 0.15


@pytest.mark.parametrize("hovered", [0, 2])
def test_the_posterior_mean_agrees_with_importance_sampling_of_the_printed_model(hovered):
    scales, movement = Scales(sigma=0.7, alpha=1), np.array([[1.5, -1, 1, 0, 1], [1, -1, 1.5, 0, 0.5]])[:hovered]
    evidence = Evidence(
        np.array([[1.0, 0], [-1, 0], [0.8, 0.6], [0, -1]]), np.eye(4)[0] * 2, np.arange(hovered), movement
    )
    weights, expected = draw_from_prior(np.random.default_rng(0), evidence.content, 2, scales, 200_000)
    misfit = ((movement - expected[:, :hovered]) ** 2).sum(axis=(1, 2))
    reference = np.average(weights, axis=0, weights=weights[:, 0] ** 2 * np.exp(-misfit / 2 / scales.sigma_x**2))

    posterior = Posterior(evidence, 2, scales)
    sampled = np.mean([posterior.relevance(draw) for draw in inference.posterior_draws(posterior, 3000)], axis=0)
    assert sampled == pytest.approx(reference, abs=0.03)


def test_on_data_drawn_from_the_model_the_80_percent_intervals_hold_the_truth_that_often():
    ranks = np.array([ranks_of_truth(*draw_case(seed, 20, 8, 6, 2)) for seed in range(16)])
    assert 0.7 < np.mean((ranks > 0.1) & (ranks < 0.9)) < 0.9


@pytest.mark.parametrize("estimate", [map_relevance, mean_relevance])
def test_on_data_drawn_from_the_model_many_clicks_recover_the_relevance(estimate):
    posterior, weights = draw_case(3, items=60, hovered=30, clicks=200, dimension=2)
    assert spearmanr(estimate(posterior), weights).statistic > 0.9


@pytest.mark.parametrize("sampled", [False, True])
def test_one_click_enlarges_its_whole_scene(content, sampled):
    sizes = estimate_sizes(Task(content, Trail([Click(3, 0)])), TimelineSettings(), sampled=sampled)
    assert sizes[SCENES == 3].min() > max(sizes[SCENES != 3].max(), 1)
    assert 0 < sizes.min() < sizes.max() <= len(sizes) / 12


def test_lingering_on_a_scene_as_on_the_clicked_one_raises_it_unless_only_clicks_count(content):
    def odds(lingered_on, **settings):
        hovers = [Hover(at, 3000 if SCENES[at] in (3, lingered_on) else 100) for at in range(32)]
        sizes = estimate_sizes(Task(content, Trail([Click(3, 3)], hovers)), TimelineSettings(**settings), sampled=False)
        return sizes[SCENES == 6].mean()

    assert odds(6) > 1.2 * odds(0)
    assert odds(6, use_movement=False) == odds(0, use_movement=False)


def test_the_last_click_is_predicted_without_itself_or_its_hover(content):
    hovers = [Hover(3, 900), Hover(4, 200), Hover(11, 800), Hover(12, 100)]
    task = Task(content, Trail([Click(3, 0), Click(11, 2)], hovers))
    expected = map_relevance(Posterior(evidence_of(Task(content, Trail([Click(3, 0)], hovers[:2]))), 4))[11]
    assert inference.last_click_log_likelihood(task, 4, map_relevance) == pytest.approx(np.log(expected))


def test_the_dimension_that_predicts_best_is_chosen_and_one_click_leaves_the_papers(content):
    def estimate(posterior):
        return np.full(len(content), 0.1 / (1 + abs(posterior.dimension - 4)))

    assert inference.choose_dimension([Task(content, Trail([Click(3, 0), Click(11, 0)]))], estimate) == 4
    assert inference.choose_dimension([Task(content, Trail([Click(3, 0)]))], estimate) == 8


@pytest.mark.parametrize("count", [1, 2, 50])
def test_items_that_are_all_alike_keep_like_sizes(count):
    alike = content_features(count, [(range(count), np.full((count, 9), 1 / 3, np.float32))])
    sizes = estimate_sizes(Task(alike, Trail([Click(0, 0)], [Hover(0, 0)])), TimelineSettings(), sampled=False)
    assert sizes == pytest.approx(np.ones(count), abs=0.1)


def test_average_precision_starts_after_the_first_click():
    assert average_precision([False, False, True, True, False, False, True, False]) == (1 / 1 + 2 / 4) / 2


def test_a_simulated_user_needs_less_effort_when_the_timeline_learns(content):
    def mean_precision(interface):
        settings = TimelineSettings(interface=interface)
        return np.mean([precision_of(browse(content, scene == SCENES, settings, scene)) for scene in range(8)])

    assert mean_precision("learning") > 1.5 * max(mean_precision("zooming"), mean_precision("scrolling"))


def test_with_dimension_0_the_sampler_uses_the_dimension_that_the_trail_chooses(content):
    task = Task(content[:24], Trail([Click(3, 0), Click(11, 0)]))
    chosen = TimelineSettings(dimension=inference.choose_dimension([task]))
    sizes = estimate_sizes(task, TimelineSettings(dimension=0), sampled=True)
    assert chosen.dimension != inference.PAPER_DIMENSION
    assert sizes.tolist() == estimate_sizes(task, chosen, sampled=True).tolist()
