"""Water balances with nothing to optimise: a river, and a plant with one reservoir or none.

Series are in hm³ a month. Storage is counted from the minimum technical volume.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from compliance.simulator.scenario import Floats, Period
from compliance.studies.enficc.layout import SiteId
from compliance.studies.enficc.nodes import BalanceNode, StorageLimits

_PRECISION_M3S = 1e-10  # a few hundred-thousandths of a kWh a day, at the greatest heads


@dataclass(frozen=True)
class Flows:
    """What leaves a node, and what it holds at each month's end."""

    served: Floats  # to its withdrawals together
    turbined: Floats
    carried: Sequence[Floats]  # by each of its conduits and pumps
    spilled: Floats  # or left in the river
    stored: Floats

    def sent(self, node: BalanceNode, period: Period) -> Iterator[tuple[SiteId | None, Floats]]:
        """Each stream of water with the site that it enters."""
        yield node.to, self.spilled
        yield from ((arc.to, hm3) for arc, hm3 in zip(node.arcs, self.carried, strict=True))
        yield from ((p.to, self.turbined * p.most_m3s / node.turbines_m3s) for p in node.plants if p.most_m3s)
        yield from ((to, self.served * share) for to, share in returns(node, period))


def demand_hm3(node: BalanceNode, period: Period) -> Floats:
    total_m3s = sum((period.repeating(demand.flow_m3s) for demand in node.demands), np.zeros(len(period)))
    return total_m3s * period.hm3_per_m3s


def returns(node: BalanceNode, period: Period) -> Iterator[tuple[SiteId | None, Floats]]:
    """Where each withdrawal returns to, and what share of all that is served. They share a shortage."""
    total = np.maximum(demand_hm3(node, period), 1e-300)
    for demand in node.demands:
        returned_m3s = period.repeating(np.multiply(demand.flow_m3s, demand.returned))
        yield demand.to, returned_m3s * period.hm3_per_m3s / total


def along_river(node: BalanceNode, inflow: Floats, period: Period) -> Flows:
    """Withdrawals, then conduits, then pumps take all they can. A negative flow goes on as a loss."""
    served = np.clip(inflow, 0.0, demand_hm3(node, period))
    carried, nothing = _divert(node, np.maximum(inflow - served, 0.0), period), np.zeros(len(period))
    return Flows(served, nothing, carried, inflow - served - sum(carried), nothing)


def _divert(node: BalanceNode, water: Floats, period: Period) -> list[Floats]:
    conduits_m3s = sum(arc.most_m3s for arc in node.arcs if not arc.pumped)
    in_conduits = np.minimum(water, conduits_m3s * period.hm3_per_m3s)
    carried, water = [], water - in_conduits
    for arc in node.arcs:
        if arc.pumped:
            carried.append(np.minimum(water, arc.most_m3s * period.hm3_per_m3s))
            water = water - carried[-1]
        else:
            carried.append(in_conduits * arc.most_m3s / (conduits_m3s or 1.0))
    return carried


def at_plant(node: BalanceNode, inflow: Floats, period: Period) -> tuple[Floats, Flows]:
    """Each year's firm flow in m³/s, and the operation that gives it."""
    storage, hm3 = node.storage or StorageLimits(), period.hm3_per_m3s
    inflow, demand = inflow - storage.seepage_m3s * hm3, demand_hm3(node, period)
    ends, firm_m3s = [storage.useful_hm3 / 2], []
    for months in _years(storage, inflow - demand, node.outlets_m3s, period):
        firm_m3s.append(_firm_flow(months, ends[-1], storage.useful_hm3, node.turbines_m3s))
        ends += _operate(months, ends[-1], storage.useful_hm3, firm_m3s[-1])[1]
    before, stored = np.array(ends[:-1]), np.array(ends[1:])
    served = np.clip(before + inflow, 0.0, demand)
    released = np.maximum(before + inflow - served - stored, 0.0)
    turbined = np.minimum(released, node.turbines_m3s * hm3)
    carried = _divert(node, released - turbined, period)
    return np.array(firm_m3s), Flows(served, turbined, carried, released - turbined - sum(carried), stored)


def steady_flow_m3s(
    storage: StorageLimits,
    net_inflow: Floats,
    outlets_m3s: float,
    year: Period,
    start: float,
    most_m3s: float,
) -> float | None:
    """The greatest that keeps the reserve all year. None if it is lost even with no flow."""
    (months,) = _years(storage, net_inflow, outlets_m3s, year)
    if not _operate(months, start, storage.useful_hm3, 0.0)[0]:
        return None
    return _firm_flow(months, start, storage.useful_hm3, most_m3s)


def _years(
    storage: StorageLimits, net_inflow: Floats, outlets_m3s: float, period: Period
) -> list[list[list[float]]]:
    hm3 = period.hm3_per_m3s
    limits = period.repeating(storage.reserve_hm3), period.repeating(storage.ceiling_hm3)
    months = np.column_stack([net_inflow, hm3, outlets_m3s * hm3, *limits])
    return [year.tolist() for year in months.reshape(-1, 12, 5)]


def _firm_flow(months: list[list[float]], start: float, useful: float, most_m3s: float) -> float:
    """By bisection: a greater flow never leaves more in store."""
    low, high = 0.0, most_m3s
    if _operate(months, start, useful, high)[0]:
        return high
    while high - low > _PRECISION_M3S and low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if _operate(months, start, useful, middle)[0] else (low, middle)
    return low


def _operate(months: list[list[float]], stored: float, useful: float, m3s: float) -> tuple[bool, list[float]]:
    """Whether this steady flow keeps the reserve, and the storage at each month's end."""
    holds, ends = True, []
    for net_inflow, hm3, outlets, reserve, ceiling in months:
        water = stored + net_inflow
        stored = water - m3s * hm3
        if stored < reserve:
            holds, stored = False, max(stored, 0.0)
        elif stored > ceiling:
            stored = min(max(water - outlets, ceiling), useful)
        ends.append(stored)
    return holds, ends
