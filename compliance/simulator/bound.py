"""A proven bound where head or losses vary with the level, so that the programme is only an approximation.

Each plant is given the best head that it can have, and each lake any loss between straight lines below and
above its true one. Every real operation is then among the solutions.
"""

import math

import numpy as np

from compliance.core.highs import WorkBudget, minimise
from compliance.simulator.arithmetic import ARRAYS, TINY, UNLIMITED, Lookup
from compliance.simulator.linear import Columns
from compliance.simulator.network import Network, Store, Turbines
from compliance.simulator.run import Trace
from compliance.simulator.scenario import Floats, Scenario
from compliance.simulator.schedule import RecordBalance, Schedule


def proven_multiple(ruled: Trace, found: Schedule, whose: str | None, budget: WorkBudget) -> float:
    """No operation that serves the duties as `found` does gives more. Infinite if that was not worked out."""
    balance = _RelaxedBalance(ruled, found.trace, whose, found.in_full)
    balance.allow_shortages(found.shortages)
    answer = minimise(balance.lp.minimising(balance.goal), budget)
    return -answer.bound / balance.peak if answer.is_optimal else math.inf


def multiple_by_water(network: Network, scenario: Scenario, whose: str | None) -> float:
    """A looser bound on a plant's target, which needs no solver. Infinite where it does not apply.

    No run of months can turbine more than all the lakes above hold, and all that flows in meanwhile.
    """
    if whose not in network.plants or whose not in scenario.targets_mwh:
        return math.inf
    plant, home, period = network.plants[whose], network.homes[whose], scenario.period
    above = network.feeding(home.id)
    stores = [store for id, store in network.stores.items() if id in above]
    returns_more = any(max(each.delivered) > 1 for id in above for each in network.nodes[id].withdrawals)
    if plant.to in above or returns_more or any(min(store.evaporation_mm) < 0 for store in stores):
        return math.inf
    drive = _best_drive(plant, home) if isinstance(home, Store) else plant.drive(0.0, 0.0, 0.0, ARRAYS)
    inflow_m3s = sum(np.maximum(scenario.inflows_m3s.get(id, 0.0), 0.0) for id in sorted(above))
    arrived_hm3 = np.cumsum(inflow_m3s * period.hm3_per_m3s)
    needed_m3s = scenario.targets_mwh[whose] / period.hours / max(plant.gain * drive, TINY)
    needed_hm3 = np.cumsum(needed_m3s * period.hm3_per_m3s)
    at_first_hm3 = sum(scenario.start_hm3[store.id] - store.empty_hm3 for store in stores)
    full_hm3 = sum(store.top_hm3 - store.empty_hm3 for store in stores)
    runs = [(at_first_hm3 + arrived_hm3, needed_hm3)]
    runs += [
        (full_hm3 + arrived_hm3[t + 1 :] - arrived_hm3[t], needed_hm3[t + 1 :] - needed_hm3[t])
        for t in range(len(period) - 1)
    ]
    return float(min(np.min(had[needed > 0] / needed[needed > 0], initial=np.inf) for had, needed in runs))


class _RelaxedBalance(RecordBalance):
    """The programme with each plant at its best head, and each loss anywhere between its bounds."""

    def _turbines(self, plant: Turbines) -> Columns:
        home = self.network.homes[plant.id]
        if plant.has_fixed_factor or not isinstance(home, Store):
            return super()._turbines(plant)
        turbined = self.lp.series(plant.arc_m3s if plant.arc_m3s < UNLIMITED else np.inf)
        power = self.lp.series(plant.capacity_mw if plant.capacity_mw < UNLIMITED else np.inf)
        self.power[plant.id] = power, 1.0
        drive, loss = _best_drive(plant, home), plant.loss_s2_per_m5
        peak_m3s = math.sqrt(drive / (3 * loss + TINY))
        # Power is concave in the flow, so it lies under every tangent.
        for flow in (0.0, np.minimum(self.near.plants[plant.id]["flow_m3s"], peak_m3s)):
            slope = plant.gain * (drive - 3 * loss * flow**2)
            self.lp.at_least([(turbined, slope), (power, -1.0)], -2 * plant.gain * loss * flow**3)
        return turbined

    def _losses(self, store: Store) -> tuple[Floats, Floats]:
        volumes = _volumes_hm3(store, store.area_km2, store.level_m, store.seepage)
        losses = np.array([self._loss_m3s(store, volume + self.zeros) for volume in volumes])
        slope = (losses[-1] - losses[0]) / max(volumes[-1] - volumes[0], 1e-6)
        bases = losses - np.outer(volumes, slope)
        self._flow(store, None, np.ptp(bases, axis=0))
        return bases.min(axis=0), slope


def _best_drive(plant: Turbines, store: Store) -> float:
    volumes = _volumes_hm3(store, plant.factor_mw_per_m3s)
    outflows = plant.tailwater_m.x if isinstance(plant.tailwater_m, Lookup) else [0.0]
    drives = (np.max(plant.drive(store.level_at(volumes), volumes, outflow, ARRAYS)) for outflow in outflows)
    return max(float(max(drives)), 0.0)


def _volumes_hm3(store: Store, *curves: object) -> Floats:
    """From empty to full, with every point at which one of these curves bends."""
    bends = [volume for curve in curves if isinstance(curve, Lookup) for volume in curve.x]
    evenly = np.linspace(store.empty_hm3, store.top_hm3, 65)
    return np.union1d(evenly, np.clip(bends, store.empty_hm3, store.top_hm3))
