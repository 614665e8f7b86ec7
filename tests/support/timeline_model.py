"""Data drawn from Ajanki and Kaski's three equations as they are printed, with none of the product's shortcuts."""

import numpy as np
from scipy.special import softmax

from readlight.memory.timeline.inference import posterior_draws
from readlight.memory.timeline.model import Evidence, Posterior, Scales

FEATURES = 5


def draw_from_prior(rng, content, dimension, scales, count=1):
    """`count` draws of the click weights, and of each item's expected movement W z."""
    q = rng.normal(0, scales.q, (count, content.shape[1], dimension))
    w = rng.normal(0, scales.w, (count, dimension, FEATURES))
    alpha = rng.normal(0, scales.alpha, (count, 1, dimension))
    z = rng.normal(content @ q, scales.sigma)
    return softmax((z * alpha).sum(axis=-1), axis=-1), z @ w


def draw_case(seed, items, hovered, clicks, dimension):
    """The posterior given simulated clicks and movement, and the true click weights."""
    rng, scales = np.random.default_rng(seed), Scales()
    content = rng.normal(0, 1, (items, 4))
    content /= np.linalg.norm(content, axis=1, keepdims=True)
    (weights,), (expected,) = draw_from_prior(rng, content, dimension, scales)
    movement = rng.normal(expected[:hovered], scales.sigma_x)
    evidence = Evidence(content, rng.multinomial(clicks, weights).astype(float), np.arange(hovered), movement)
    return Posterior(evidence, dimension, scales), weights


def ranks_of_truth(posterior, weights):
    """For each item, the share of the sampler's draws below its true weight. A correct sampler makes these uniform."""
    return np.mean([posterior.relevance(draw) < weights for draw in posterior_draws(posterior)], axis=0)
