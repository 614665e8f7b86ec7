"""Means and intervals. One person's searches are not independent, so the participant is the unit."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean, stdev, variance
from typing import NamedTuple

import numpy as np

# (pseudonym, value)
Observation = tuple[str, float]


class Difference(NamedTuple):
    """`interval` is the 95 % one, or None with a single participant."""

    mean: float
    interval: tuple[float, float] | None


class Box(NamedTuple):
    """Tukey's: the whiskers reach the furthest values within 1.5 box lengths of the box."""

    low: float
    lower_quartile: float
    median: float
    upper_quartile: float
    high: float
    outliers: list[float]


def participant_means(observations: Iterable[Observation]) -> dict[str, float]:
    values = defaultdict(list)
    for pseudonym, value in observations:
        values[pseudonym].append(value)
    return {pseudonym: fmean(own) for pseudonym, own in values.items()}


def paired_difference(observations: Iterable[Observation], baseline: Iterable[Observation]) -> Difference | None:
    """Student's t over the participants who have both. None if nobody has."""
    from scipy.special import stdtrit

    means, baseline_means = participant_means(observations), participant_means(baseline)
    differences = [mean - baseline_means[pseudonym] for pseudonym, mean in means.items() if pseudonym in baseline_means]
    if len(differences) < 2:
        return Difference(differences[0], None) if differences else None
    mean, count = fmean(differences), len(differences)
    half = float(stdtrit(count - 1, 0.975)) * stdev(differences) / math.sqrt(count)
    return Difference(mean, (mean - half, mean + half))


def group_difference(observations: Iterable[Observation], baseline: Iterable[Observation]) -> Difference | None:
    """Welch's t, for two groups of different people. An interval needs two in each."""
    from scipy.special import stdtrit

    groups = [list(participant_means(each).values()) for each in (observations, baseline)]
    if not all(groups):
        return None
    mean = fmean(groups[0]) - fmean(groups[1])
    if min(map(len, groups)) < 2:
        return Difference(mean, None)
    shares = [variance(group) / len(group) for group in groups]
    if not any(shares):
        return Difference(mean, (mean, mean))
    freedom = sum(shares) ** 2 / sum(share**2 / (len(group) - 1) for share, group in zip(shares, groups, strict=True))
    half = float(stdtrit(freedom, 0.975)) * math.sqrt(sum(shares))
    return Difference(mean, (mean - half, mean + half))


def box_of(values: Sequence[float]) -> Box:
    lower, median, upper = np.percentile(values, [25, 50, 75]).tolist()
    reach = 1.5 * (upper - lower)
    within = [value for value in values if lower - reach <= value <= upper + reach]
    low, high = min([*within, lower]), max([*within, upper])
    return Box(low, lower, median, upper, high, sorted({value for value in values if not low <= value <= high}))
