"""Each site's declared figures as the numbers that ENFICC needs, or the reasons why it cannot have them."""

from dataclasses import dataclass, replace

import numpy as np

from compliance.language import key_shown, listed, month_names, tr
from compliance.model import Asset, Plant, Pump, Reservoir, Submission, Withdrawal
from compliance.problems import InputError, Problem
from compliance.simulator.assets import declared
from compliance.simulator.network import ZEROS, Monthly
from compliance.studies.enficc.filed import demand_m3s
from compliance.studies.enficc.ihf import ihf_by_age_pct
from compliance.studies.enficc.layout import Site, SiteId

ROUNDING_HM3 = 0.015  # between figures that were each rounded to two decimals
_VOLUMES = ("min_technical_volume_hm3", "max_technical_volume_hm3", "useful_volume_hm3")


@dataclass(frozen=True)
class TurbineLimits:
    id: str
    to: SiteId | None
    most_m3s: float
    factor_mw_per_m3s: float


@dataclass(frozen=True)
class WaterDemand:
    to: SiteId | None
    flow_m3s: Monthly
    returned: Monthly  # as a share


@dataclass(frozen=True)
class Arc:
    to: SiteId | None
    most_m3s: float
    pumped: bool


@dataclass(frozen=True)
class StorageLimits:
    """The last three are counted from the minimum technical volume, `floor_hm3`."""

    floor_hm3: float = 0.0
    seepage_m3s: float = 0.0
    useful_hm3: float = 0.0
    reserve_hm3: Monthly = ZEROS  # the minimum guide curve
    ceiling_hm3: Monthly = ZEROS  # the maximum guide curve, or the foot of the flood space


@dataclass(frozen=True)
class BalanceNode:
    id: SiteId
    to: SiteId | None
    storage: StorageLimits | None
    plants: tuple[TurbineLimits, ...]
    demands: tuple[WaterDemand, ...]
    arcs: tuple[Arc, ...]

    @property
    def turbines_m3s(self) -> float:
        return sum(plant.most_m3s for plant in self.plants)

    @property
    def outlets(self) -> tuple[TurbineLimits | Arc, ...]:
        return (*self.plants, *self.arcs)

    @property
    def outlets_m3s(self) -> float:
        """Its full flow: all that it can release without spilling."""
        return sum(outlet.most_m3s for outlet in self.outlets)


def node_of(id: SiteId, site: Site, submission: Submission) -> BalanceNode:
    reader = _FigureReader(submission)
    node = BalanceNode(
        id,
        site.to,
        reader.storage(site.asset) if isinstance(site.asset, Reservoir) else None,
        tuple(reader.turbines(plant, to) for plant, to in site.plants),
        tuple(reader.demand(asset, to) for asset, to in site.offtakes if isinstance(asset, Withdrawal)),
        tuple(reader.arc(asset, to) for asset, to in site.offtakes if not isinstance(asset, Withdrawal)),
    )
    if reader.problems:
        raise InputError(reader.problems)
    return node


def lacking(asset: Asset, *keys: str) -> Problem:
    names = map(key_shown, keys)
    message = tr("To work out ENFICC, give {id} its {keys}.", id=asset.id, keys=tr(" or ").join(names))
    return Problem(asset.where(), message)


class _FigureReader:
    """Notes each missing figure and goes on with zero, so that one run names them all."""

    def __init__(self, submission: Submission) -> None:
        self.submission = submission
        self.problems: list[Problem] = []

    def _needed(self, value: float | None, asset: Asset, *keys: str) -> float:
        if value is None:
            self.problems.append(lacking(asset, *keys))
        return value or 0.0

    def turbines(self, plant: Plant, to: SiteId | None) -> TurbineLimits:
        if (capacity_mw := declared(plant, "net_capacity_mw")) == 0 or _only_passes_water_on(plant):
            return TurbineLimits(plant.id, to, 0.0, 0.0)
        if (arc_m3s := declared(plant, "generation_arc_m3s")) is None:
            arc_m3s = sum(plant.penstock_flows_m3s or [np.inf])
        factor = plant.conversion_factor_mw_per_m3s
        if not plant.centrally_dispatched and factor is None and arc_m3s < np.inf:
            return TurbineLimits(plant.id, to, arc_m3s, 0.0)  # only its water matters, to the plants below
        capacity_mw = self._needed(capacity_mw, plant, "declared.net_capacity_mw")
        factor = self._needed(factor, plant, "conversion_factor_mw_per_m3s")
        available_m3s = capacity_mw * max(1 - self._ihf_pct(plant) / 100, 0.0) / (factor or 1.0)
        return TurbineLimits(plant.id, to, min(arc_m3s, available_m3s), factor)

    def _ihf_pct(self, plant: Plant) -> float:
        """The declared IHF, else that of §3.4.1. A plant that is not centrally dispatched needs none."""
        if (out_pct := declared(plant, "ihf_pct", 100)) is None:
            out_pct = ihf_by_age_pct(plant, self.submission.declared_on)
        if out_pct is None and not plant.centrally_dispatched:
            return 0.0
        hours = tr("availability.operating_h, forced_outage_h and derated_h")
        return self._needed(out_pct, plant, "declared.ihf_pct", hours)

    def demand(self, withdrawal: Withdrawal, to: SiteId | None) -> WaterDemand:
        if (flow_m3s := demand_m3s(withdrawal)) is None:
            self.problems.append(lacking(withdrawal, "declared.demand_m3s"))
        returned_pct = declared(withdrawal, "return_factor_pct", 100) or ZEROS
        return WaterDemand(to, flow_m3s or ZEROS, tuple(percent / 100 for percent in returned_pct))

    def arc(self, asset: Asset, to: SiteId | None) -> Arc:
        if isinstance(asset, Pump):
            key, evidence = "pumping_arc_m3s", sum(asset.nameplate_flows_m3s or ()) or None
        else:
            key, evidence = "discharge_arc_m3s", dict(asset)["design_flow_m3s"]
        stated = declared(asset, key)
        most_m3s = self._needed(evidence if stated is None else stated, asset, f"declared.{key}")
        return Arc(to, most_m3s, isinstance(asset, Pump))

    def storage(self, reservoir: Reservoir) -> StorageLimits:
        """An aggregate keeps its members' curves, flood space and seepage, where its own ask for less."""
        members = [self.submission.get(Reservoir, id) for id in reservoir.aggregate_of]
        floor, top = _range_hm3(reservoir)
        whole = floor is not None and top is not None
        parts = [self.storage(member) for member in members if not whole or self._has_curves(member)]
        if members and not whole:
            floor = sum(part.floor_hm3 for part in parts) if floor is None else floor
            top = floor + sum(part.useful_hm3 for part in parts) if top is None else top
        if floor is None or top is None:
            for key, value in zip(_VOLUMES, (floor, top), strict=False):
                self._needed(value, reservoir, f"declared.{key}")
            return StorageLimits()
        if floor > top:
            message = tr(
                "The minimum technical volume of {id} is above its maximum. Correct them.", id=reservoir.id
            )
            raise InputError.at(reservoir.where_declared(_VOLUMES[0]), message)
        low, high, flood = (
            np.array(declared(reservoir, f"{key}_hm3") or (absent,) * 12)
            for key, absent in (("min_guide_curve", floor), ("max_guide_curve", top), ("flood_volume", 0.0))
        )
        reserve = np.maximum(low - floor, sum(np.array(part.reserve_hm3) for part in parts))
        free = np.maximum(flood, sum(part.useful_hm3 - np.array(part.ceiling_hm3) for part in parts))
        ceiling = np.maximum(np.minimum(high, top - free) - floor, 0.0)
        self._require_room(reservoir, reserve > ceiling + ROUNDING_HM3)
        storage = StorageLimits(floor, self._seepage_m3s(reservoir), top - floor)
        reserve = np.minimum(reserve, ceiling)
        return replace(storage, reserve_hm3=tuple(reserve.tolist()), ceiling_hm3=tuple(ceiling.tolist()))

    def _require_room(self, reservoir: Reservoir, crossed: np.ndarray) -> None:
        if crossed.any():
            message = tr(
                "In {months} the minimum guide curve of {id} is above its maximum guide curve, its flood "
                "space or its maximum technical volume. Correct them.",
                months=listed(np.array(month_names())[crossed], 12),
                id=reservoir.id,
            )
            self.problems.append(Problem(reservoir.where_declared("min_guide_curve_hm3"), message))

    def _has_curves(self, reservoir: Reservoir) -> bool:
        own = reservoir.declared
        members = (self.submission.get(Reservoir, id) for id in reservoir.aggregate_of)
        curves = own.min_guide_curve_hm3 or own.max_guide_curve_hm3 or any(own.flood_volume_hm3 or ())
        return bool(curves) or any(map(self._has_curves, members))

    def _seepage_m3s(self, reservoir: Reservoir) -> float:
        members = (self.submission.get(Reservoir, id) for id in reservoir.aggregate_of)
        return float(max(declared(reservoir, "seepage_m3s") or 0.0, sum(map(self._seepage_m3s, members))))


def _only_passes_water_on(plant: Plant) -> bool:
    """Its own ENFICC needs no balance, and all that reaches it leaves by one way."""
    one_way = not plant.draws_from and plant.spills_to in (None, plant.discharges_to)
    return one_way and not plant.centrally_dispatched


def _range_hm3(reservoir: Reservoir) -> tuple[float | None, float | None]:
    """The technical volumes as declared. The useful volume stands in for one that is missing."""
    floor, top, useful = (declared(reservoir, key) for key in _VOLUMES)
    if floor is None and not reservoir.regulation_over_one_day:
        floor = 0.0
    if floor is None and None not in (top, useful):
        floor = max(top - useful, 0.0)
    if top is None and None not in (floor, useful):
        top = floor + useful
    return floor, top
