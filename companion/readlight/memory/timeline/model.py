"""The generative model of Ajanki and Kaski, section 2.1. The paper does not number its three equations:

(1)  z_i ~ N(Q f_i, sigma² I)
(2)  x_i ~ N(W z_i, sigma_x² I)
(3)  y ~ Multinomial(softmax(alpha · z))

The unknowns are kept as one vector whose prior is standard normal, which suits the optimiser and the sampler alike.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from readlight.memory.timeline.movement import Floats, Positions


class Scales(NamedTuple):
    """Standard deviations, which the paper leaves open: of the two noises, and of the priors on Q, W and alpha."""

    sigma: float = 0.1
    sigma_x: float = 0.8
    q: float = 1.0
    w: float = 0.4
    alpha: float = 3.0


class Evidence(NamedTuple):
    """`content` is f and `clicks` is y, for every item. `movement` is x, for the `hovered` items only.

    With none hovered this is the clicks-only model, on the left of the paper's figure 2.
    """

    content: Floats
    clicks: Floats
    hovered: Positions
    movement: Floats


class Unknowns(NamedTuple):
    """`noise` is z - Q f of each hovered item. The z of any other item counts only through alpha · z, so its noise is
    integrated out in all directions but alpha's, and `noise_along` is what remains."""

    alpha: Floats
    q: Floats
    w: Floats
    noise: Floats
    noise_along: Floats


def log_click_probabilities(scores: Floats) -> Floats:
    """The logarithm of the softmax in equation 3."""
    shifted = scores - scores.max()
    logs: Floats = shifted - np.log(np.exp(shifted).sum())
    return logs


@dataclass(frozen=True)
class Posterior:
    evidence: Evidence
    dimension: int
    scales: Scales = field(default_factory=Scales)

    @cached_property
    def _unhovered(self) -> Positions:
        return np.delete(np.arange(len(self.evidence.clicks)), self.evidence.hovered)

    @cached_property
    def _hovered_content(self) -> Floats:
        return self.evidence.content[self.evidence.hovered]

    @cached_property
    def _layout(self) -> list[tuple[slice, tuple[int, ...]]]:
        """Where each of the unknowns lies in the vector, and its shape."""
        dimension, (hovered, features) = self.dimension, self.evidence.movement.shape
        content = self.evidence.content.shape[1]
        shapes = [
            (dimension,),
            (dimension, content),
            (features, dimension),
            (hovered, dimension),
            self._unhovered.shape,
        ]
        ends = np.cumsum([np.prod(shape) for shape in shapes]).tolist()
        return list(zip(map(slice, [0, *ends], ends), shapes, strict=False))

    @cached_property
    def prior_deviations(self) -> Floats:
        scales, counts = self.scales, [place.stop - place.start for place, _ in self._layout]
        return np.repeat([scales.alpha, scales.q, scales.w, scales.sigma, scales.sigma], counts)

    def unknowns(self, vector: Floats) -> Unknowns:
        scaled = vector * self.prior_deviations
        return Unknowns._make(scaled[place].reshape(shape) for place, shape in self._layout)

    def scores(self, unknowns: Unknowns) -> Floats:
        """alpha · z of every item, with z from equation 1."""
        alpha, q, _, noise, noise_along = unknowns
        scores: Floats = self.evidence.content @ (alpha @ q)
        scores[self.evidence.hovered] += noise @ alpha
        scores[self._unhovered] += noise_along * np.sqrt(alpha @ alpha)
        return scores

    def relevance(self, vector: Floats) -> Floats:
        """The weights of the multinomial in equation 3."""
        return np.exp(log_click_probabilities(self.scores(self.unknowns(vector))))

    def log_density(self, vector: Floats) -> tuple[float, Floats]:
        """Of equations 1 to 3 and the priors, up to a constant, with its gradient."""
        content, clicks, hovered, movement = self.evidence
        alpha, q, w, noise, noise_along = unknowns = self.unknowns(vector)
        log_weights = log_click_probabilities(self.scores(unknowns))
        z = self._hovered_content @ q.T + noise
        misfit = movement - z @ w.T
        by_fit = misfit / self.scales.sigma_x**2
        value = clicks @ log_weights - np.vdot(misfit, by_fit) / 2 - vector @ vector / 2

        by_score = clicks - clicks.sum() * np.exp(log_weights)
        by_hovered, by_unhovered, by_query = by_score[hovered], by_score[self._unhovered], by_score @ content
        by_z, length = by_fit @ w, np.sqrt(alpha @ alpha) + 1e-12
        gradient = Unknowns(
            alpha=q @ by_query + by_hovered @ noise + alpha * (by_unhovered @ noise_along / length),
            q=alpha[:, None] * by_query + by_z.T @ self._hovered_content,
            w=by_fit.T @ z,
            noise=by_hovered[:, None] * alpha + by_z,
            noise_along=by_unhovered * length,
        )
        return float(value), np.concatenate(gradient, axis=None) * self.prior_deviations - vector
