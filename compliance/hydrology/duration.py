"""The flow-duration curve, with Weibull's plotting positions."""

import numpy as np
from numpy.typing import ArrayLike

from compliance.hydrology.records import Floats


def duration_curve(flows_m3s: Floats) -> tuple[Floats, Floats]:
    """The share of the time for which each flow is reached, and the flows from the highest down.

    p = 100 × m ÷ (n + 1), which is Weibull's plotting position.

    p  the share of the time, %
    m  the flow's rank, 1 for the highest
    n  the number of flows

    >>> [column.tolist() for column in duration_curve(np.array([3.0, 1.0, 2.0]))]
    [[25.0, 50.0, 75.0], [3.0, 2.0, 1.0]]
    """
    count = len(flows_m3s)
    return 100 * np.arange(1.0, count + 1) / (count + 1), np.sort(flows_m3s)[::-1]


def flow_exceeded_m3s(flows_m3s: Floats, time_pct: ArrayLike) -> Floats:
    """The flow, in m³/s, that is reached for `time_pct` % of the time: Q90 for 90.

    It is linear between the points of `duration_curve`. Beyond its ends it is the record's extreme.

    >>> float(flow_exceeded_m3s(np.array([3.0, 1.0, 2.0]), 62.5))
    1.5
    """
    return np.asarray(np.interp(np.asarray(time_pct, dtype=np.float64), *duration_curve(flows_m3s)))
