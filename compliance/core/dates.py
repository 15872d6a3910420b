"""Steps through numpy's calendar, which no longer takes a bare number for one."""

import numpy as np
from numpy.typing import NDArray

DAY = np.timedelta64(1, "D")
MONTH = np.timedelta64(1, "M")


def days_in(months: NDArray[np.datetime64]) -> NDArray[np.float64]:
    return np.asarray((months + MONTH).astype("datetime64[D]") - months.astype("datetime64[D]"), np.float64)
