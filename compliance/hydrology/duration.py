"""The flow-duration curve, with Weibull's plotting positions."""

import numpy as np
from numpy.typing import ArrayLike

from compliance.hydrology.records import Floats


def duration_curve(flows_m3s: Floats) -> tuple[Floats, Floats]:
    """The share of the time, in percent, for which each flow is reached, and the flows from the highest."""
    count = len(flows_m3s)
    return 100 * np.arange(1.0, count + 1) / (count + 1), np.sort(flows_m3s)[::-1]


def flow_exceeded_m3s(flows_m3s: Floats, time_pct: ArrayLike) -> Floats:
    """Linear between positions. Beyond the first or the last it is the record's extreme."""
    return np.asarray(np.interp(np.asarray(time_pct, dtype=np.float64), *duration_curve(flows_m3s)))
