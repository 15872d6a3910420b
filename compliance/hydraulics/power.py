"""Power from falling water."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

GRAVITY_M_S2 = 9.81
F = TypeVar("F", float, NDArray[np.float64])


def net_head_m(gross_head_m: F, flow_m3s: F, head_loss_s2_per_m5: float = 0.0) -> F:
    """The head left for the turbines: H = Hg − k × Q².

    H   net head, m
    Hg  `gross_head_m`: the reservoir's level less the tailwater's, m
    Q   `flow_m3s`: the turbined flow, m³/s
    k   `head_loss_s2_per_m5`: all the losses of the waterway in one coefficient, s²/m⁵

    It is the usual law for turbulent flow, whose losses grow with the square of the flow.

    >>> net_head_m(100.0, 50.0, 0.001)
    97.5
    """
    return gross_head_m - head_loss_s2_per_m5 * flow_m3s * flow_m3s


def power_mw(flow_m3s: F, head_m: F, efficiency: float = 1.0) -> F:
    """The power of falling water: P = ρ × g × η × Q × H ÷ 10⁶.

    P  power, MW
    ρ  the density of water, 1,000 kg/m³
    g  gravity, 9.81 m/s²
    η  `efficiency`, from water to wire, between 0 and 1
    Q  `flow_m3s`: the turbined flow, m³/s
    H  `head_m`: the net head, m

    It is the potential energy that the water gives up each second.

    >>> round(power_mw(50.0, 100.0, 0.9), 3)
    44.145
    """
    return GRAVITY_M_S2 * efficiency * flow_m3s * head_m / 1000
