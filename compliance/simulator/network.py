"""A cascade as the balance sees it: numbers and links, with nothing left to look up or to doubt."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

from compliance.hydraulics.power import net_head_m
from compliance.model.reservoir import Seepage
from compliance.simulator.arithmetic import TINY, Arithmetic, Lookup, Value

Monthly = tuple[float, ...]  # from January
ZEROS: Monthly = (0.0,) * 12
AnyId = TypeVar("AnyId")


@dataclass(frozen=True, eq=False)
class Turbines:
    """A plant. Its MW are gain × Q × (drive − loss × Q²).

    Where the levels are known the drive is the gross head. Otherwise it is the conversion factor.
    """

    id: str
    source: str  # its place in the submission
    to: str | None
    arc_m3s: float
    capacity_mw: float
    gain: Value = 1.0
    loss_s2_per_m5: float = 0.0
    tailwater_m: float | Lookup | None = None  # against outflow
    factor_mw_per_m3s: float | Lookup = 0.0  # against volume
    diverts: bool = False  # its water misses the river below the dam, so it is no part of the minimum outflow

    @property
    def has_fixed_factor(self) -> bool:
        return self.tailwater_m is None and not isinstance(self.factor_mw_per_m3s, Lookup)

    @property
    def generates(self) -> bool:
        return self.tailwater_m is not None or bool(self.factor_mw_per_m3s)

    def drive(self, level_m: Value, volume_hm3: Value, outflow_m3s: Value, arithmetic: Arithmetic) -> Value:
        tailwater, factor = self.tailwater_m, self.factor_mw_per_m3s
        if tailwater is None:
            return arithmetic.at(factor, volume_hm3) if isinstance(factor, Lookup) else factor
        return level_m - (
            arithmetic.at(tailwater, outflow_m3s) if isinstance(tailwater, Lookup) else tailwater
        )

    def power_mw(self, flow_m3s: Value, drive: Value, arithmetic: Arithmetic) -> Value:
        return self.gain * flow_m3s * arithmetic.max(net_head_m(drive, flow_m3s, self.loss_s2_per_m5), 0.0)

    def flow_m3s(self, power_mw: Value, drive: Value, arithmetic: Arithmetic) -> Value:
        """The least flow that gives this power, or as much of it as the plant can give.

        With no head loss it is Q₀ = P ÷ (gain × drive). With a loss k, P = gain × Q × (drive − k × Q²) is a
        cubic in Q, whose smallest positive root is

            Q = 2 × Qp × sin(asin(1.5 × Q₀ ÷ Qp) ÷ 3)        Qp = √(drive ÷ (3 × k))

        P is in MW, k in s²/m⁵ and the flows in m³/s. Power peaks at Qp, where a third of the head is lost.
        """
        flow = arithmetic.min(power_mw, self.capacity_mw) / self.gain / arithmetic.max(drive, TINY)
        if self.loss_s2_per_m5 > TINY:
            peak = (arithmetic.max(drive, TINY) / (3 * self.loss_s2_per_m5)) ** 0.5
            flow = 2 * peak * arithmetic.sin(arithmetic.asin(arithmetic.min(1.5 * flow / peak, 1.0)) / 3)
        return arithmetic.min(flow, self.arc_m3s)


@dataclass(frozen=True, eq=False)
class Offtake:
    """A withdrawal, a conduit or a pump."""

    id: str
    to: str | None
    most_m3s: Monthly  # the demand, or the arc
    delivered: Monthly = (1.0,) * 12  # the share that reaches `to`


@dataclass(frozen=True, eq=False, kw_only=True)
class Reach:
    """A place that holds no water: a river, a minor series, a run-of-river plant or a tailrace."""

    id: str
    source: str
    to: str | None  # where the water goes that nothing takes
    plants: tuple[Turbines, ...] = ()
    withdrawals: tuple[Offtake, ...] = ()
    conduits: tuple[Offtake, ...] = ()
    pumps: tuple[Offtake, ...] = ()

    @cached_property
    def demand_m3s(self) -> Monthly:
        return tuple(sum((w.most_m3s[month] for w in self.withdrawals), 0.0) for month in range(12))

    def gravity_links(self) -> Iterator[str]:
        return filter(None, (self.to, *(p.to for p in self.plants), *(c.to for c in self.conduits)))

    def lifted_links(self) -> Iterator[str]:
        """These may point upstream."""
        return filter(None, (offtake.to for offtake in (*self.pumps, *self.withdrawals)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Store(Reach):
    """A reservoir. Volumes are on the survey's datum, or on the declared volumes' where there is none."""

    empty_hm3: float
    floor_hm3: float  # at the minimum technical level
    top_hm3: float
    barred_hm3: float = 0.0  # what a restriction has taken off the top
    min_guide_hm3: Monthly | None = None
    kept_free_hm3: Monthly = ZEROS  # below the top, by the maximum guide curve or the flood volume
    level_m: Lookup | None = None
    area_km2: Lookup | None = None
    evaporation_mm: Monthly = ZEROS
    seepage: Seepage | Lookup | None = None
    min_outflow_m3s: Monthly = ZEROS
    outlet_m3s: float | None = None

    @property
    def useful_hm3(self) -> float:
        return self.top_hm3 - self.floor_hm3

    @cached_property
    def ceiling_hm3(self) -> Monthly:
        return tuple(max(self.top_hm3 - free, self.floor_hm3) for free in self.kept_free_hm3)

    @cached_property
    def reserve_hm3(self) -> Monthly:
        """What energy targets may not draw on."""
        guide = self.min_guide_hm3 or ZEROS
        return tuple(
            min(max(low, self.floor_hm3), high) for low, high in zip(guide, self.ceiling_hm3, strict=True)
        )

    @cached_property
    def has_tailwater_curve(self) -> bool:
        return any(isinstance(plant.tailwater_m, Lookup) for plant in self.plants)

    @cached_property
    def diverts_outflow(self) -> bool:
        """Whether the minimum outflow has to be kept from some of its turbines."""
        return any(self.min_outflow_m3s) and any(plant.diverts for plant in self.plants)

    def level_at(self, volumes_hm3: Value) -> Value:
        """None without a survey."""
        return self.level_m.many(volumes_hm3) if self.level_m else None

    def seepage_m3s(self, level_m: Value, volume_hm3: Value, arithmetic: Arithmetic) -> Value:
        law = self.seepage
        if law is None or isinstance(law, Lookup):
            return arithmetic.at(law, volume_hm3) if law else 0.0
        return law.coefficient * arithmetic.max(level_m - law.datum_level_m, 0.0) ** law.exponent


@dataclass(frozen=True, eq=False)
class Network:
    nodes: Mapping[str, Reach]  # from upstream to downstream
    notes: tuple[str, ...] = ()  # what was assumed
    left_out: Mapping[str, str] = field(default_factory=dict)  # an asset's id, to the reason

    @cached_property
    def stores(self) -> dict[str, Store]:
        return {id: node for id, node in self.nodes.items() if isinstance(node, Store)}

    @cached_property
    def plants(self) -> dict[str, Turbines]:
        return {plant.id: plant for node in self.nodes.values() for plant in node.plants}

    @cached_property
    def homes(self) -> dict[str, Reach]:
        """The node that each plant and each withdrawal takes its water from."""
        nodes = self.nodes.values()
        return {p.id: n for n in nodes for p in n.plants} | {w.id: n for n in nodes for w in n.withdrawals}

    def replacing(self, node: Reach) -> "Network":
        return replace(self, nodes={**self.nodes, node.id: node})

    @cached_property
    def below(self) -> dict[str, set[str]]:
        """Each node, to those that it can send water to."""
        nodes = self.nodes
        return {id: {*n.gravity_links(), *n.lifted_links()} & nodes.keys() for id, n in nodes.items()}

    def feeding(self, id: str) -> set[str]:
        """The node, and those whose water can reach it."""
        above: dict[str, list[str]] = defaultdict(list)
        for source, targets in self.below.items():
            for target in targets:
                above[target].append(source)
        return reachable([id], above)

    @cached_property
    def _depends(self) -> dict[str, list[str]]:
        """Each node, to those that feed it and to those whose room decides how much its pumps take."""
        depends: dict[str, list[str]] = defaultdict(list)
        for node in self.nodes.values():
            depends[node.id] += [pump.to for pump in node.pumps if pump.to]
            for target in (*node.gravity_links(), *node.lifted_links()):
                depends[target].append(node.id)
        return depends

    def upstream_of(self, *ids: str) -> "Network":
        """The part that decides what happens at these nodes."""
        kept = reachable(ids, self._depends)
        return replace(self, nodes={id: node for id, node in self.nodes.items() if id in kept})

    def has_feedback(self, id: str) -> bool:
        """Whether what this node does can change what reaches it."""
        return id in reachable(self._depends[id], self._depends)


def reachable(starts: Iterable[AnyId], links: Mapping[AnyId, Iterable[AnyId]]) -> set[AnyId]:
    """`starts`, and every id that the links lead to from them."""
    found = set(starts)
    frontier = list(found)
    while frontier:
        fresh = set(links.get(frontier.pop(), ())) - found
        found |= fresh
        frontier += fresh
    return found
