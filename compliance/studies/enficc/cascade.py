"""Each plant's ENFICC, from upstream to downstream."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from compliance.language import tr, with_labels
from compliance.model import Plant, Submission, Withdrawal
from compliance.model.waterways import Stream
from compliance.problems import InputError, Problem
from compliance.simulator import records
from compliance.simulator.assets import declared
from compliance.simulator.network import ZEROS, reachable
from compliance.simulator.scenario import Floats, Period
from compliance.studies.enficc.balance import Flows, along_river, at_plant
from compliance.studies.enficc.horizon import horizon
from compliance.studies.enficc.layout import Layout
from compliance.studies.enficc.nodes import Node, lacking, node_of
from compliance.studies.enficc.result import Enficc, Operation


def enficc_of(
    submission: Submission, plants: Iterable[str], tick: Callable[[], object] = lambda: None
) -> dict[str, Enficc]:
    """It needs the figures of these plants and of what decides their inflow, and names all that are amiss."""
    layout = Layout(submission)
    homes = {id: layout.homes[id] for id in plants}
    with with_labels(submission.labels):
        cascade = _Cascade(submission, layout, homes.values())
    for home in cascade.periods:
        cascade.settle(home)
        tick()
    return {id: Enficc(id, cascade.operations[home]) for id, home in homes.items()}


class _Cascade:
    def __init__(self, submission: Submission, layout: Layout, homes: Iterable[str]) -> None:
        self.submission, self.layout = submission, layout
        self.nodes: dict[str, Node] = {}
        self.periods: dict[str, Period] = {}
        self.operations: dict[str, Operation] = {}
        self.problems: list[Problem] = []
        needed = layout.deciding(homes)
        layout.require_downhill(needed)
        streams = {id: site.asset for id, site in layout.sites.items() if isinstance(site.asset, Stream)}
        self.sources = {
            id: s for id, s in streams.items() if id in needed and records.has_inflow(s, submission)
        }
        for id in layout.in_order(needed):
            with self._noting():
                self.nodes[id] = node_of(id, layout.sites[id], submission)
            if id in streams and id not in self.sources and not layout.routes.above.get(id):  # no junction
                self.problems.append(lacking(streams[id], "flows"))
        for home in filter(needed.__contains__, layout.stages):
            plant: Plant = layout.sites[home].plants[0][0]
            with self._noting():
                ids = sorted(layout.deciding([home]) & self.sources.keys())
                self.periods[home] = horizon(plant, [self.sources[id] for id in ids], submission)
        if self.problems:
            raise InputError(self.problems)

    @contextmanager
    def _noting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.problems += error.problems

    def settle(self, home: str) -> None:
        period, ids = self.periods[home], self.layout.stages[home]
        inflows = self._inflows_hm3(home, period)
        stage = _Stage(
            tuple(self.nodes[id] for id in ids), period.names[0], tuple(inflows[id].tobytes() for id in ids)
        )
        plant = self.layout.sites[home].plants[0][0]
        try:
            self.operations[home] = _operate(stage)
        except TimeoutError as error:
            message = tr(
                "The solver ran out of time on {id}. Join some of the reservoirs above it in an aggregate.",
                id=plant.id,
            )
            raise InputError.at(plant.where(), message) from error
        except ArithmeticError as error:
            message = tr(
                "The solver found no way to operate {id} in the year from {month}. "
                "Check the volumes and flows upstream of it for a slip of units.",
                id=plant.id,
                month=error.args[0],
            )
            raise InputError.at(plant.where(), message) from error

    def _inflows_hm3(self, home: str, period: Period) -> Mapping[str, Floats]:
        """What reaches each site of a stage from outside it."""
        layout, stage = self.layout, self.layout.stages[home]
        inflows: dict[str | None, Floats] = defaultdict(lambda: np.zeros(len(period)))
        above = reachable(
            stage, {id: layout.feeders([id]) for id in self.nodes if layout.stage_of.get(id, home) == home}
        )
        rivers = {id for id in above if id not in layout.stage_of}
        for id in sorted((rivers | set(stage)) & self.sources.keys()):
            inflows[id] += (
                records.inflow_m3s(self.sources[id], self.submission, period, {}) * period.hm3_per_m3s
            )
        for asset, to in layout.cut:
            if isinstance(asset, Withdrawal) and to in above:
                demand, percent = declared(asset, "demand_m3s"), declared(asset, "return_factor_pct", 100)
                returned_m3s = np.multiply(demand or ZEROS, percent or ZEROS) / 100
                inflows[to] += period.repeating(returned_m3s) * period.hm3_per_m3s
        for id in sorted(above - rivers - set(stage)):
            earlier = self.operations[layout.stage_of[id]]
            shared = np.isin(earlier.period.months, period.months)
            for target, hm3 in earlier.flows[id].sent(self.nodes[id], earlier.period):
                inflows[target] += hm3[shared]
        for id in layout.in_order(rivers):
            for target, hm3 in along_river(self.nodes[id], inflows[id], period).sent(self.nodes[id], period):
                inflows[target] += hm3
        return {id: inflows[id] for id in stage}


@dataclass(frozen=True)
class _Stage:
    nodes: tuple[Node, ...]
    first_month: str
    inflows_hm3: tuple[bytes, ...]


@lru_cache(maxsize=256)
def _operate(stage: _Stage) -> Operation:
    """Remembered, as each plant below asks for it again, and so does each figure whose worth is sought."""
    nodes, home = stage.nodes, stage.nodes[-1]
    inflows = {node.id: np.frombuffer(hm3) for node, hm3 in zip(nodes, stage.inflows_hm3, strict=True)}
    period = Period.starting(stage.first_month, len(inflows[home.id]))
    flows: dict[str, Flows] = {}
    if len(nodes) == 1 and home.id not in (demand.to for demand in home.demands):
        firm_m3s, flows[home.id] = at_plant(home, inflows[home.id], period)
    else:
        from compliance.studies.enficc.optimisation import optimise  # scipy is slow to load

        firm_m3s, flows = optimise(nodes, inflows, period)
    return Operation(nodes, period, firm_m3s, flows)
