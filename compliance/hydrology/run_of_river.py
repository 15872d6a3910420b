"""How much of a river a plant without storage can turbine."""

import numpy as np

from compliance.hydrology.records import Floats, Times

_DAYS_IN_MONTH = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def calendar_months(times: Times) -> np.ndarray:
    """0 for January."""
    return times.astype("datetime64[M]").astype(np.int64) % 12


def shares_of_the_year(times: Times) -> Floats:
    """Weights that give each calendar month its true length, so that gaps in one season bias nothing."""
    months = calendar_months(times)
    weights: Floats = _DAYS_IN_MONTH[months] / np.bincount(months)[months]
    return weights / float(weights.sum())


def mean_turbined_m3s(available_m3s: Floats, weights: Floats, design_m3s: Floats, min_share: float) -> Floats:
    """For each design flow. The turbine takes up to it, and stops below `min_share` of it."""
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
