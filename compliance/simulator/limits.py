"""Which limit binds, in words."""

import numpy as np

from compliance.language import tr
from compliance.simulator.network import Store
from compliance.simulator.run import Trace

_CLOSE = 1e-6


def energy_limits(trace: Trace, plant: str | None) -> str:
    """What held a plant, or the system, back in the months in which it fell short."""
    plants = [plant] if plant else [id for id, p in trace.network.plants.items() if p.generates]
    months = np.flatnonzero(trace.shortfall_mwh(plant)).tolist()
    found = list(dict.fromkeys(_limit(trace, id, t) for t in months for id in plants))
    return "; ".join(found[:4]) + ("; ..." if len(found) > 4 else "")


def _limit(trace: Trace, id: str, t: int) -> str:
    plant, home, period = trace.network.plants[id], trace.network.homes[id], trace.scenario.period
    if trace.plants[id]["energy_mwh"][t] >= plant.capacity_mw * period.hours[t] * (1 - _CLOSE):
        return tr("the net capacity of {id}", id=id)
    if trace.plants[id]["flow_m3s"][t] >= plant.arc_m3s * (1 - _CLOSE):
        return tr("the generation arc of {id}", id=id)
    if not isinstance(home, Store):
        return tr("the flow that reaches {id}", id=id)
    reserve = home.reserve_hm3[period.calendar[t]]
    if trace.reservoirs[home.id]["volume_hm3"][t] > reserve + _CLOSE * max(home.top_hm3, 1.0):
        return tr("the head loss of {id}", id=id)
    if reserve > home.floor_hm3:
        return tr("the minimum guide curve of {id}", id=home.id)
    return tr("the minimum technical level of {id}", id=home.id)
