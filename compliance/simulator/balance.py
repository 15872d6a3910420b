"""One month of the water balance, from upstream to downstream. Flows are the month's means, in m³/s."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from compliance.language import tr
from compliance.problems import InputError
from compliance.simulator.arithmetic import UNLIMITED, Arithmetic, NotSettledError, Value, settle, total
from compliance.simulator.network import Network, Offtake, Reach, Store, Turbines

# Of the reservoir's volume. They bear on head and losses only: water is conserved whatever they are.
STORAGE_TOLERANCE = 1e-7
DRAFTED_TOLERANCE = 1e-9  # the search for a system target's releases needs a smoother answer


class Conditions(NamedTuple):
    """What is known when a month starts."""

    name: str
    calendar: int  # 0 for January
    hours: float
    volumes_hm3: Mapping[str, Value]
    arriving_m3s: Mapping[str | None, Value]
    targets_mw: Mapping[str, float]


class ReservoirDraft(NamedTuple):
    """The system target's call on a reservoir."""

    down_to_hm3: Value
    most_m3s: Value  # None: as much as its turbines take
    pumping: Value  # from 0 to 1: how far the pumps that feed it go towards filling its outflow


class Month:
    """The balance of every node. Each row holds what `run.COLUMNS` names."""

    def __init__(
        self,
        network: Network,
        known: Conditions,
        drafts: Mapping[str, ReservoirDraft],
        arithmetic: Arithmetic,
    ) -> None:
        self.network, self.known, self.drafts, self.arithmetic = network, known, drafts, arithmetic
        self.calendar = known.calendar
        self.hm3_per_m3s = known.hours * 3600 / 1e6
        self.arriving_m3s = dict(known.arriving_m3s)
        self.volumes_hm3: dict[str, Value] = {}
        self.reservoirs: dict[str, tuple[Value, ...]] = {}
        self.plants: dict[str, tuple[Value, ...]] = {}
        self.reaches: dict[str, tuple[Value, ...]] = {}
        self.offtakes: dict[str, tuple[Value, ...]] = {}
        for id, node in network.nodes.items():
            inflow = self.arriving_m3s.pop(id, 0.0)
            if isinstance(node, Store):
                self._store(node, inflow, drafts.get(id))
            else:
                self._reach(node, inflow)
        # Water still on its way has left the system, or was sent upstream.
        self.left_m3s: Value = 0.0
        self.late_m3s: dict[str, Value] = {}
        for to, flow in self.arriving_m3s.items():
            if to is None or to not in network.nodes:
                self.left_m3s = self.left_m3s + flow
            else:
                self.late_m3s[to] = flow - self._top_up(to, flow)

    def energy_mwh(self, plant: str | None = None) -> Value:
        """Of one plant, or of all."""
        return self.plants[plant][1] if plant else sum(row[1] for row in self.plants.values())

    def _reach(self, reach: Reach, inflow: Value) -> None:
        arithmetic = self.arithmetic
        flow = arithmetic.max(inflow, 0.0)
        lacking = flow - inflow
        if reach.withdrawals:
            flow = flow - self._take(
                reach.withdrawals, arithmetic.share(flow, reach.demand_m3s[self.calendar])
            )
        rest = self._divert(reach, flow)
        for plant in reach.plants:  # one at most; conduits and pumps take what leaves it, bypass first
            drive = plant.drive(None, None, None, arithmetic)
            turbined = arithmetic.min(flow, plant.flow_m3s(UNLIMITED, drive, arithmetic))
            self._generate(plant, turbined, drive)
            discharged = arithmetic.min(turbined, rest)
            self._send(plant.to, discharged)
            rest = rest - discharged
        if reach.to and not reach.plants:  # a negative flow is a loss, which the water below has to bear
            rest, lacking = rest - lacking, 0.0
        self._send(reach.to, rest)
        self.reaches[reach.id] = (inflow, rest, lacking * self.hm3_per_m3s)

    def _store(self, store: Store, inflow: Value, draft: ReservoirDraft | None) -> None:
        arithmetic, month, hm3 = self.arithmetic, self.calendar, self.hm3_per_m3s
        lesser, greater = arithmetic.min, arithmetic.max
        start, floor, ceiling = self.known.volumes_hm3[store.id], store.floor_hm3, store.ceiling_hm3[month]
        # Volumes become the flow that would move them in a month, counted from the minimum technical level.
        at_hand = (start - floor) / hm3 + inflow
        empty = (store.empty_hm3 - floor) / hm3
        reserve, full = (store.reserve_hm3[month] - floor) / hm3, (ceiling - floor) / hm3
        demand, min_outflow = store.demand_m3s[month], store.min_outflow_m3s[month]
        evaporation_per_km2 = store.evaporation_mm[month] / 1000 / hm3
        targets = [self.known.targets_mw.get(plant.id) for plant in store.plants]

        def ending_at(guess_hm3: Value) -> tuple[Value, tuple[Value, ...]]:
            """Where the month ends, if head and losses are those of a month that ends at the guess."""
            mean = (start + guess_hm3) / 2
            level = arithmetic.at(store.level_m, mean) if store.level_m else None
            evaporation = arithmetic.at(store.area_km2, mean) * evaporation_per_km2 if store.area_km2 else 0.0
            seepage = store.seepage_m3s(level, mean, arithmetic) if store.seepage else 0.0
            water = greater(at_hand - (evaporation + seepage if store.seepage else evaporation), empty)
            served = least = 0.0
            if demand or min_outflow:
                served = arithmetic.share(water, demand + min_outflow)
                water, least = water - served * demand, served * min_outflow

            outflow = water - (guess_hm3 - floor) / hm3 if store.has_tailwater_curve else 0.0
            drives, wanted = [], []
            for plant, target in zip(store.plants, targets, strict=True):
                drives.append(drive := plant.drive(level, mean, outflow, arithmetic))
                wanted.append(plant.flow_m3s(target, drive, arithmetic) if target else 0.0)
            asked = self._outflow(store, wanted, least)
            release = greater(greater(lesser(asked, water - reserve), water - full), least)
            if draft:
                most = draft.most_m3s
                if most is None:
                    most = self._outflow(store, self._limits(store, drives), least)
                release = greater(release, lesser(most, water - (draft.down_to_hm3 - floor) / hm3))
            end = floor + (water - release) * hm3
            return end, (end, release, served, drives, wanted, evaporation, seepage)

        # From above: of several solutions, that is the one which spends the least water.
        highest = lesser(greater(start + inflow * hm3, store.empty_hm3), ceiling)
        within = (DRAFTED_TOLERANCE if draft else STORAGE_TOLERANCE) * max(store.top_hm3, 1.0)
        try:
            settled = settle(ending_at, highest, store.empty_hm3, ceiling, within, arithmetic)
        except NotSettledError as error:
            message = tr(
                "The balance of {id} does not converge in {month}. "
                "Check its survey and its other curves for a typing slip.",
                id=store.id,
                month=self.known.name,
            )
            raise InputError.at(store.source, message) from error
        end, release, served, drives, wanted, evaporation, seepage = settled
        deficit = greater(evaporation + seepage + empty - at_hand, 0.0)

        self._take(store.withdrawals, served)
        spare = release - served * min_outflow  # the minimum outflow stays in the river
        flows = self._turbined(store, release, spare, self._limits(store, drives), wanted)
        for plant, flow, drive in zip(store.plants, flows, drives, strict=True):
            self._generate(plant, flow, drive)
            self._send(plant.to, flow)
        rest = greater(release - total(flows), 0.0)
        if store.conduits or store.pumps:
            surplus = lesser(rest, spare - total(_split(store, flows)[0]))
            rest = rest - surplus + self._divert(store, surplus)
        self._send(store.to, rest)
        self.volumes_hm3[store.id] = end
        losses_hm3 = evaporation * hm3, seepage * hm3, deficit * hm3
        self.reservoirs[store.id] = (end, inflow, release, rest, *losses_hm3)

    def _limits(self, store: Store, drives: Sequence[Value]) -> list[Value]:
        return [
            p.flow_m3s(UNLIMITED, drive, self.arithmetic)
            for p, drive in zip(store.plants, drives, strict=True)
        ]

    def _outflow(self, store: Store, flows: Sequence[Value], least: Value) -> Value:
        """The release that gives the plants these flows. The river's `least` is added to what is diverted."""
        if not store.diverts_outflow:
            return total(flows)
        diverted, returned = _split(store, flows)
        return total(diverted) + self.arithmetic.max(total(returned), least)

    def _turbined(
        self, store: Store, release: Value, spare: Value, limits: list[Value], wanted: list[Value]
    ) -> list[Value]:
        """Each plant's flow. Together, those that divert take no more than `spare`."""
        flows = self._shared(release, limits, wanted)
        if not store.diverts_outflow:
            return flows
        taken = self.arithmetic.min(total(_split(store, flows)[0]), spare)
        groups = zip((taken, release - taken), _split(store, limits), _split(store, wanted), strict=True)
        diverted, returned = (iter(self._shared(*group)) for group in groups)
        return [next(diverted if plant.diverts else returned) for plant in store.plants]

    def _shared(self, release: Value, limits: list[Value], wanted: list[Value]) -> list[Value]:
        """Pass what the plants can: their targets first, in proportion, then in proportion to spare room."""
        arithmetic = self.arithmetic
        turbined = arithmetic.min(release, total(limits))
        if len(limits) < 2:
            return [turbined] * len(limits)
        asked = total(wanted)
        met, used = (
            arithmetic.share(turbined, asked),
            arithmetic.share(turbined - asked, total(limits) - asked),
        )
        return [met * want + used * (most - want) for want, most in zip(wanted, limits, strict=True)]

    def _generate(self, plant: Turbines, flow: Value, drive: Value) -> None:
        self.plants[plant.id] = (flow, plant.power_mw(flow, drive, self.arithmetic) * self.known.hours, drive)

    def _take(self, offtakes: Sequence[Offtake], share: Value) -> Value:
        """Give each the same share of what it asks for. Returns the total."""
        taken = 0.0
        for offtake in offtakes:
            flow = share * offtake.most_m3s[self.calendar]
            delivered = flow * offtake.delivered[self.calendar]
            self._send(offtake.to, delivered)
            self._send(None, flow - delivered)
            self.offtakes[offtake.id] = (flow,)
            taken = taken + flow
        return taken

    def _divert(self, node: Reach, flow: Value) -> Value:
        """What the conduits, and then the pumps, leave of `flow`."""
        arithmetic = self.arithmetic
        if node.conduits:
            arcs = sum(conduit.most_m3s[self.calendar] for conduit in node.conduits)
            flow = arithmetic.max(flow - self._take(node.conduits, arithmetic.share(flow, arcs)), 0.0)
        for pump in node.pumps:
            arc = pump.most_m3s[self.calendar]
            share = arithmetic.share(arithmetic.min(flow, self._room_m3s(pump.to)), arc)
            if draft := self.drafts.get(pump.to or ""):
                flat_out = arithmetic.share(arithmetic.min(flow, self._room_m3s(pump.to, draft)), arc)
                share = share + draft.pumping * arithmetic.max(flat_out - share, 0.0)
            flow = arithmetic.max(flow - self._take([pump], share), 0.0)
        return flow

    def _room_m3s(self, id: str | None, draft: ReservoirDraft | None = None) -> Value:
        """How much more a node can hold or use this month: for its targets, or for all that `draft` takes."""
        arithmetic, month, node = self.arithmetic, self.calendar, self.network.nodes.get(id or "")
        if isinstance(node, Store):
            volume: Value = self.volumes_hm3.get(node.id, self.known.volumes_hm3[node.id])
            room = (node.ceiling_hm3[month] - volume) / self.hm3_per_m3s
            if node.id not in self.volumes_hm3:  # its releases are still to come, and will make room
                level = arithmetic.at(node.level_m, volume) if node.level_m else None
                targets, least = self.known.targets_mw, node.min_outflow_m3s[month]
                wanted = [
                    p.flow_m3s(
                        UNLIMITED if draft else targets.get(p.id, 0.0),
                        p.drive(level, volume, 0.0, arithmetic),
                        arithmetic,
                    )
                    for p in node.plants
                ]
                outflow = (
                    draft.most_m3s
                    if draft and draft.most_m3s is not None
                    else self._outflow(node, wanted, least)
                )
                room = room + node.demand_m3s[month] + arithmetic.max(outflow, least)
        elif node and node.plants:
            (plant,) = node.plants
            room = node.demand_m3s[month] + plant.flow_m3s(
                UNLIMITED, plant.drive(None, None, None, arithmetic), arithmetic
            )
        else:
            return UNLIMITED
        return room - self.arriving_m3s.get(id, 0.0)

    def _top_up(self, id: str, flow: Value) -> Value:
        """A reservoir that is already balanced takes what fits. The rest arrives next month."""
        if (store := self.network.stores.get(id)) is None:
            return 0.0
        end, inflow, *others = self.reservoirs[id]
        room = (store.ceiling_hm3[self.calendar] - end) / self.hm3_per_m3s
        taken = self.arithmetic.min(flow, self.arithmetic.max(room, 0.0))
        self.volumes_hm3[id] = end = end + taken * self.hm3_per_m3s
        self.reservoirs[id] = (end, inflow + taken, *others)
        return taken

    def _send(self, to: str | None, flow: Value) -> None:
        earlier = self.arriving_m3s.get(to)
        self.arriving_m3s[to] = flow if earlier is None else earlier + flow


def _split(store: Store, values: Sequence[Value]) -> tuple[list[Value], list[Value]]:
    """The values of the plants that divert, and of those that do not."""
    pairs = list(zip(store.plants, values, strict=True))
    return [v for plant, v in pairs if plant.diverts], [v for plant, v in pairs if not plant.diverts]
