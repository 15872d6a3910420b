"""From a submission to something that can be run, or to every reason why it cannot."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from numpy.typing import ArrayLike

from compliance.core.notes import Notes
from compliance.engine.tolerances import Tolerance
from compliance.language import tr
from compliance.model import Asset, Conduit, Plant, Pump, Reservoir, Submission, Withdrawal
from compliance.model.links import members_of
from compliance.model.table import assumptions_in
from compliance.model.waterways import Stream
from compliance.problems import InputError, Problem
from compliance.simulator import records
from compliance.simulator.aggregates import has_limits, with_members
from compliance.simulator.assets import (
    is_future,
    lacking,
    named,
    net_demand_m3s,
    offtake_of,
    store_of,
    turbines_of,
    volume_at,
)
from compliance.simulator.model import Model
from compliance.simulator.network import Network, Reach, Store, reachable
from compliance.simulator.routing import Routes, in_order
from compliance.simulator.scenario import Floats, Period, Scenario


class NoInflowsError(InputError):
    """There is nothing to simulate."""


def build(
    submission: Submission, inflows: Mapping[str, ArrayLike] | None = None, rounding: Tolerance | None = None
) -> Model:
    """`inflows` replace the records of the rivers that they name. `rounding` is the tolerance of volumes."""
    return _ModelBuilder(submission, rounding).model(inflows or {})


class _ModelBuilder:
    def __init__(self, submission: Submission, rounding: Tolerance | None) -> None:
        self.submission, self.routes, self.rounding = submission, Routes(submission), rounding
        self.nodes: dict[str, Reach] = {}
        self.notes = Notes()
        self.left_out: dict[str, str] = {}
        self.problems: list[Problem] = []
        self.offtakes: list[Withdrawal | Conduit | Pump] = [
            *submission.withdrawals,
            *submission.conduits,
            *submission.pumps,
        ]
        self.offtakes.sort(key=_id)
        self.tapped = {offtake.from_ for offtake in self.offtakes}
        # A river with no link is there for its record alone.
        linked = self.routes.below.keys() | self.routes.above.keys() | self.tapped
        streams = sorted((*submission.rivers, *submission.minor_series), key=_id)
        self.streams: list[Stream] = [stream for stream in streams if stream.id in linked]
        self.sources = [stream for stream in self.streams if records.has_inflow(stream, submission)]
        self.fed = reachable(map(_id, self.sources), self.routes.below)
        self.needed = reachable(self.fed, self.routes.above)

    def model(self, inflows: Mapping[str, ArrayLike]) -> Model:
        submission, settings = self.submission, self.submission.simulation
        gauges = {g.id: g for stream in self.sources if (g := records.gauge_of(stream, submission))}
        if self.sources and not gauges:  # monthly means alone set no period
            gauges = {river.id: river for river in submission.rivers if river.flows}
        if not gauges and not (self.sources and settings.start and settings.end):
            message = tr("To simulate, give a river its flows, and say where it goes with flows_to.")
            raise NoInflowsError.at(submission.where("rivers"), message)
        period = records.shared_period(gauges.values(), submission)
        self._add_streams()
        self._add_reservoirs()
        self._add_plants()
        self._add_offtakes()
        self._mark_diverting_plants()
        scenario = self._scenario(period, records.given_inflows(inflows, gauges, period))
        if self.problems:
            raise InputError(self.problems)
        tables = (table for _, _, kind, table in submission.tables() if kind != "metering")
        notes = (*assumptions_in(tables), *self.notes.as_lists())
        network = Network(in_order(self.nodes.values()), notes, self.left_out)
        return Model(submission, network, scenario, frozenset(self.fed))

    @contextmanager
    def _trying(self, asset: Asset | None = None, node: str | None = None) -> Iterator[None]:
        """Keep a fault for later. Another agent's asset, or one far from any inflow, is only left out."""
        try:
            yield
        except InputError as error:
            if asset is None or (not asset.owner and (node or asset.id) in self.needed):
                self.problems += error.problems
            else:
                self.left_out[asset.id] = error.problems[0].message

    def _pass_by(self, asset: Asset, to: str | None) -> None:
        """Let the water go on past an asset that is left out."""
        self.nodes[asset.id] = Reach(id=asset.id, source=asset.where(), to=to)

    def _add_streams(self) -> None:
        sources = set(map(_id, self.sources))
        for stream in self.streams:
            with self._trying(stream):
                if stream.id not in sources and stream.id not in self.routes.above:  # else it is a junction
                    raise lacking(stream, "flows")
                to = self.routes.entry(stream.flows_to)
                self.nodes[stream.id] = Reach(id=stream.id, source=stream.where(), to=to)

    def _add_reservoirs(self) -> None:
        routes, reservoirs = self.routes, sorted(self.submission.reservoirs, key=_id)
        for reservoir in reservoirs:
            id = reservoir.id
            if id in routes.merged:
                self.left_out[id] = tr("It runs as part of the aggregate {id}.", id=routes.merged[id])
            elif id in routes.unused:
                self.left_out[id] = tr("Its members run in its place.")
            else:
                self._add_reservoir(reservoir, routes.entry(routes.spill(id)))

    def _add_reservoir(self, reservoir: Reservoir, to: str | None) -> None:
        id, routes = reservoir.id, self.routes
        plants = sorted((p for p in self.submission.plants if routes.node(p.draws_from or "") == id), key=_id)
        unbuilt = bool(plants) and all(map(is_future, plants))
        if unbuilt:
            self.left_out[id] = tr("Only a future plant draws from it, so its water passes on.")
        else:
            with self._trying(reservoir):
                self.nodes[id] = replace(self._store(reservoir), to=to)
        if id in self.left_out and (unbuilt or reservoir.owner):
            tailraces = (routes.entry(plant.discharges_to) for plant in plants if plant.discharges_to)
            self._pass_by(reservoir, to or next(tailraces, None))

    def _store(self, reservoir: Reservoir) -> Store:
        store = store_of(reservoir, self.notes, self.rounding)
        members = [found for id in reservoir.aggregate_of for found in self._limiting(id)]
        if not members:
            return store
        inner = {m.id for m in members if self.routes.entry(m.spills_to) == self.routes.node(reservoir.id)}
        return with_members(store, list(map(self._store, members)), inner)

    def _limiting(self, id: str) -> list[Reservoir]:
        """The member of an aggregate if it has limits to keep; else those of its own members that have."""
        member = self.submission.get(Reservoir, id)
        if has_limits(member):
            return [member]
        return [found for inner in member.aggregate_of for found in self._limiting(inner)]

    def _add_plants(self) -> None:
        for plant in sorted(self.submission.plants, key=_id):
            if is_future(plant):
                self.left_out[plant.id] = tr(
                    "The SDDP case marks it as a future plant, so it generates nothing."
                )
            else:
                with self._trying(plant):
                    self._add_plant(plant)
            passes = plant.id in self.left_out and (plant.owner or is_future(plant))
            if passes and (not plant.draws_from or plant.id in self.tapped):
                self._pass_by(plant, self.routes.entry(self.routes.spill(plant.id) or plant.discharges_to))

    def _add_plant(self, plant: Plant) -> None:
        id, to = plant.id, self.routes.entry(plant.discharges_to)
        has_target = bool(plant.energy_target_mwh or self.submission.simulation.system_energy_target_mwh)
        if not plant.draws_from:
            turbines = turbines_of(plant, None, to, has_target, self.notes)
            bypass = self.routes.entry(self.routes.spill(id))
            self.nodes[id] = Reach(id=id, source=plant.where(), to=bypass, plants=(turbines,))
        elif not isinstance(store := self.nodes.get(self.routes.node(plant.draws_from)), Store):
            self._lacks_source(plant, plant.draws_from)
        else:
            turbines = turbines_of(plant, store, id if id in self.tapped else to, has_target, self.notes)
            self.nodes[store.id] = replace(store, plants=(*store.plants, turbines))
            if id in self.tapped:  # what is taken from such a plant comes out of its tailrace
                self.nodes[id] = Reach(id=id, source=plant.where(), to=to)

    def _add_offtakes(self) -> None:
        for asset in self.offtakes:
            with self._trying(asset, self.routes.node(asset.from_)):
                to = self.routes.entry(asset.returns_to if isinstance(asset, Withdrawal) else asset.to)
                if (node := self.nodes.get(self.routes.node(asset.from_))) is None:
                    self._lacks_source(asset, asset.from_)
                elif to == node.id and asset.from_ in self.routes.merged and asset.block != "withdrawals":
                    self.left_out[asset.id] = tr("It runs as part of the aggregate {id}.", id=node.id)
                else:
                    offtake = offtake_of(asset, to, self.submission.plants)
                    added = {asset.block: (*getattr(node, asset.block), offtake)}
                    self.nodes[node.id] = replace(node, **added)  # type: ignore[arg-type]

    def _lacks_source(self, asset: Asset, id: str) -> None:
        self.left_out[asset.id] = tr("It takes its water from {id}, which is left out.", id=id)

    def _mark_diverting_plants(self) -> None:
        """Turbined water is part of the minimum outflow only if it gets to where the dam spills."""
        below = {id: list(filter(None, [n.to, *(p.to for p in n.plants)])) for id, n in self.nodes.items()}
        for id, store in self.nodes.items():
            if not (isinstance(store, Store) and any(store.min_outflow_m3s)):
                continue
            plants = []
            for plant in store.plants:
                # SDDP's minimum outflow is the total, wherever the turbines discharge.
                total = bool(self.submission.get(Plant, plant.id).sddp)
                if store.to is None and plant.to and not total:
                    remark = tr("With no spills_to, turbined water counts towards the minimum outflow")
                    self.notes.add(remark, plant.id)
                returns = store.to is None or store.to in reachable([plant.to or ""], below)
                plants.append(replace(plant, diverts=not (total or returns)))
            self.nodes[id] = replace(store, plants=tuple(plants))

    def _scenario(self, period: Period, given: Mapping[str, Floats]) -> Scenario:
        submission, settings = self.submission, self.submission.simulation
        inflows, starts, targets, system = {}, {}, {}, None
        for stream in self.sources:
            with self._trying():
                inflows[stream.id] = records.inflow_m3s(stream, submission, period, given)
        for node in self.nodes.values():
            for offtake in node.withdrawals:
                demand = net_demand_m3s(submission.get(Withdrawal, offtake.id), submission.plants)
                if min(demand) < 0:
                    self.notes.add(
                        tr("A negative demand is water returned, and counts as inflow"), offtake.id
                    )
                    returned = period.repeating([max(-flow, 0.0) for flow in demand])
                    inflows[node.id] = (inflows.get(node.id, 0 * returned).T + returned).T
            if isinstance(node, Store):
                with self._trying():
                    starts[node.id] = self._start_hm3(submission.get(Reservoir, node.id), node, period)
            for plant in (submission.get(Plant, turbines.id) for turbines in node.plants):
                if plant.energy_target_mwh is not None:
                    with self._trying():
                        place = plant.where("energy_target_mwh")
                        targets[plant.id] = records.target_mwh(
                            plant.energy_target_mwh, period, plant.id, place
                        )
        if (target := settings.system_energy_target_mwh) is not None:
            with self._trying():
                key = "system_energy_target_mwh"
                system = records.target_mwh(target, period, named(key), settings.where(key))
        return Scenario(period, inflows, starts, targets, system)

    def _start_hm3(self, reservoir: Reservoir, store: Store, period: Period) -> float:
        """Half full by default. An aggregate starts with what its members' initial levels add or take."""
        if (level_m := reservoir.initial_level_m) is not None:
            return volume_at(reservoir, store, level_m, period.names[0], reservoir.where("initial_level_m"))
        start = store.floor_hm3 + store.useful_hm3 / 2
        for member in (self.submission.get(Reservoir, id) for id in members_of(reservoir, self.submission)):
            if member.initial_level_m is not None:
                part = store_of(member, Notes(), self.rounding)
                start += self._start_hm3(member, part, period) - part.floor_hm3 - part.useful_hm3 / 2
        return min(max(start, store.floor_hm3), store.top_hm3)


def _id(asset: Asset) -> str:
    return asset.id
