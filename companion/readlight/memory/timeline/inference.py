"""From clicks and hovers to relevance: the MAP estimate, the posterior mean, and the choice of dimension."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from readlight.memory.timeline.model import Evidence, Posterior, log_click_probabilities
from readlight.memory.timeline.movement import Floats, Hover, movement_features, standardise
from readlight.memory.timeline.sampler import sample

PAPER_DIMENSION = 8
DIMENSIONS = (1, 2, 4, 6, 8, 10)
_MAP_ITERATIONS = 80
_WARM_UP, _DRAWS = 80, 240
_SMALLEST_SIZE = 0.3
_LARGEST_SHARE = 1 / 12

Estimate = Callable[[Posterior], Floats]


class Click(NamedTuple):
    """`hovers_before` counts the hovers that had ended when the lens came to the clicked item."""

    position: int
    hovers_before: int


class Trail(NamedTuple):
    """What the user did on one strip, in order."""

    clicks: Sequence[Click]
    hovers: Sequence[Hover] = ()


class Task(NamedTuple):
    content: Floats
    trail: Trail


def evidence_of(task: Task) -> Evidence:
    """The feedback rounds (plate C) share their weights, so their multinomials are one over the summed clicks."""
    clicks = np.bincount([click.position for click in task.trail.clicks], minlength=len(task.content))
    hovered, table = movement_features(task.trail.hovers)
    return Evidence(task.content, clicks.astype(np.float64), hovered, standardise(table))


def map_estimate(posterior: Posterior) -> Floats:
    from scipy.optimize import minimize

    def cost(vector: Floats) -> tuple[float, Floats]:
        value, gradient = posterior.log_density(vector)
        return -value, -gradient

    # Zero is a stationary point, since alpha and Q only act as a product.
    start = np.random.default_rng(0).normal(0, 0.1, len(posterior.prior_deviations))
    start[: posterior.dimension] = posterior.dimension**-0.5
    options = {"maxiter": _MAP_ITERATIONS, "ftol": 1e-6, "maxcor": 6}
    mode: Floats = minimize(cost, start, jac=True, method="L-BFGS-B", options=options).x
    return mode


def posterior_draws(posterior: Posterior, draws: int = _DRAWS, seed: int = 0) -> Iterator[Floats]:
    """Section 2.1: adaptive MCMC, started from the MAP estimate."""
    rng = np.random.default_rng(seed)
    return sample(posterior.log_density, map_estimate(posterior), rng, warm_up=_WARM_UP, draws=draws)


def map_relevance(posterior: Posterior) -> Floats:
    return posterior.relevance(map_estimate(posterior))


def mean_relevance(posterior: Posterior) -> Floats:
    """Equation 3 at the posterior mean of alpha · z. It varies far less between runs than the mean of the weights."""
    scores = [posterior.scores(posterior.unknowns(draw)) for draw in posterior_draws(posterior)]
    return np.exp(log_click_probabilities(np.mean(scores, axis=0)))


def next_click_probabilities(posterior: Posterior) -> Floats:
    """The posterior predictive distribution: the mean of equation 3's weights."""
    mean: Floats = np.mean([posterior.relevance(draw) for draw in posterior_draws(posterior)], axis=0)
    return mean


def last_click_log_likelihood(task: Task, dimension: int, estimate: Estimate = next_click_probabilities) -> float:
    """Section 3.2. The hover that ended in the last click is held out with it, since it would give the click away."""
    *earlier, last = task.trail.clicks
    known = Task(task.content, Trail(earlier, task.trail.hovers[: last.hovers_before]))
    return float(np.log(estimate(Posterior(evidence_of(known), dimension))[last.position]))


def choose_dimension(tasks: Sequence[Task], estimate: Estimate = next_click_probabilities) -> int:
    """Section 3.2: the dimension that best predicts the tasks' last clicks. A task needs two clicks to count."""
    usable = [task for task in tasks if len(task.trail.clicks) > 1]
    if not usable:
        return PAPER_DIMENSION
    return max(DIMENSIONS, key=lambda each: sum(last_click_log_likelihood(task, each, estimate) for task in usable))


def sizes_of(relevance: Floats, clicks: Floats) -> Floats:
    """Section 2: space in proportion to relevance, where 1 is the mean of the items not yet clicked.

    A clicked item can hold nearly all the relevance, which would flatten the rest. The bounds keep every item in
    reach.
    """
    unclicked = relevance if clicks.all() else relevance[clicks == 0]
    sizes: Floats = np.clip(relevance / unclicked.mean(), _SMALLEST_SIZE, max(len(relevance) * _LARGEST_SHARE, 2.0))
    return sizes
