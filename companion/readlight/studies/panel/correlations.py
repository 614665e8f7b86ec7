"""White and Ma, Table 2: each class of heart-rate features against dwell time, relevance and click-through rate."""

import math

import numpy as np
from msgspec import Struct
from scipy import stats

from readlight.ranking.heart_rate import FEATURES
from readlight.ranking.panel.columns import Values
from readlight.studies.panel.pooling import Aggregates

CLASSES = {"SERP": "serp_", "LandingPage": "landing_", "Transition": "transition_", "History": "history_"}
_LEAST_PAIRS = 3


class Correlation(Struct, frozen=True):
    r: float
    p: float
    pairs: int


def table_2(pairs: Aggregates) -> dict[str, dict[str, Correlation | None]]:
    """Takes the aggregates by query and URL."""
    table = {}
    for name, prefix in CLASSES.items():
        features = np.column_stack([pairs.column(f"{each}_avg") for each in FEATURES if each.startswith(prefix)])
        table[name] = {
            "dwell": pooled_correlation(features, pairs.column("dwell_s")),
            "relevance": pooled_correlation(features, pairs.column("grade"), by_rank=True),
            "click_rate": pooled_correlation(features, pairs.column("click_rate")),
        }
    return table


def pooled_correlation(features: Values, measure: Values, *, by_rank: bool = False) -> Correlation | None:
    """Pearson's or Spearman's, of all the columns in one list. None with too few pairs, or nothing that varies.

    Each column is standardised first, or the gap between a mean of 70 and a deviation of 2 would drown all else.
    `p` counts a pair once, however many features it has.
    """
    is_known = ~np.isnan(features) & ~np.isnan(measure)[:, None]
    scores, measures = [], []
    is_used = np.zeros(len(measure), np.bool_)
    for column, known in zip(features.astype(np.float64).T, is_known.T, strict=True):
        if known.sum() >= _LEAST_PAIRS and np.ptp(values := column[known]):
            scores.append((values - values.mean()) / values.std())
            measures.append(measure[known])
            is_used |= known
    if not scores or not np.ptp(measure[is_used]):
        return None
    lists = np.array([np.concatenate(scores), np.concatenate(measures)])
    r, pairs = float(np.corrcoef(stats.rankdata(lists, axis=1) if by_rank else lists)[0, 1]), int(is_used.sum())
    t = abs(r) * math.sqrt((pairs - 2) / max(1 - r**2, 1e-12))
    return Correlation(r, float(2 * stats.t.sf(t, pairs - 2)), pairs)
