"""The water balance of a whole record as one linear programme, which chooses every release with foresight.

Flows are in m³/s, volumes in hm³ and power in MW. Head and losses are taken near those of an earlier run.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from compliance.core.highs import Solution, WorkBudget, minimise
from compliance.simulator.arithmetic import ARRAYS, TINY, UNLIMITED, Value, total
from compliance.simulator.envelope import Envelope, Lake, Range, Way
from compliance.simulator.gates import NO_GATES, Gates, search
from compliance.simulator.linear import Columns, Programme, Term
from compliance.simulator.network import Reach, Store, Turbines
from compliance.simulator.run import Trace
from compliance.simulator.scenario import Floats

_NOISE = 1e-7  # the solver's own tolerance


class NotSolvedError(ArithmeticError):
    """The programme is too large, or no schedule was found. It is proved that none gives more than `most`."""

    def __init__(self, most: float = math.inf) -> None:
        super().__init__(most)
        self.most = most


class Duty(IntEnum):
    """What comes before the energy that is sought, the most pressing first."""

    LOSSES = 0
    FLOOR = 1
    SUPPLY = 2  # withdrawals and minimum outflows
    GUIDE_CURVE = 3
    TARGET = 4


class Schedule(NamedTuple):
    multiple: float  # of the target that was given
    promised: float  # the same, on the head that the programme assumed
    most: float  # on that head, no operation gives a greater multiple
    binding: NDArray[np.intp]  # the months in which more energy would lower it
    trace: Trace  # only the reservoirs' volumes and outflows, and the plants
    in_full: Collection[str]  # the nodes whose duties it meets in full
    shortages: Mapping[Duty, float]  # what it could not avoid, summed over the months


def schedule(
    ruled: Trace, near: Trace, whose: str | None, in_full: Sequence[Collection[str]], budget: WorkBudget
) -> Schedule:
    """The largest multiple found of what `ruled` asks each month for a plant, a withdrawal or the system.

    Duties are met in full at the first of these sets of nodes that allows it, and elsewhere as in `ruled`.
    They give way only once it is proved that they must.
    """
    for nodes in (*in_full, ()):
        balance = RecordBalance(ruled, near, whose, nodes)
        if not (best := balance.best(budget)).is_infeasible:
            break
    if best.values is not None:
        return balance.schedule(best, budget)
    # A bound under duties that may yet prove impossible says nothing.
    is_proved = not (best.is_infeasible or balance.shortages)
    raise NotSolvedError(-best.bound / balance.peak if is_proved else math.inf)


class RecordBalance:
    def __init__(self, ruled: Trace, near: Trace, whose: str | None, in_full: Collection[str]) -> None:
        self.ruled, self.near, self.whose, self.in_full = ruled, near, whose, in_full
        self.network, self.scenario, self.period = ruled.network, ruled.scenario, ruled.scenario.period
        self.lp = Programme(len(self.period))
        self.zeros = np.zeros(len(self.period))
        self.gains: dict[str | None, list[Term]] = defaultdict(list)  # each node's water, in less out
        self.given = {id: self.scenario.inflows_m3s.get(id, 0.0) + self.zeros for id in self.network.nodes}
        self.lost = {id: np.minimum(flows, 0.0) for id, flows in self.given.items()}  # at most, and negative
        self.shortages: dict[Duty, list[Term]] = defaultdict(list)
        self.preferences: list[Term] = []
        self.volumes: dict[str, Columns] = {}
        self.outflows: dict[str, list[Term]] = {}
        self.power: dict[str, Term] = {}
        self.supply: tuple[list[Term], Floats] | None = None  # and its demand, if a withdrawal's is sought
        self.ways: dict[str, list[Way]] = defaultdict(list)
        self.lakes: dict[str, Lake] = {}
        self.own_m3s = {id: Range(flows, np.maximum(flows, 0.0)) for id, flows in self.given.items()}
        self.allowed: dict[Duty, float] = {}  # what each duty has to fall short by
        for rank, node in enumerate(self.network.nodes.values()):
            self._withdrawals(node)
            if isinstance(node, Store):
                self._store(node, 2 - rank / len(self.network.nodes))
            else:
                self._reach(node)
        for id, right in self.given.items():
            self.lp.equal(self.gains[id], -right)
        for id, mwh in self.scenario.targets_mwh.items():
            if id != whose and id in self.power:
                asked = self._asked(self.network.homes[id], mwh, ruled.energy_mwh(id))
                self._duty(Duty.TARGET, [self.power[id]], asked / self.period.hours)
        self.gates = self._gates()
        self.shortage_limits = self.lp.high.copy()
        plants = [power for id, power in self.power.items() if whose in (None, id)]
        terms, asked = self.supply or (plants, ruled.target_mwh(whose) / self.period.hours)
        self.peak = float(asked.max())
        self.sought = self.lp.single(UNLIMITED)  # the power or the flow of the month that asks for most
        self.months = self.lp.at_least([*terms, (self.sought, -asked / self.peak)], 0.0)
        self.goal = [(self.sought[:1], -1.0)]

    def _flow(self, node: Reach, to: str | None, most: Value = np.inf, least: Value = 0.0) -> Columns:
        return self._lead(node, Way(self.lp.series(most, least), to))

    def _lead(self, node: Reach, way: Way) -> Columns:
        self.ways[node.id].append(way)
        self.gains[node.id].append((way.flow, -1.0))
        self.gains[way.to].append((way.flow, way.delivered))
        return way.flow

    def _asked(self, node: Reach, wanted: Floats, ruled: Floats) -> Floats:
        return wanted if node.id in self.in_full else np.minimum(wanted, ruled)

    def _duty(self, duty: Duty, terms: Sequence[Term], least: Floats) -> None:
        shortage = self.lp.series()
        self.shortages[duty].append((shortage, 1.0))
        self.lp.at_least([*terms, (shortage, 1.0)], least)

    def _bear_losses(self, node: Reach, most_m3s: Floats) -> None:
        """A loss that finds no water is booked as a deficit."""
        if most_m3s.any():
            deficit = self.lp.series(most_m3s)
            self.gains[node.id].append((deficit, 1.0))
            self.shortages[Duty.LOSSES].append((deficit, 1.0))

    def _withdrawals(self, node: Reach) -> None:
        for offtake in node.withdrawals:
            demand = self.period.repeating(offtake.most_m3s)
            returned = self.period.repeating(offtake.delivered)
            flow = self._lead(node, Way(self.lp.series(demand), offtake.to, returned))
            if offtake.id == self.whose:
                self.supply = [(flow, 1.0)], demand
            else:
                supplied = self.ruled.offtakes[offtake.id]["flow_m3s"]
                self._duty(Duty.SUPPLY, [(flow, 1.0)], self._asked(node, demand, supplied))

    def _transfers(self, node: Reach) -> list[Term]:
        offtakes = (*node.conduits, *node.pumps)
        return [(self._flow(node, o.to, self.period.repeating(o.most_m3s)), 1.0) for o in offtakes]

    def _turbines(self, plant: Turbines) -> Columns:
        earlier = self.near.plants[plant.id]
        flow, drive = np.maximum(earlier["flow_m3s"], _NOISE), earlier["drive"]
        factor = plant.power_mw(flow, drive, ARRAYS) / flow
        most = np.minimum(plant.flow_m3s(UNLIMITED, drive, ARRAYS), plant.capacity_mw / (factor + TINY))
        turbined = self.lp.series(np.where(most < UNLIMITED / 1e3, most, np.inf))
        self.power[plant.id] = turbined, factor
        return turbined

    def _reach(self, reach: Reach) -> None:
        transfers, lost = self._transfers(reach), self.lost[reach.id]
        if reach.to and not reach.plants:  # a negative flow is a loss, which the water below has to bear
            self._flow(reach, reach.to, least=lost)
            if reach.to in self.lost:
                self.lost[reach.to] = self.lost[reach.to] + lost
            return
        self._bear_losses(reach, -lost)
        self.preferences.append((self._flow(reach, reach.to), 1e-3 * len(reach.plants)))
        for plant in reach.plants:  # conduits and pumps may take water that it has turbined
            turbined, discharged = self._turbines(plant), self._flow(reach, plant.to)
            if transfers:
                self.lp.at_least([(turbined, 1.0), (discharged, -1.0)], 0.0)
                self.lp.at_least([*transfers, (discharged, 1.0), (turbined, -1.0)], 0.0)
            else:
                self.lp.equal([(turbined, 1.0), (discharged, -1.0)], 0.0)

    def _store(self, store: Store, worth: float) -> None:
        """`worth` is that of its water, to choose among equal schedules: water is kept, and kept upstream."""
        id, period, hm3 = store.id, self.period, self.period.hm3_per_m3s
        start_hm3 = self.scenario.start_hm3[id]
        base_m3s, slope = self._losses(store)
        may_lose = np.maximum(base_m3s + np.maximum(slope, 0.0) * store.top_hm3, 0.0) - self.lost[id]
        lowest = store.empty_hm3 if may_lose.any() else store.floor_hm3
        self.volumes[id] = end = self.lp.series(period.repeating(store.ceiling_hm3), lowest)
        start = np.append(self.lp.single(start_hm3, start_hm3)[0], end[:-1])
        self.gains[id] += [(start, 1 / hm3 - slope / 2), (end, -1 / hm3 - slope / 2)]
        self.given[id] = self.given[id] - base_m3s
        own_m3s = self.given[id] - np.outer([store.empty_hm3, max(store.top_hm3, start_hm3)], slope)
        self.own_m3s[id] = Range(own_m3s.min(axis=0), own_m3s.max(axis=0))
        self._bear_losses(store, may_lose)
        self.preferences.append((end, -worth / hm3))

        spill = self._flow(store, store.to)
        self.preferences.append((spill, 1e-3))
        in_river: list[Term] = [(spill, 1.0)]
        diverted = self._transfers(store)
        for plant in store.plants:
            turbined = self._lead(store, Way(self._turbines(plant), plant.to))
            (diverted if plant.diverts else in_river).append((turbined, 1.0))
        self.outflows[id] = in_river + diverted

        ruled, least = self.ruled.reservoirs[id], period.repeating(store.min_outflow_m3s)
        if least.any():
            self._duty(Duty.SUPPLY, in_river, self._asked(store, least, ruled["outflow_m3s"]))
        if lowest < store.floor_hm3:
            floor = self._asked(store, store.floor_hm3 + self.zeros, ruled["volume_hm3"])
            self._duty(Duty.FLOOR, [(end, 1.0)], floor)
        if store.min_guide_hm3:
            reserve = self._asked(store, period.repeating(store.reserve_hm3), ruled["volume_hm3"])
            self._duty(Duty.GUIDE_CURVE, [(end, 1.0)], reserve)
        outlet_m3s = math.inf if store.outlet_m3s is None or store.useful_hm3 <= 0 else store.outlet_m3s
        ceiling = period.repeating(store.ceiling_hm3)
        self.lakes[id] = Lake(start_hm3, lowest, ceiling, spill, np.maximum(least, outlet_m3s))

    def _losses(self, store: Store) -> tuple[Floats, Floats]:
        """Evaporation and seepage as base + slope × mean volume: true at the earlier run's volumes."""
        mean = self._mean_hm3(store, self.near.reservoirs[store.id]["volume_hm3"])
        step = max(store.useful_hm3 / 20, 1e-6)
        slope = (self._loss_m3s(store, mean + step) - self._loss_m3s(store, mean - step)) / (2 * step)
        return self._loss_m3s(store, mean) - slope * mean, slope

    def _loss_m3s(self, store: Store, mean_hm3: Floats) -> Floats:
        area_km2 = store.area_km2.many(mean_hm3) if store.area_km2 else 0.0
        evaporation = area_km2 * self.period.repeating(store.evaporation_mm) / 1000 / self.period.hm3_per_m3s
        return np.asarray(evaporation + store.seepage_m3s(store.level_at(mean_hm3), mean_hm3, ARRAYS))

    def _mean_hm3(self, store: Store, ends_hm3: Floats) -> Floats:
        return (np.append(self.scenario.start_hm3[store.id], ends_hm3[:-1]) + ends_hm3) / 2

    def _gates(self) -> Gates:
        gated = {id: lake for id, lake in self.lakes.items() if np.isfinite(lake.outlet_m3s).all()}
        if not gated:
            return NO_GATES
        envelope = Envelope(self.lp, self.network, self.period, self.ways, self.lakes, self.own_m3s)
        each = [
            (
                self._limit_outlets(id, lake, envelope),
                *(self.volumes[id], lake.spill, lake.outlet_m3s, lake.ceiling_hm3),
                *(self.period.hm3_per_m3s, self.ruled.reservoirs[id]["volume_hm3"]),
            )
            for id, lake in gated.items()
        ]
        return Gates(*map(np.concatenate, zip(*each, strict=True)))

    def _limit_outlets(self, id: str, lake: Lake, envelope: Envelope) -> Columns:
        """More than the outlets pass leaves only in a month that ends at the ceiling. Returns which do."""
        lp, flood_m3s, least_hm3 = self.lp, envelope.flood_m3s[id], envelope.least_hm3[id]
        may_overflow = flood_m3s > lake.outlet_m3s
        is_always_full = may_overflow & (least_hm3 >= lake.ceiling_hm3)
        full = lp.series(may_overflow.astype(float), is_always_full.astype(float))
        lp.at_least([(self.volumes[id], 1.0), (full, least_hm3 - lake.ceiling_hm3)], least_hm3)
        others = envelope.beside_the_spill(id, lake)
        for beside in ([], others) if others else ([],):  # the second adds nothing but a closer bound
            open_m3s = sum((lp.high[flow] for flow in beside), lake.outlet_m3s)
            released = [(flow, -1.0) for flow in (lake.spill, *beside)]
            lp.at_least([(full, np.maximum(flood_m3s - open_m3s, 0.0)), *released], -open_m3s)
        return full

    def best(self, budget: WorkBudget) -> Solution:
        """The most that is sought with no duty short.

        Even what the rule gave may be out of reach, by a deficit or on other losses. Each duty is then
        left as little short as it can be.
        """
        self.allow_shortages({})
        found = self._search(self.goal, budget)
        if self.in_full or not found.is_infeasible:
            return found
        self.lp.high[: len(self.shortage_limits)] = self.shortage_limits
        for duty, terms in sorted(self.shortages.items()):
            if not (least := self._search(terms, budget)).is_optimal:
                return Solution()
            self.allowed[duty] = least.cost * (1 + _NOISE / 100) + 10 * _NOISE
            self.lp.cap_sum(terms, self.allowed[duty])
        return self._search(self.goal, budget)

    def allow_shortages(self, allowed: Mapping[Duty, float]) -> None:
        """Each of these duties may fall so far short in all, and no other may."""
        for duty, terms in self.shortages.items():
            if duty in allowed:
                self.lp.cap_sum(terms, allowed[duty])
            else:
                self.lp.high[np.concatenate([columns for columns, _ in terms])] = 0.0

    def _search(self, costs: Sequence[Term], budget: WorkBudget) -> Solution:
        return search(self.lp.minimising(costs), self.gates, self.lp.costs(self.preferences), budget)

    def _preferred(self, best: Floats, budget: WorkBudget) -> Floats:
        """Of the schedules that give as much as this one, that which keeps most water."""
        self.lp.low[self.sought] = best[self.sought] * (1 - _NOISE / 10)
        problem = self.gates.settled(self.lp.minimising(self.preferences), best[self.gates.volume])
        values = minimise(problem, budget.share(0.5)).values
        return best if values is None else values

    def schedule(self, best: Solution, budget: WorkBudget) -> Schedule:
        """The solution, with the energy that its flows give on its own levels."""
        assert best.values is not None
        values, prices = self._preferred(best.values, budget), best.row_prices[self.months]
        reservoirs = {
            id: {"volume_hm3": values[end], "outflow_m3s": total([values[f] for f, _ in self.outflows[id]])}
            for id, end in self.volumes.items()
        }
        plants = {}
        for id, (turbined, _) in self.power.items():
            plant, home, flow = self.network.plants[id], self.network.homes[id], values[turbined]
            drive = self.near.plants[id]["drive"]
            if isinstance(home, Store):
                mean, outflow = self._mean_hm3(home, values[self.volumes[home.id]]), reservoirs[home.id]
                drive = plant.drive(home.level_at(mean), mean, outflow["outflow_m3s"], ARRAYS) + self.zeros
            power_mw = np.minimum(plant.power_mw(flow, drive, ARRAYS), plant.capacity_mw)
            plants[id] = {"flow_m3s": flow, "energy_mwh": power_mw * self.period.hours, "drive": drive}
        trace = Trace(self.network, self.scenario, reservoirs, plants, {}, {}, self.zeros, 0.0)
        promised, target = float(values[self.sought[0]]) / self.peak, trace.target_mwh(self.whose)
        multiple = promised
        if not self.supply:
            given = trace.energy_mwh(self.whose)[target > 0] / target[target > 0]
            multiple = max(min(promised, float(given.min())), 0.0)
        binding = np.flatnonzero(prices > 1e-6 * prices.max())
        return Schedule(
            multiple, promised, -best.bound / self.peak, binding, trace, self.in_full, self.allowed
        )
