"""One investment at the start, and equal sums at the end of each year. NaN: no such figure exists."""

import numpy as np
from numpy.typing import ArrayLike

from compliance.hydrology.records import Floats


def annuity_factor(rate: ArrayLike, years: int) -> Floats:
    """Today's worth of 1 a year. Its inverse is the capital recovery factor."""
    rate = np.asarray(rate, dtype=np.float64)
    with np.errstate(all="ignore"):
        return np.where(rate == 0, years, -np.expm1(-years * np.log1p(rate)) / rate)


def per_unit(amount: Floats, units: Floats) -> Floats:
    """`amount` ÷ `units`, where there are any."""
    return amount / np.where(units > 0, units, np.nan)


def internal_rate(payback_years: Floats, years: int) -> Floats:
    """The rate at which the annuity factor equals the simple payback: there the NPV is zero."""
    low, high = np.full_like(payback_years, -1), per_unit(np.ones_like(payback_years), payback_years)
    for _ in range(64):
        middle = (low + high) / 2
        gains = annuity_factor(middle, years) > payback_years
        low, high = np.where(gains, middle, low), np.where(gains, high, middle)
    return (low + high) / 2
