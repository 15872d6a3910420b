"""Chaining the months of a scenario, and keeping their figures."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from compliance.language import tr
from compliance.problems import InputError, Problem
from compliance.simulator.arithmetic import ARRAYS, FLOATS, Value
from compliance.simulator.balance import Conditions, Month
from compliance.simulator.dispatch import Dispatcher
from compliance.simulator.network import Network
from compliance.simulator.scenario import Floats, Scenario

NEGLIGIBLE = 1e-7  # a shortfall under this share of what was asked for is rounding
COLUMNS = {
    "reservoirs": (
        "volume_hm3",
        "inflow_m3s",
        "outflow_m3s",
        "spill_m3s",
        "evaporation_hm3",
        "seepage_hm3",
        "deficit_hm3",
    ),
    "plants": ("flow_m3s", "energy_mwh", "drive"),
    "reaches": ("inflow_m3s", "spill_m3s", "deficit_hm3"),
    "offtakes": ("flow_m3s",),
}
Block = dict[str, dict[str, Floats]]  # by id, then by column


@dataclass(frozen=True, eq=False)
class Trace:
    """Every figure of a run, with a row a month and, for many scenarios, a column for each."""

    network: Network
    scenario: Scenario
    reservoirs: Block
    plants: Block
    reaches: Block
    offtakes: Block
    left_m3s: Floats  # to the sea, or consumed
    on_the_way_hm3: Value  # sent upstream in the last month

    @cached_property
    def by_size(self) -> tuple[list[str], list[str]]:
        """The reservoirs by useful volume and the plants by energy, the largest first."""
        stores = self.network.stores
        return (
            sorted(stores, key=lambda id: -stores[id].useful_hm3),
            sorted(self.plants, key=lambda id: -self.plants[id]["energy_mwh"].sum()),
        )

    def aligned(self, by_month: Floats) -> Floats:
        """A series shaped to go with this run's."""
        return by_month[:, None] if self.scenario.width and by_month.ndim == 1 else by_month

    def monthly(self, twelve: Sequence[float]) -> Floats:
        return self.aligned(self.scenario.period.repeating(twelve))

    def energy_mwh(self, plant: str | None = None) -> Floats:
        """Of one plant, or of all."""
        chosen = [self.plants[plant]] if plant else self.plants.values()
        return sum((columns["energy_mwh"] for columns in chosen), np.zeros_like(self.left_m3s))

    def target_mwh(self, plant: str | None = None) -> Floats:
        target = self.scenario.targets_mwh.get(plant) if plant else self.scenario.system_mwh
        return np.zeros_like(self.left_m3s) + (0.0 if target is None else self.aligned(target))

    def shortfall_mwh(self, plant: str | None = None) -> Floats:
        return shortfall(self.target_mwh(plant), self.energy_mwh(plant))

    def unmet_m3s(self, withdrawal: str) -> Floats:
        (offtake,) = (w for w in self.network.homes[withdrawal].withdrawals if w.id == withdrawal)
        return shortfall(self.monthly(offtake.most_m3s), self.offtakes[withdrawal]["flow_m3s"])

    def level_m(self, reservoir: str) -> Floats:
        """At each month's end. NaN without a survey."""
        curve, volume = self.network.stores[reservoir].level_m, self.reservoirs[reservoir]["volume_hm3"]
        return curve.many(volume) if curve else np.full_like(volume, np.nan)

    def deficit_hm3(self) -> Floats:
        places = (*self.reservoirs.values(), *self.reaches.values())
        return sum((columns["deficit_hm3"] for columns in places), np.zeros_like(self.left_m3s))

    def balance_error_hm3(self) -> float:
        """What came in, less what went out or was stored. Of many scenarios, the worst."""
        hm3 = self.aligned(self.scenario.period.hm3_per_m3s)
        inflows = (flows for id, flows in self.scenario.inflows_m3s.items() if id in self.network.nodes)
        gained = (sum(map(self.aligned, inflows)) - self.left_m3s) * hm3 + self.deficit_hm3()
        error = gained.sum(axis=0) - self.on_the_way_hm3
        for id, columns in self.reservoirs.items():
            error = error - (columns["evaporation_hm3"] + columns["seepage_hm3"]).sum(axis=0)
            error = error - (columns["volume_hm3"][-1] - self.scenario.start_hm3[id])
        return float(np.abs(error).max())


def shortfall(wanted: Floats, got: Floats) -> Floats:
    return np.where(got < wanted * (1 - NEGLIGIBLE), wanted - got, 0.0)


def months_of(network: Network, scenario: Scenario) -> Iterator[Month]:
    """Each month's balance in turn, for callers that may stop early."""
    period, arithmetic = scenario.period, ARRAYS if scenario.width else FLOATS
    inflows = {
        id: flows.tolist() if flows.ndim == 1 else np.ascontiguousarray(flows)
        for id, flows in scenario.inflows_m3s.items()
        if id in network.nodes
    }
    targets = {id: (mwh / period.hours).tolist() for id, mwh in scenario.targets_mwh.items()}
    dispatcher = None if scenario.system_mwh is None else Dispatcher(network, arithmetic)
    volumes: dict[str, Value] = dict(scenario.start_hm3)
    month = None
    steps = zip(period.names, period.calendar.tolist(), period.hours.tolist(), strict=True)
    for t, (name, calendar, hours) in enumerate(steps):
        arriving: dict[str | None, Value] = {id: flows[t] for id, flows in inflows.items()}
        if month:
            volumes = month.volumes_hm3
            for id, flow in month.late_m3s.items():
                arriving[id] = arriving.get(id, 0.0) + flow * (month.known.hours / hours)
        known = Conditions(
            name, calendar, hours, volumes, arriving, {id: mw[t] for id, mw in targets.items()}
        )
        if dispatcher and scenario.system_mwh is not None:
            month = dispatcher.balance(known, float(scenario.system_mwh[t]))
        else:
            month = Month(network, known, {}, arithmetic)
        yield month


def run(network: Network, scenario: Scenario, tick: Callable[[], object] = lambda: None) -> Trace:
    """The whole period. `tick` is called after each month."""
    rows: dict[str, dict[str, list[tuple[Value, ...]]]] = {block: defaultdict(list) for block in COLUMNS}
    left = []
    for month in months_of(network, scenario):
        for block, by_id in rows.items():
            for id, row in getattr(month, block).items():
                by_id[id].append(row)
        left.append((month.left_m3s,))
        tick()
    blocks = {
        block: {
            id: dict(zip(COLUMNS[block], _columns(by_id.pop(id), scenario.width), strict=True))
            for id in sorted(by_id)
        }
        for block, by_id in rows.items()
    }
    on_the_way_hm3 = sum(month.late_m3s.values()) * month.hm3_per_m3s
    trace = Trace(
        network, scenario, **blocks, left_m3s=_columns(left, scenario.width)[0], on_the_way_hm3=on_the_way_hm3
    )
    if problems := list(_drowned_plants(trace)):
        raise InputError(problems)
    return trace


def _columns(rows: Sequence[tuple[Value, ...]], width: tuple[int, ...]) -> Floats:
    if not width:
        return np.array(rows, dtype=np.float64).T
    table = np.empty((len(rows[0]), len(rows), *width))
    for t, row in enumerate(rows):
        for column, value in enumerate(row):
            table[column, t] = value
    return table


def _drowned_plants(trace: Trace) -> Iterator[Problem]:
    for id, columns in trace.plants.items():
        plant = trace.network.plants[id]
        if plant.tailwater_m is not None and (drowned := np.nonzero(columns["drive"] <= 0)[0]).size:
            message = tr(
                "In {month} the tailwater of {plant} is at or above the level of {reservoir}. "
                "Correct the tailwater, or put both on one datum.",
                month=trace.scenario.period.names[drowned[0]],
                plant=id,
                reservoir=trace.network.homes[id].id,
            )
            yield Problem(plant.source, message)
