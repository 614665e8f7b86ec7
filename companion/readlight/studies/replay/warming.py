"""How each word's heat builds up over a visit, to end at its interest, smoothed as on the visit's page."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from readlight.reading.attention import Estimate, estimate_interest
from readlight.reading.gaze import Gaze
from readlight.reading.heat import FULL_HEAT_INTEREST, passage_starts, smoothed_interest
from readlight.reading.viewport import Floats
from readlight.reading.visit import Pointer, Visit
from readlight.studies.replay.clock import ReplayClock

SHORTEST_STEP_MS = 1_000
MOST_STEPS = 240
# Heat is sent in whole parts of this, so that a word far from the gaze takes no room.
FULL_HEAT = 200


class Gain(NamedTuple):
    word: int
    heat: int


class Warming(Struct, rename="camel"):
    """What words gained in each step of the replay's time. The hottest word's gains add up to `full_heat` at most."""

    full_heat: int
    step_ms: float
    steps: list[list[Gain]]


def warming_of(visit: Visit, gaze: Gaze, estimate: Estimate, clock: ReplayClock) -> Warming:
    """Interest is not a plain sum over time, so each step gets its share of the final figure."""
    count = min(MOST_STEPS, math.ceil(clock.length_ms / SHORTEST_STEP_MS))
    edges_ms = clock.t_ms(np.linspace(0, clock.length_ms, count + 1)).tolist()
    starts = passage_starts(dict(sorted(visit.texts.items())))
    spans = np.array([(starts[at] + start, starts[at] + end) for at, start, end in visit.words], float).reshape(-1, 2)

    def smoothed(interest: Floats) -> Floats:
        seen, heat = ~np.isnan(interest), np.zeros(len(interest))
        heat[seen] = smoothed_interest(spans[seen], interest[seen], estimate.gaze_share, spans[seen].mean(axis=1))
        return heat

    amounts, totals = [], np.zeros(len(visit.words))
    for start_ms, end_ms in pairwise(edges_ms):
        during = gaze.where((gaze.t_ms >= start_ms) & (gaze.t_ms < end_ms))
        amount = smoothed(estimate_interest(_between(visit, start_ms, end_ms), during).interest)
        totals += amount
        amounts.append((np.flatnonzero(amount), amount[amount != 0]))
    final = smoothed(estimate.interest)
    final *= FULL_HEAT / final.max(initial=FULL_HEAT_INTEREST)
    steps, heat = [], np.zeros(len(visit.words))
    for words, amount in amounts:
        before = heat[words].round()
        heat[words] += final[words] * (amount / totals[words])
        gains = (heat[words].round() - before).astype(int)
        steps.append(list(map(Gain, words[gains > 0].tolist(), gains[gains > 0].tolist())))
    return Warming(FULL_HEAT, clock.length_ms / count, steps)


def _between(visit: Visit, start_ms: float, end_ms: float) -> Visit:
    first = bisect_right(visit.viewports, start_ms, key=attrgetter("end_ms"))
    last = bisect_left(visit.viewports, end_ms, key=attrgetter("start_ms"))
    return replace(
        visit,
        viewports=[
            replace(each, start_ms=max(each.start_ms, start_ms), end_ms=min(each.end_ms, end_ms))
            for each in visit.viewports[first:last]
        ],
        presence_ms=[(max(a, start_ms), min(b, end_ms)) for a, b in visit.presence_ms if b > start_ms and a < end_ms],
        moves=_pointers_between(visit.moves, start_ms, end_ms),
        clicks=_pointers_between(visit.clicks, start_ms, end_ms),
        # A selection weighs on its words throughout, so it does not change when they warm.
        selections=[],
    )


def _pointers_between(pointers: list[Pointer], start_ms: float, end_ms: float) -> list[Pointer]:
    first, last = (bisect_left(pointers, t_ms, key=attrgetter("t_ms")) for t_ms in (start_ms, end_ms))
    return pointers[first:last]
