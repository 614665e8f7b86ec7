"""Adaptive MCMC. The paper names no kind; this is Hamiltonian Monte Carlo that tunes its step and its mass."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from readlight.memory.timeline.movement import Floats

LogDensity = Callable[[Floats], tuple[float, Floats]]

TARGET_ACCEPTANCE = 0.8
_LEAPS = 10
_FIRST_STEP = 0.1
_PRECISION_MEMORY = 0.95


class _Point(NamedTuple):
    vector: Floats
    log_density: float
    gradient: Floats


def sample(
    log_density: LogDensity, start: Floats, rng: np.random.Generator, *, warm_up: int, draws: int
) -> Iterator[Floats]:
    """For densities that are no wider than a standard normal.

    Tuning stops after the warm-up, so the draws come from a fixed kernel that leaves the density invariant.
    """
    point = _Point(start, *log_density(start))
    step, precision = _FIRST_STEP, np.ones_like(start)
    for number in range(warm_up + draws):
        # A fixed length of path could be a whole period of some direction, which would then never move.
        steps = step * rng.uniform(0.6, 1.4) / np.sqrt(np.maximum(precision, 1))
        proposal, acceptance = _propose(log_density, point, steps, rng.standard_normal(len(start)))
        if rng.random() < acceptance:
            point = proposal
        if number >= warm_up:
            yield point.vector
            continue
        step *= math.exp(2 * (acceptance - TARGET_ACCEPTANCE) / (number + 5) ** 0.6)
        # The mean squared gradient is the mean curvature. It settles early, so that the step can suit it.
        if number < warm_up * 2 / 3:
            precision = _PRECISION_MEMORY * precision + (1 - _PRECISION_MEMORY) * point.gradient**2


def _propose(log_density: LogDensity, start: _Point, steps: Floats, first_momentum: Floats) -> tuple[_Point, float]:
    """The end of a leapfrog path, and its Metropolis probability. A path that overflows is refused."""
    point, momentum, half_steps = start, first_momentum, steps / 2
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(_LEAPS):
            momentum = momentum + half_steps * point.gradient
            vector = point.vector + steps * momentum
            point = _Point(vector, *log_density(vector))
            momentum = momentum + half_steps * point.gradient
        gain = point.log_density - start.log_density - (momentum @ momentum - first_momentum @ first_momentum) / 2
    return point, math.exp(min(float(gain), 0.0)) if math.isfinite(gain) else 0.0
