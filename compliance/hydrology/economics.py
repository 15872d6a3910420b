"""One investment at the start, and equal sums at the end of each year. NaN: no such figure exists."""

import numpy as np
from numpy.typing import ArrayLike

from compliance.hydrology.records import Floats


def annuity_factor(rate: ArrayLike, years: int) -> Floats:
    """Today's worth of 1 a year: a = (1 − (1 + r)⁻ⁿ) ÷ r, or n where r is zero.

    a  the sum of the n discounted payments, in years. Its inverse is the capital recovery factor
    r  `rate`: the yearly discount rate, as a fraction
    n  `years`: the plant's life

    >>> round(float(annuity_factor(0.1, 2)), 4)  # 1 ÷ 1.1 + 1 ÷ 1.21
    1.7355
    """
    rate = np.asarray(rate, dtype=np.float64)
    with np.errstate(all="ignore"):
        return np.where(rate == 0, years, -np.expm1(-years * np.log1p(rate)) / rate)


def per_unit(amount: Floats, units: Floats) -> Floats:
    """`amount` ÷ `units`, where there are any."""
    return amount / np.where(units > 0, units, np.nan)


def internal_rate(payback_years: Floats, years: int) -> Floats:
    """The internal rate of return: the r, as a fraction, for which NPV = B × a(r, n) − I is zero.

    I  the investment, in any currency
    B  the net income, in that currency a year
    a  the annuity factor over n `years`

    So a(r, n) = I ÷ B, which is `payback_years`. Bisection finds r between −1 and B ÷ I.

    >>> internal_rate(np.array([100 / 110]), 1).round(6).tolist()  # 100 today gives 110 in a year
    [0.1]
    """
    low, high = np.full_like(payback_years, -1), per_unit(np.ones_like(payback_years), payback_years)
    for _ in range(64):
        middle = (low + high) / 2
        gains = annuity_factor(middle, years) > payback_years
        low, high = np.where(gains, middle, low), np.where(gains, high, middle)
    return (low + high) / 2
