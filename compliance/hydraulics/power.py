"""Power from falling water."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

GRAVITY_M_S2 = 9.81
F = TypeVar("F", float, NDArray[np.float64])


def net_head_m(gross_head_m: F, flow_m3s: F, head_loss_s2_per_m5: float = 0.0) -> F:
    return gross_head_m - head_loss_s2_per_m5 * flow_m3s * flow_m3s


def power_mw(flow_m3s: F, head_m: F, efficiency: float = 1.0) -> F:
    return GRAVITY_M_S2 * efficiency * flow_m3s * head_m / 1000
