"""Which limit binds, in words."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from compliance.language import tr
from compliance.simulator.network import Reach, Store
from compliance.simulator.run import Trace

_CLOSE = 1e-6
_MOST = 4  # limits named


def energy_limits(trace: Trace, plant: str | None, months: Sequence[int] | None = None) -> str:
    """What held a plant, or the system, back in these months: by default, those in which it fell short."""
    plants = [plant] if plant else [id for id, p in trace.network.plants.items() if p.generates]
    if months is None:
        months = np.flatnonzero(trace.shortfall_mwh(plant)).tolist()
    found: dict[str, None] = {}
    for t, id in product(months, plants):
        found[_limit(trace, id, t)] = None
        if len(found) > _MOST:
            return "; ".join([*list(found)[:_MOST], "..."])
    return "; ".join(found)


def _limit(trace: Trace, id: str, t: int) -> str:
    plant, home, period = trace.network.plants[id], trace.network.homes[id], trace.scenario.period
    flow, energy, drive = (trace.plants[id][column][t] for column in ("flow_m3s", "energy_mwh", "drive"))
    if energy >= plant.capacity_mw * period.hours[t] * (1 - _CLOSE):
        return tr("the net capacity of {id}", id=id)
    if flow >= plant.arc_m3s * (1 - _CLOSE):
        return tr("the generation arc of {id}", id=id)
    if not isinstance(home, Store):
        return water_limit(home)
    if 3 * plant.loss_s2_per_m5 * flow**2 > drive * (1 - _CLOSE):  # more flow would give less power
        return tr("the head loss of {id}", id=id)
    if home.reserve_hm3[period.calendar[t]] > home.floor_hm3:
        return tr("the minimum guide curve of {id}", id=home.id)
    return water_limit(home)


def water_limit(node: Reach) -> str:
    """What stops more water being taken from a node."""
    if isinstance(node, Store):
        return tr("the minimum technical level of {id}", id=node.id)
    return tr("the flow that reaches {id}", id=node.id)
