"""From a submission to something that can be run, or to every reason why it cannot."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from numpy.typing import ArrayLike

from compliance.language import listed, tr
from compliance.model import Asset, Conduit, Plant, Pump, Reservoir, Submission, Withdrawal
from compliance.model.waterways import Stream
from compliance.problems import InputError, Problem
from compliance.simulator import records
from compliance.simulator.assets import Notes, lacking, offtake_of, store_of, turbines_of, volume_at
from compliance.simulator.model import Model
from compliance.simulator.network import Network, Reach, Store, reachable
from compliance.simulator.routing import Routes, in_order
from compliance.simulator.scenario import Floats, Period, Scenario


class NoInflowsError(InputError):
    """There is nothing to simulate."""


def build(submission: Submission, inflows: Mapping[str, ArrayLike] | None = None) -> Model:
    """`inflows` replace the records of the rivers that they name."""
    return _Builder(submission).model(inflows or {})


class _Builder:
    def __init__(self, submission: Submission) -> None:
        self.submission, self.routes = submission, Routes(submission)
        self.nodes: dict[str, Reach] = {}
        self.notes: Notes = defaultdict(list)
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
        scenario = self._scenario(period, records.given_inflows(inflows, gauges, period))
        if self.problems:
            raise InputError(self.problems)
        notes = tuple(f"{assumption}: {listed(ids)}." for assumption, ids in self.notes.items())
        network = Network(in_order(self.nodes.values()), notes, self.left_out)
        return Model(submission, network, scenario, frozenset(self.fed))

    @contextmanager
    def _trying(self, asset: Asset | None = None, node: str | None = None) -> Iterator[None]:
        """Keep a fault for later. An asset that has no bearing on any inflow is only left out."""
        try:
            yield
        except InputError as error:
            if asset is None or (node or asset.id) in self.needed:
                self.problems += error.problems
            else:
                self.left_out[asset.id] = error.problems[0].message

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
        spillways = defaultdict(list)  # a member's or a plant's serves where a reservoir names none
        for asset in (*reservoirs, *sorted(self.submission.plants, key=_id)):
            id = routes.node(getattr(asset, "draws_from", None) or asset.id)
            if (to := routes.entry(getattr(asset, "spills_to", None))) not in (None, id):
                spillways[id].append(to)
        for reservoir in reservoirs:
            id = reservoir.id
            if id in routes.merged:
                self.left_out[id] = tr("It runs as part of the aggregate {id}.", id=routes.merged[id])
            elif id in routes.unused:
                self.left_out[id] = tr("Its members run in its place.")
            else:
                with self._trying(reservoir):
                    to = routes.entry(reservoir.spills_to) or next(iter(spillways[id]), None)
                    self.nodes[id] = replace(store_of(reservoir, self.notes), to=to)

    def _add_plants(self) -> None:
        for plant in sorted(self.submission.plants, key=_id):
            with self._trying(plant):
                self._add_plant(plant)

    def _add_plant(self, plant: Plant) -> None:
        id, to = plant.id, self.routes.entry(plant.discharges_to)
        has_target = bool(plant.energy_target_mwh or self.submission.simulation.system_energy_target_mwh)
        if not plant.draws_from:
            turbines = turbines_of(plant, None, to, has_target, self.notes)
            bypass = self.routes.entry(plant.spills_to) or to
            self.nodes[id] = Reach(id=id, source=plant.where(), to=bypass, plants=(turbines,))
        elif isinstance(store := self._source_of(plant, plant.draws_from), Store):
            turbines = turbines_of(plant, store, id if id in self.tapped else to, has_target, self.notes)
            self.nodes[store.id] = replace(store, plants=(*store.plants, turbines))
            if id in self.tapped:  # what is taken from such a plant comes out of its tailrace
                self.nodes[id] = Reach(id=id, source=plant.where(), to=to)

    def _add_offtakes(self) -> None:
        for asset in self.offtakes:
            with self._trying(asset, self.routes.node(asset.from_)):
                to = self.routes.entry(asset.returns_to if isinstance(asset, Withdrawal) else asset.to)
                node = self._source_of(asset, asset.from_)
                if (
                    node
                    and to == node.id
                    and asset.from_ in self.routes.merged
                    and asset.block != "withdrawals"
                ):
                    self.left_out[asset.id] = tr("It runs as part of the aggregate {id}.", id=node.id)
                elif node:
                    added = {asset.block: (*getattr(node, asset.block), offtake_of(asset, to))}
                    self.nodes[node.id] = replace(node, **added)  # type: ignore[arg-type]

    def _source_of(self, asset: Asset, id: str) -> Reach | None:
        if (node := self.nodes.get(self.routes.node(id))) is None:
            self.left_out[asset.id] = tr("It takes its water from {id}, which is left out.", id=id)
        return node

    def _scenario(self, period: Period, given: Mapping[str, Floats]) -> Scenario:
        submission, settings = self.submission, self.submission.simulation
        inflows, starts, targets, system = {}, {}, {}, None
        for stream in self.sources:
            with self._trying():
                inflows[stream.id] = records.inflow_m3s(stream, submission, period, given)
        for node in self.nodes.values():
            if isinstance(node, Store):
                with self._trying():
                    starts[node.id] = _start_hm3(submission.get(Reservoir, node.id), node, period)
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
                system = records.target_mwh(target, period, key, settings.where(key))
        return Scenario(period, inflows, starts, targets, system)


def _start_hm3(reservoir: Reservoir, store: Store, period: Period) -> float:
    if (level_m := reservoir.initial_level_m) is None:
        return store.floor_hm3 + store.useful_hm3 / 2
    return volume_at(reservoir, store, level_m, period.names[0], reservoir.where("initial_level_m"))


def _id(asset: Asset) -> str:
    return asset.id
