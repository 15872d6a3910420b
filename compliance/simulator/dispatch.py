"""Meeting a system target: which reservoirs give up storage, and how much.

One number, the depth, sets every draft. From 0 to 1 it lowers the topmost reservoirs from full to empty,
all at the same share of their useful volume; from 1 to 2, those next below; and so on. Where pumps
feed those reservoirs, a step comes before these, in which the pumps lift more and no storage is given up.
"""

from collections import defaultdict
from functools import reduce

from compliance.language import tr
from compliance.problems import InputError
from compliance.simulator.arithmetic import FLOATS, UNLIMITED, Arithmetic, NotSettledError, Value, settle
from compliance.simulator.balance import Conditions, Month, ReservoirDraft
from compliance.simulator.network import Network, Reach, Store

ENERGY_TOLERANCE = 1e-8  # of the target, or of 1 MWh: floats cannot hit a smaller one so closely
_DROP_HM3 = 1e-6  # an empty reservoir alone on its river still passes on what is pumped into it


class Dispatcher:
    def __init__(self, network: Network, arithmetic: Arithmetic) -> None:
        self.network, self.arithmetic = network, arithmetic
        self.turbines_m3s = {id: _turbines_m3s(node) for id, node in network.nodes.items()}
        useful_below = _useful_flows_m3s(network, self.turbines_m3s)
        self.helpers: list[tuple[Store, int, float | None]] = []  # with its tier; with no plant, its most
        pumped = {pump.to for node in network.nodes.values() for pump in node.pumps} & network.stores.keys()
        tiers: dict[str, int] = defaultdict(lambda: 1 if pumped else 0)
        for node in network.nodes.values():
            tier = tiers[node.id]
            if (
                isinstance(node, Store)
                and (node.useful_hm3 > 0 or node.id in pumped)
                and useful_below[node.id] > 0
            ):
                outlet = UNLIMITED if node.outlet_m3s is None else node.outlet_m3s
                relay = min(outlet + sum(c.most_m3s[0] for c in node.conduits), useful_below[node.id])
                self.helpers.append((node, tier, None if self.turbines_m3s[node.id] else relay))
                tier += 1
            for below in node.gravity_links():
                tiers[below] = max(tiers[below], tier)
        self.deepest = float(max((tier + 1 for _, tier, _ in self.helpers), default=0))
        self.depth: Value = 0.0  # last month's is the first guess

    def balance(self, known: Conditions, target_mwh: float) -> Month:
        arithmetic = self.arithmetic
        undrafted = Month(self.network, known, {}, arithmetic)
        short = undrafted.energy_mwh() < target_mwh * (1 - ENERGY_TOLERANCE)
        if not arithmetic.any(short):
            return undrafted
        relays = self._relays_m3s(undrafted)

        def drafted_to(depth: Value) -> tuple[Value, tuple[Value, Month]]:
            month = Month(self.network, known, self._drafts(depth, known.calendar, relays), arithmetic)
            deeper = depth + (target_mwh - month.energy_mwh()) / max(target_mwh, 1.0)
            return arithmetic.min(arithmetic.max(deeper, 0.0), self.deepest), (depth, month)

        try:
            first = arithmetic.where(short, self.depth, 0.0)
            self.depth, month = settle(drafted_to, first, 0.0, self.deepest, ENERGY_TOLERANCE, arithmetic)
        except NotSettledError as error:
            store = self.helpers[0][0]
            message = tr(
                "The releases for the system's target, from {id} down, do not converge in {month}. "
                "Give each plant a target of its own instead.",
                id=store.id,
                month=known.name,
            )
            raise InputError.at(store.source, message) from error
        return month

    def _drafts(self, depth: Value, calendar: int, relays: dict[str, Value]) -> dict[str, ReservoirDraft]:
        return {
            store.id: ReservoirDraft(
                self.arithmetic.max(
                    store.top_hm3 - (depth - tier) * store.useful_hm3, store.reserve_hm3[calendar]
                ),
                relays.get(store.id),
                self.arithmetic.min(depth, 1.0),
            )
            for store, tier, _ in self.helpers
        }

    def _relays_m3s(self, undrafted: Month) -> dict[str, Value]:
        """The most to release from each reservoir with no plant: more would pass full turbines by.

        Reservoirs that feed the same turbines share their room, in proportion to what each can give.
        """
        arithmetic, month = self.arithmetic, undrafted.calendar
        relays = {store.id: most_m3s for store, _, most_m3s in self.helpers if most_m3s is not None}
        if not relays:
            return relays
        above: dict[str, Value] = defaultdict(
            float
        )  # the water that those reservoirs hold for each node, in hm³
        offered: dict[str, Value] = {}  # the same, with the node's own
        for id, node in self.network.nodes.items():
            offered[id] = above[id]
            if isinstance(node, Store) and id in relays:
                offered[id] = above[id] + arithmetic.max(
                    undrafted.volumes_hm3[id] - node.reserve_hm3[month], _DROP_HM3
                )
            for to in set(node.gravity_links()):
                above[to] = above[to] + offered[id]
        spare: dict[str, Value] = defaultdict(float)  # how much more each node, or one below it, can use
        for id, node in reversed(list(self.network.nodes.items())):
            rooms = (spare[to] * arithmetic.share(offered[id], above[to]) for to in node.gravity_links())
            below = reduce(arithmetic.max, rooms, 0.0)
            taken = node.demand_m3s[month]
            if isinstance(node, Store):
                _, inflow, outflow, *_ = undrafted.reservoirs[id]
                if id in relays:
                    relays[id] = arithmetic.min(relays[id], outflow + below)
            else:
                inflow = undrafted.reaches[id][0]
                taken += 0 if node.plants else sum(o.most_m3s[month] for o in (*node.conduits, *node.pumps))
            left = inflow - taken
            spare[id] = arithmetic.max(self.turbines_m3s[id] - left, below + arithmetic.max(-left, 0.0))
        return relays


def _turbines_m3s(node: Reach) -> float:
    """The most that the node's plants can turn into energy, at the lowest head."""
    volume = node.floor_hm3 if isinstance(node, Store) else 0.0
    level = node.level_m.one(volume) if isinstance(node, Store) and node.level_m else None
    drives = [(plant, plant.drive(level, volume, 0.0, FLOATS)) for plant in node.plants]
    return float(sum(plant.flow_m3s(UNLIMITED, drive, FLOATS) for plant, drive in drives if plant.generates))


def _useful_flows_m3s(network: Network, turbines_m3s: dict[str, float]) -> dict[str, float]:
    """For each node, the largest flow that it or any plant below it can use."""
    flows: dict[str, float] = defaultdict(float)
    for node in reversed(list(network.nodes.values())):
        flows[node.id] = max([turbines_m3s[node.id], *(flows[below] for below in node.gravity_links())])
    return flows
