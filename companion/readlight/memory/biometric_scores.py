"""Kelly and Jones (2010), section 4.4: query-independent scores from the body's response to an item.

Every function takes the readings of all the items that one query retrieved, as the paper normalises over those.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# Normalisation gives the lowest item 0, and the paper does not say what its logarithm is taken to be.
LOG_FLOOR = 0.01
ENERGY_OUTLIER_RATIO = 5


class Tuning(NamedTuple):
    """The score's weight, and the sigmoid's midpoint and steepness."""

    w: float
    k: float
    a: float


@dataclass(frozen=True)
class Readings:
    """Each item's extreme of one signal, and the energy expenditure at that moment. All are above 0, or NaN."""

    level: Floats
    energy: Floats


Equation = Callable[[Readings, Tuning], Floats]


def with_defaults(readings: Readings) -> Readings:
    """An item with no reading gets the average of those that have one."""
    return Readings(_filled(readings.level), _filled(readings.energy))


def min_max(values: Floats) -> Floats:
    """Values that are all the same tell no item from another, and get the middle of the scale."""
    low, high = values.min(), values.max()
    # An average of equal numbers can differ from them in its last digit.
    return np.full(len(values), 0.5) if np.isclose(low, high, rtol=1e-9, atol=0) else (values - low) / (high - low)


def st_base(st: Readings, tuning: Tuning) -> Floats:
    """Equation 1."""
    return _linear(1 / st.level / st.energy, tuning)


def log_st(st: Readings, tuning: Tuning) -> Floats:
    """Equation 2."""
    return _log(1 / st.level, tuning)


def log_st_div_eng(st: Readings, tuning: Tuning) -> Floats:
    """Equation 3."""
    return _log(1 / st.level / st.energy, tuning)


def sigm_st(st: Readings, tuning: Tuning) -> Floats:
    """Equation 4."""
    return _rising(1 / st.level, tuning)


def sigm_st_div_eng(st: Readings, tuning: Tuning) -> Floats:
    """Equation 5."""
    return _rising(1 / st.level / st.energy, tuning)


def sigm_inc_st(st: Readings, tuning: Tuning) -> Floats:
    """Equation 6."""
    return _falling(st.level, tuning)


def sigm_inc_st_mult_eng(st: Readings, tuning: Tuning) -> Floats:
    """Equation 7."""
    return _falling(st.level * st.energy, tuning)


def gsr_base(gsr: Readings, tuning: Tuning) -> Floats:
    """Equation 8."""
    return _linear(gsr.level / gsr.energy, tuning)


def log_gsr(gsr: Readings, tuning: Tuning) -> Floats:
    """Equation 9."""
    return _log(gsr.level, tuning)


def log_gsr_div_eng(gsr: Readings, tuning: Tuning) -> Floats:
    """Equation 10."""
    return _log(gsr.level / gsr.energy, tuning)


def sigm_gsr(gsr: Readings, tuning: Tuning) -> Floats:
    """Equation 11."""
    return _rising(gsr.level, tuning)


def sigm_gsr_div_eng(gsr: Readings, tuning: Tuning) -> Floats:
    """Equation 12."""
    return _rising(gsr.level / gsr.energy, tuning)


def has_energy_outliers(energy: Floats) -> bool:
    """The test of section 5.3."""
    return bool(np.median(energy) * ENERGY_OUTLIER_RATIO <= energy.max())


def _linear(raw: Floats, tuning: Tuning) -> Floats:
    return tuning.w * min_max(raw)


def _log(raw: Floats, tuning: Tuning) -> Floats:
    return tuning.w * np.log(np.maximum(min_max(raw), LOG_FLOOR))


def _rising(raw: Floats, tuning: Tuning) -> Floats:
    powered: Floats = min_max(raw) ** tuning.a
    return tuning.w * powered / (float(tuning.k**tuning.a) + powered)


def _falling(raw: Floats, tuning: Tuning) -> Floats:
    return tuning.w - _rising(raw, tuning)


def _filled(values: Floats) -> Floats:
    """With no reading at all any constant will do, since normalisation takes it out."""
    known = ~np.isnan(values)
    return np.where(known, values, values[known].mean() if known.any() else 1.0)
