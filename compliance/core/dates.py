"""Months and days. Steps through numpy's calendar carry their unit, as it no longer takes a bare number."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

DAY = np.timedelta64(1, "D")
MONTH = np.timedelta64(1, "M")


def days_in(months: NDArray[np.datetime64]) -> NDArray[np.float64]:
    return np.asarray((months + MONTH).astype("datetime64[D]") - months.astype("datetime64[D]"), np.float64)


def one_or_twelve(months: Iterable[float]) -> float | list[float]:
    """Monthly values as people write them: one figure if all are equal."""
    values = list(months)
    return values[0] if len(set(values)) == 1 else values
