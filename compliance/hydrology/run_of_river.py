"""How much of a river a plant without storage can turbine."""

import numpy as np

from compliance.hydrology.records import Floats, Times

_DAYS_IN_MONTH = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def calendar_months(times: Times) -> np.ndarray:
    """0 for January."""
    return times.astype("datetime64[M]").astype(np.int64) % 12


def shares_of_the_year(times: Times) -> Floats:
    """A weight for each step, so that gaps in one season bias nothing. They add up to 1.

    Before that scaling, w = D ÷ N.

    D  the length of the step's calendar month, in days. February has 28.25
    N  the number of steps that the record has in that calendar month
    """
    months = calendar_months(times)
    weights: Floats = _DAYS_IN_MONTH[months] / np.bincount(months)[months]
    return weights / float(weights.sum())


def mean_turbined_m3s(available_m3s: Floats, weights: Floats, design_m3s: Floats, min_share: float) -> Floats:
    """The mean turbined flow, in m³/s, for each design flow: Σ w × q over the steps of the record.

    q   the turbined flow: min(Q, Qd), or zero where Q < s × Qd, m³/s
    Q   `available_m3s`: the river's flow less the ecological flow, m³/s
    Qd  `design_m3s`, m³/s
    s   `min_share`: the share of its design flow under which the turbine stops
    w   `weights`: each step's share of the time

    Running totals over the sorted flows give the sum for thousands of design flows at once.

    >>> flows, weights = np.array([1.0, 3.0, 6.0]), np.array([0.5, 0.25, 0.25])
    >>> mean_turbined_m3s(flows, weights, np.array([4.0]), 0.5).tolist()  # it turbines 0, 3 and 4
    [1.75]
    """
    order = available_m3s.argsort()
    flows = available_m3s[order]
    time_below = np.append(0, weights[order].cumsum())
    water_below = np.append(0, (weights * available_m3s)[order].cumsum())
    starts = flows.searchsorted(min_share * design_m3s * (1 - 1e-12))  # at the minimum itself, it runs
    full = flows.searchsorted(design_m3s)
    return np.asarray(
        water_below[full] - water_below[starts] + design_m3s * (time_below[-1] - time_below[full])
    )


def candidate_flows_m3s(available_m3s: Floats, min_share: float) -> Floats:
    """The design flows where the energy bends or drops, which is where an optimum lies unless cost grows
    faster than power, and an even grid for when it does."""
    highest = available_m3s.max()
    stops = available_m3s[available_m3s < min_share * highest] / min_share
    flows: Floats = np.unique(np.concatenate([available_m3s, stops, np.linspace(0, highest, 1001)]))
    return flows[(flows > 0) & (flows <= float(highest))]
