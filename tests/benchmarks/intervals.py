"""95 % intervals from resampling whole groups, since the cases of one reader, topic or object are alike."""

from collections import defaultdict

import numpy as np

RESAMPLES = 4_000


def resampled(values, groups, rng):
    """The mean of the values, and then that of each resample. For a paired interval, give each case's difference."""
    grouped = defaultdict(list)
    for value, group in zip(values, groups, strict=True):
        grouped[group].append(value)
    sums, counts = np.array([(sum(each), len(each)) for each in grouped.values()]).T
    picks = np.vstack([np.arange(len(grouped)), rng.integers(len(grouped), size=(RESAMPLES, len(grouped)))])
    return sums[picks].sum(axis=1) / counts[picks].sum(axis=1)


def with_interval(means):
    return "{:+.3f} ({:+.3f} to {:+.3f})".format(means[0], *np.percentile(means[1:], [2.5, 97.5]))


def interval(values, groups):
    return with_interval(resampled(values, groups, np.random.default_rng(0)))
