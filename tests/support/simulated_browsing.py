"""A simulated user who looks for some items on a timeline, and Ajanki and Kaski's measure of the effort."""

import numpy as np

from readlight.memory.timeline.inference import Click, Task, Trail
from readlight.memory.timeline.live import estimate_sizes
from readlight.memory.timeline.movement import Hover

PICKS = 5
NEIGHBOUR_CHANCE = 0.5
PASSING_MS, PICKING_MS = 300, 900


def average_precision(clicked):
    """Section 3.1. Takes whether each view was clicked, and drops the views up to and including the first click."""
    ranks = np.flatnonzero(clicked[list(clicked).index(True) + 1 :]) + 1
    return float(np.mean(np.arange(1, len(ranks) + 1) / ranks))


def browse(content, wanted, settings, seed, sampled=False):
    """Views items until PICKS of the `wanted` ones are clicked. The user knows them on sight, and views none twice.

    Under `scrolling` items come into view in order. Otherwise the eye falls on an item in proportion to its size,
    except that half of the clicks are followed by a look next door.
    """
    rng, count = np.random.default_rng(seed), len(content)
    sizes, unseen, clicks, hovers = np.ones(count), np.ones(count, bool), [], []
    while len(clicks) < PICKS:
        just_clicked = clicks and clicks[-1].hovers_before == len(hovers) - 1
        beside = [clicks[-1].position + side for side in (-1, 1)] if just_clicked else []
        beside = [position for position in beside if 0 <= position < count and unseen[position]]
        if settings.interface == "scrolling":
            position = len(hovers)
        elif beside and rng.random() < NEIGHBOUR_CHANCE:
            position = int(rng.choice(beside))
        else:
            position = int(rng.choice(count, p=sizes * unseen / (sizes @ unseen)))
        unseen[position] = False
        hovers.append(Hover(position, (PICKING_MS if wanted[position] else PASSING_MS) * rng.lognormal(0, 0.5)))
        if wanted[position]:
            clicks.append(Click(position, len(hovers) - 1))
            if settings.interface == "learning" and len(clicks) < PICKS:
                sizes = estimate_sizes(Task(content, Trail(clicks, hovers)), settings, sampled=sampled)
    return Trail(clicks, hovers)


def precision_of(trail):
    clicked = {click.position for click in trail.clicks}
    return average_precision([hover.position in clicked for hover in trail.hovers])
