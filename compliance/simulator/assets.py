"""Each asset's declared figures as the numbers that the balance needs, or the reason why it cannot run."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from compliance.core.notes import Notes
from compliance.engine.tolerances import Tolerance, standard_tolerances
from compliance.hydraulics.power import power_mw
from compliance.language import key_shown, tr
from compliance.model import Asset, Conduit, Plant, Pump, Reservoir, Table, Withdrawal
from compliance.problems import InputError
from compliance.simulator.arithmetic import UNLIMITED, Lookup
from compliance.simulator.network import ZEROS, Monthly, Offtake, Reach, Store, Turbines

LARGEST = 1e12  # as for evidence


def is_future(plant: Plant) -> bool:
    """Whether an imported SDDP case marks it as not yet built."""
    return str((plant.sddp or {}).get("future")).casefold() in ("1", "1.0", "true")


def declared(asset: Asset, key: str, most: float = LARGEST, signed: bool = False) -> Any:
    """A declared figure, or twelve, that can be run with. None if it is absent."""
    value = getattr(asset.declared, key)  # type: ignore[attr-defined]
    least = -most if signed or key.endswith("level_m") else 0
    for figure in () if value is None else value if isinstance(value, tuple) else (value,):
        if not least <= figure <= most:
            message = tr(
                "{id} cannot run with {key} = {value}. Correct it.", id=asset.id, key=key, value=figure
            )
            raise InputError.at(asset.where_declared(key), message)
    return value


def lacking(asset: Asset, *keys: str) -> InputError:
    either = tr(" or ").join(map(named, keys))
    return InputError.at(asset.where(), tr("To simulate {id}, give {keys}.", id=asset.id, keys=either))


def named(keys: str) -> str:
    """A key, or several joined by " + ", by their labels where the submission is a workbook."""
    return " + ".join(map(key_shown, keys.split(" + ")))


def outside_survey(id: str, key: str, level: Lookup, place: str) -> InputError:
    message = tr(
        "{key} of {id} lies outside its survey, which runs from {low} to {high} m. "
        "Correct it, or extend the survey.",
        key=key,
        id=id,
        low=level.y[0],
        high=level.y[-1],
    )
    return InputError.at(place, message)


def _first(*candidates: float | None) -> float | None:
    return next((value for value in candidates if value is not None), None)


def _lookup(table: Table | None, x: str, y: str) -> Lookup | None:
    return Lookup(table.frame[x], table.frame[y]) if table else None


def _total(flows: Iterable[float] | None) -> float | None:
    return sum(flows) if flows else None


def store_of(reservoir: Reservoir, notes: Notes, rounding: Tolerance | None = None) -> Store:
    """A reservoir without its links. Declared volumes may overshoot the survey's end by `rounding`."""
    rounding = rounding or standard_tolerances().volume
    level = _lookup(reservoir.bathymetry, "volume_hm3", "level_m")
    base, floor, top = _surveyed_range(reservoir, level, rounding) if level else _declared_range(reservoir)
    if floor > top:
        message = tr(
            "The minimum technical level or volume of {id} is above its maximum. Correct them.",
            id=reservoir.id,
        )
        raise InputError.at(reservoir.where("declared"), message)
    low, high = (declared(reservoir, f"{end}_guide_curve_hm3") for end in ("min", "max"))
    flood = declared(reservoir, "flood_volume_hm3") or ZEROS
    above_guide = [top - base - volume for volume in high] if high else ZEROS
    barred = _above_restriction_hm3(reservoir, level, floor, top, notes)
    area = _area(reservoir, level) if any(reservoir.evaporation_mm or ()) else None
    if any(reservoir.evaporation_mm or ()) and not area:
        notes.add(tr("With no survey or area curve, evaporation is left out"), reservoir.id)
    return Store(
        id=reservoir.id,
        source=reservoir.where(),
        to=None,
        empty_hm3=level.x[0] if level else 0.0,
        floor_hm3=floor,
        top_hm3=top - barred,
        barred_hm3=barred,
        min_guide_hm3=tuple(base + volume for volume in low) if low else None,
        kept_free_hm3=tuple(max(max(pair) - barred, 0.0) for pair in zip(flood, above_guide, strict=True)),
        level_m=level,
        area_km2=area,
        evaporation_mm=reservoir.evaporation_mm or ZEROS,
        seepage=_seepage(reservoir, level, notes),
        min_outflow_m3s=reservoir.min_outflow_m3s or ZEROS,
        outlet_m3s=reservoir.outlet_capacity_m3s,
    )


def _declared_range(reservoir: Reservoir) -> tuple[float, float, float]:
    floor, top, useful = (
        declared(reservoir, f"{key}_volume_hm3") for key in ("min_technical", "max_technical", "useful")
    )
    if floor is None:
        derived = reservoir.regulation_over_one_day and top is not None and useful is not None
        floor = max(top - useful, 0.0) if derived else 0.0
    if top is None and useful is None:
        raise lacking(reservoir, "bathymetry", "declared.max_technical_volume_hm3")
    return 0.0, floor, floor + useful if top is None else top


def _surveyed_range(reservoir: Reservoir, level: Lookup, rounding: Tolerance) -> tuple[float, float, float]:
    """The volumes at the minimum physical, minimum technical and maximum levels. Levels come first."""
    volume = Lookup(level.y, level.x)

    def at_level(key: str) -> float | None:
        if (level_m := declared(reservoir, key)) is not None and not level.y[0] <= level_m <= level.y[-1]:
            raise outside_survey(reservoir.id, key, level, reservoir.where_declared(key))
        return None if level_m is None else volume.one(level_m)

    def above(base: float, key: str) -> float | None:
        if (hm3 := declared(reservoir, key)) is None:
            return None
        if rounding.falls_short(base + hm3, level.x[0]) or rounding.exceeds(base + hm3, level.x[-1]):
            raise outside_survey(reservoir.id, key, level, reservoir.where_declared(key))
        return float(min(max(base + hm3, level.x[0]), level.x[-1]))

    floor, top = at_level("min_technical_level_m"), at_level("max_physical_level_m")
    lowest_m, base = declared(reservoir, "min_physical_level_m"), declared(reservoir, "dead_volume_hm3")
    if lowest_m is not None and level.y[0] <= lowest_m <= level.y[-1]:
        base = volume.one(lowest_m)
    for end, key in ((floor, "min_technical_volume_hm3"), (top, "max_technical_volume_hm3")):
        if base is None and end is not None and (hm3 := declared(reservoir, key)) is not None:
            base = end - hm3
    if base is None and (reservoir.declared.min_guide_curve_hm3 or reservoir.declared.max_guide_curve_hm3):
        raise lacking(reservoir, "declared.min_physical_level_m", "declared.dead_volume_hm3")
    if floor is None:  # with no regulation over a day, there is no minimum technical level
        floor = _first(above(base or 0.0, "min_technical_volume_hm3"), base)
    if top is None:
        top = above(base or 0.0, "max_technical_volume_hm3")
    if top is None and reservoir.restriction and reservoir.restriction.level_m <= level.y[-1]:
        top = volume.one(reservoir.restriction.level_m)
    if floor is None:
        raise lacking(reservoir, f"declared.{_floor_key(reservoir)}")
    if top is None:
        raise lacking(reservoir, "declared.max_physical_level_m")
    return base or 0.0, max(floor, level.x[0]), top


def _floor_key(reservoir: Reservoir) -> str:
    """A daily pond may leave out its minimum technical level, which is then its minimum physical level."""
    given = reservoir.regulation_over_one_day or reservoir.declared.min_technical_level_m is not None
    return "min_technical_level_m" if given else "min_physical_level_m"


def _declared_levels(reservoir: Reservoir, floor_hm3: float, top_hm3: float) -> Lookup | None:
    """For want of a survey, a straight line between the declared levels."""
    ends = [declared(reservoir, key) for key in (_floor_key(reservoir), "max_physical_level_m")]
    return None if None in ends else Lookup([floor_hm3, top_hm3], ends)


def _above_restriction_hm3(
    reservoir: Reservoir, level: Lookup | None, floor: float, top: float, notes: Notes
) -> float:
    """How much of the declared range lies above a restriction."""
    if (restriction := reservoir.restriction) is None:
        return 0.0
    if (curve := level or _declared_levels(reservoir, floor, top)) is None:
        notes.add(tr("With no survey or declared levels, the restriction is left out"), reservoir.id)
        return 0.0
    if restriction.level_m < curve.one(floor) - 1e-6:
        message = tr(
            "The restriction of {id} lies under its minimum technical level. Correct either.", id=reservoir.id
        )
        raise InputError.at(restriction.where("level_m"), message)
    return top - min(max(Lookup(curve.y, curve.x).one(restriction.level_m), floor), top)


def _area(reservoir: Reservoir, level: Lookup | None) -> Lookup | None:
    if reservoir.bathymetry and "area_km2" in reservoir.bathymetry.frame:
        given = reservoir.bathymetry.frame.dropna(subset="area_km2")
        if len(given) == len(reservoir.bathymetry.frame):
            return Lookup(given["volume_hm3"], given["area_km2"])
    if reservoir.area_curve or not level:
        return _lookup(reservoir.area_curve, "volume_hm3", "area_km2")
    return Lookup(level.x, np.gradient(level.x, level.y))  # hm³ a metre are km²


def _seepage(reservoir: Reservoir, level: Lookup | None, notes: Notes) -> Any:
    if (law := reservoir.seepage) is None:
        return _lookup(reservoir.seepage_curve, "volume_hm3", "flow_m3s")
    if not level:
        notes.add(tr("With no survey, the seepage formula is left out"), reservoir.id)
        return None
    if law.exponent * math.log10(max(level.y[-1] - law.datum_level_m, 1.0)) > 30:
        message = tr(
            "{id} cannot run with {key} = {value}. Correct it.",
            id=reservoir.id,
            key="exponent",
            value=law.exponent,
        )
        raise InputError.at(law.where("exponent"), message)
    return law


def volume_at(reservoir: Reservoir, store: Store, level_m: float, month: str, place: str) -> float:
    """The volume to start `month` with. Without a survey, in a straight line between the declared levels."""
    curve = store.level_m or _declared_levels(reservoir, store.floor_hm3, store.top_hm3 + store.barred_hm3)
    if curve is None:
        message = tr("A starting level for {id} needs its survey, or its declared levels.", id=reservoir.id)
        raise InputError.at(place, message)
    low, high = curve.one(store.floor_hm3), curve.one(store.top_hm3)
    if not store.level_m and not store.useful_hm3:
        low, high = curve.y
    if not low - 1e-6 <= level_m <= high + 1e-6:
        message = tr(
            "{id} cannot start {month} at {level} m. Give a level in its operating range, {low} to {high} m.",
            id=reservoir.id,
            month=month,
            level=level_m,
            low=low,
            high=high,
        )
        raise InputError.at(place, message)
    return min(max(Lookup(curve.y, curve.x).one(level_m), store.floor_hm3), store.top_hm3)


def turbines_of(
    plant: Plant, store: Store | None, to: str | None, has_target: bool, notes: Notes
) -> Turbines:
    capacity = declared(plant, "net_capacity_mw")
    arc = _first(declared(plant, "generation_arc_m3s"), _total(plant.penstock_flows_m3s))
    limits = UNLIMITED if arc is None else arc, UNLIMITED if capacity is None else capacity
    tailwater = _lookup(plant.tailwater_curve, "flow_m3s", "level_m") or plant.tailwater_level_m
    if store and store.level_m and plant.efficiency and tailwater is not None and capacity != 0:
        place = plant.where("tailwater_curve" if plant.tailwater_curve else "tailwater_level_m")
        gain = power_mw(1.0, 1.0, plant.efficiency)
        return Turbines(plant.id, place, to, *limits, gain, plant.head_loss_s2_per_m5 or 0.0, tailwater)
    curve = _lookup(plant.conversion_factor_curve, "volume_hm3", "factor_mw_per_m3s") if store else None
    factor = curve or plant.conversion_factor_mw_per_m3s
    if factor and capacity != 0:
        return Turbines(plant.id, plant.where(), to, *limits, factor_mw_per_m3s=factor)
    # Planning models list dams, canals and pumps as plants. Water passes through them.
    if capacity != 0:
        if has_target and (plant.energy_target_mwh or not plant.owner):
            raise unrated(plant, store)
        notes.add(tr("With no conversion factor, water passes and gives no energy"), plant.id)
    return Turbines(plant.id, plant.where(), to, limits[0], UNLIMITED)


def unrated(plant: Plant, home: Reach | None) -> InputError:
    by_head = ["efficiency + tailwater_level_m"] if isinstance(home, Store) and home.level_m else []
    return lacking(plant, "conversion_factor_mw_per_m3s", *by_head)


def net_demand_m3s(withdrawal: Withdrawal, plants: Iterable[Plant]) -> Monthly:
    """SDDP's withdrawals are net of returns, so theirs may be negative.

    Release 0.1 marked an imported one only by `rieg` in the block of its plant.
    """
    beside = (plant for plant in plants if withdrawal.from_ in (plant.id, plant.draws_from))
    signed = bool(withdrawal.sddp) or any("rieg" in (plant.sddp or {}) for plant in beside)
    demand: Monthly | None = declared(withdrawal, "demand_m3s", signed=signed)
    if demand is None:
        raise lacking(withdrawal, "declared.demand_m3s")
    return demand


def offtake_of(asset: Withdrawal | Conduit | Pump, to: str | None, plants: Iterable[Plant]) -> Offtake:
    if isinstance(asset, Withdrawal):
        demand = tuple(max(flow, 0.0) for flow in net_demand_m3s(asset, plants))
        returned = declared(asset, "return_factor_pct", 100) or ZEROS
        return Offtake(asset.id, to, demand, tuple(percent / 100 for percent in returned))
    if isinstance(asset, Conduit):
        key, evidence = "discharge_arc_m3s", asset.design_flow_m3s
    else:
        key, evidence = "pumping_arc_m3s", _total(asset.nameplate_flows_m3s)
    if (arc := _first(declared(asset, key), evidence)) is None:
        raise lacking(asset, f"declared.{key}")
    return Offtake(asset.id, to, (arc,) * 12)
