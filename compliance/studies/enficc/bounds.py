"""What is known of each year's firm flow without the solver, for the years that its search did not finish.

A year starts where the best operation of the year before ended. Where that is unknown, the lower figure
starts with the reservoirs as low as they can be, and the upper with them full.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from compliance.simulator.scenario import Floats, Period
from compliance.studies.enficc.balance import demand_hm3, steady_flow_m3s
from compliance.studies.enficc.layout import SiteId
from compliance.studies.enficc.nodes import BalanceNode, StorageLimits

Year = tuple[Mapping[SiteId, Floats], Period]  # each node's inflow in hm³, and the months


def firm_flow_ranges_m3s(
    nodes: Sequence[BalanceNode], years: Sequence[Year], starts: Mapping[SiteId, float]
) -> Iterator[tuple[float, float]]:
    """For each year, that of an operation found and one that none exceeds. `starts` are the first year's."""
    storages = {node.id: node.storage or StorageLimits() for node in nodes}
    lowest, highest_hm3 = starts, sum(starts.values())
    useful_hm3 = sum(storage.useful_hm3 for storage in storages.values())
    for year in years:
        found_m3s = _found_m3s(nodes, year, lowest)
        yield found_m3s or 0.0, _most_m3s(nodes, year, highest_hm3, useful_hm3)
        # If some operation keeps the guide curves, so does the best.
        reserves = {id: year[1].repeating(storage.reserve_hm3)[-1] for id, storage in storages.items()}
        lowest, highest_hm3 = dict.fromkeys(storages, 0.0) if found_m3s is None else reserves, useful_hm3


def _found_m3s(nodes: Sequence[BalanceNode], year: Year, starts: Mapping[SiteId, float]) -> float | None:
    """Each reservoir sends a steady flow on. None if a withdrawal or a guide curve then goes short."""
    inflows, period = dict(year[0]), year[1]
    for index, node in enumerate(nodes[:-1]):
        below = {later.id for later in nodes[index + 1 :]}
        if (sent := _sent_hm3(node, below, inflows[node.id], period, starts[node.id])) is None:
            return None
        for to, hm3 in sent:
            inflows[to] = inflows[to] + hm3
    home = nodes[-1]
    return _steady_m3s(home, inflows[home.id], period, starts[home.id], home.turbines_m3s)


def _sent_hm3(
    node: BalanceNode, below: set[SiteId], inflow: Floats, period: Period, start: float
) -> list[tuple[SiteId, Floats]] | None:
    arcs = [(arc.to, arc.most_m3s) for arc in node.arcs if arc.to in below and arc.most_m3s]
    arcs_m3s = sum(most_m3s for _, most_m3s in arcs)
    if (steady_m3s := _steady_m3s(node, inflow, period, start, arcs_m3s)) is None:
        return None
    sent = steady_m3s * period.hm3_per_m3s
    if not (node.storage or node.plants):  # on a river, what leads away takes its water first
        away = (node.outlets_m3s - arcs_m3s) * period.hm3_per_m3s
        left = np.maximum(inflow - demand_hm3(node, period) - away, 0.0)
        if node.to in below:
            return [(node.to, left)]
        sent = np.minimum(left, arcs_m3s * period.hm3_per_m3s)
    return [(to, sent * most_m3s / arcs_m3s) for to, most_m3s in arcs]


def _steady_m3s(
    node: BalanceNode, inflow: Floats, period: Period, start: float, most_m3s: float
) -> float | None:
    storage = node.storage or StorageLimits()
    net = inflow - storage.seepage_m3s * period.hm3_per_m3s - demand_hm3(node, period)
    return steady_flow_m3s(storage, net, node.outlets_m3s, period, start, most_m3s)


def _most_m3s(nodes: Sequence[BalanceNode], year: Year, start_hm3: float, useful_hm3: float) -> float:
    """As if all the water came to one reservoir, as large as them all and with no duty."""
    (inflows, period), home = year, nodes[-1]
    is_turbined_again = any(plant.to in inflows for plant in home.plants)
    returns_more = any(max(demand.returned) > 1 for node in nodes for demand in node.demands)
    if is_turbined_again or returns_more:
        return home.turbines_m3s
    pooled = StorageLimits(useful_hm3=useful_hm3, ceiling_hm3=(useful_hm3,) * 12)
    water = np.maximum(list(inflows.values()), 0.0).sum(axis=0)
    return steady_flow_m3s(pooled, water, home.turbines_m3s, period, start_hm3, home.turbines_m3s) or 0.0
