"""The conversion factor, which multiplies ENFICC, against every other figure that implies one."""

from dataclasses import dataclass

from compliance import Case, Outcome, Plant, Reservoir, rule, tr
from compliance.kit import Unless, listed, power_mw, quantity

from ._levels import lowest_levels_after_m

MW_PER_M3S_IN_A_GWH_PER_HM3 = 3.6


@dataclass(frozen=True)
class _Implied:
    """A factor that other figures give, and how far above it the median factor may honestly be."""

    source: str
    mw_per_m3s: float
    margin: str = "factor_margin_pct"  # the parameter's name


@rule(
    "factor_agrees",
    on=Plant,
    checks="conversion_factor_mw_per_m3s",
    reading="The median conversion factor may be up to {factor_margin_pct} % above the factor implied by "
    "the units, the head or the cascade's factor, and up to {curve_margin_pct} % above the top of its own "
    "curve. We compare it with the capacity over the arc only where the units give no factor. The margin is "
    "then {arc_margin_pct} %, since penstocks may be oversized.",
    unless=Unless("It gives no conversion factor.", lambda plant, _: not plant.conversion_factor_mw_per_m3s),
)
def factor_agrees(plant: Plant, case: Case) -> Outcome:
    """The factor is not above what the units, the arc, its curve, the head or the cascade's factor give."""
    factor, reservoir = case.declared(), case.submission.find(Reservoir, plant.draws_from)
    found = [_by_units(plant) or _by_arc(plant), _by_curve(plant, reservoir)]
    if reservoir:
        found += [_by_head(plant, reservoir, case), _by_cascade(plant, reservoir, case)]
    implied = [each for each in found if each]
    if not implied:
        case.not_applicable(tr("No other figure implies a conversion factor."))
    for each in implied:
        case.step(tr("Factor by {source}", source=each.source), each.mw_per_m3s, case.unit)
    lower = [
        each for each in implied if factor > each.mw_per_m3s * (1 + case.parameters[each.margin] / 100) + 1e-9
    ]
    if not lower:
        return case.passes(tr("It agrees with {sources}.", sources=listed(each.source for each in implied)))
    others = (tr("{factor:4} by {source}", factor=each.mw_per_m3s, source=each.source) for each in lower)
    return case.warns(
        tr(
            "It is {factor}, but the agent's own figures give less: {others}.",
            factor=quantity(factor, case.unit),
            others=listed(others),
        ),
        tr("Check the factor, its test and those figures. ENFICC rises with the factor."),
        computed=min(each.mw_per_m3s for each in lower),
    )


def _by_units(plant: Plant) -> _Implied | None:
    """Σ capacity (MW) ÷ Σ nameplate flow (m³/s), over the units that give both."""
    rated = [
        (u.net_capacity_mw, u.nameplate_flow_m3s)
        for u in plant.units
        if u.net_capacity_mw and u.nameplate_flow_m3s
    ]
    if not rated:
        return None
    capacity_mw, flow_m3s = map(sum, zip(*rated, strict=True))
    return _Implied(tr("the units"), capacity_mw / flow_m3s)


def _by_arc(plant: Plant) -> _Implied | None:
    """Net effective capacity (MW) ÷ generation arc (m³/s): Annex 7's equation, turned round."""
    arc_m3s = max(plant.declared.generation_arc_m3s or 0, sum(plant.penstock_flows_m3s or ()))
    capacity_mw = plant.declared.net_capacity_mw or 0
    if arc_m3s <= 0 or capacity_mw <= 0:
        return None
    return _Implied(tr("the capacity over the arc"), capacity_mw / arc_m3s, "arc_margin_pct")


def _by_curve(plant: Plant, reservoir: Reservoir | None) -> _Implied | None:
    """The curve's highest factor, up to the first point at which the reservoir is full."""
    if plant.conversion_factor_curve is None:
        return None
    points = plant.conversion_factor_curve.frame
    if (
        reservoir
        and reservoir.declared.max_technical_volume_hm3
        and reservoir.declared.dead_volume_hm3 is not None
    ):
        full_hm3 = reservoir.declared.dead_volume_hm3 + reservoir.declared.max_technical_volume_hm3
        points = points.head(int((points["volume_hm3"] < full_hm3).sum()) + 1)
    return _Implied(tr("its own curve"), float(points["factor_mw_per_m3s"].max()), "curve_margin_pct")


def _by_head(plant: Plant, reservoir: Reservoir, case: Case) -> _Implied | None:
    """The power of 1 m³/s that falls from the full reservoir to the tailwater, or to the next level below.

        FC = g · η · (z − zₜ) ÷ 1000

    FC is in MW/(m³/s), g in m/s², and the maximum physical level z and the tailwater zₜ in m. η is the
    efficiency. It is the equation of hydraulic power, with no head loss.
    """
    top_m = reservoir.declared.max_physical_level_m
    tail_m = plant.tailwater_level_m
    if tail_m is None:
        tail_m = max(lowest_levels_after_m(plant, case).values(), default=None)
    if top_m is None or tail_m is None or tail_m >= top_m:  # other rules speak of water that runs uphill
        return None
    efficiency = plant.efficiency or case.parameters["most_efficiency"]
    return _Implied(tr("the head"), power_mw(1.0, top_m - tail_m, efficiency))


def _by_cascade(plant: Plant, reservoir: Reservoir, case: Case) -> _Implied | None:
    """The reservoir's factor in GWh/hm³ adds up all the plants below it, so it bounds the first of them.

        FC = 3.6 · F

    FC is in MW/(m³/s) and F in GWh/hm³: 1 m³/s gives 0.0036 hm³ in an hour.
    """
    if any(other.draws_from == reservoir.id and other.id != plant.id for other in case.submission.plants):
        return None
    energy_gwh, useful_hm3 = reservoir.declared.useful_energy_gwh, reservoir.declared.useful_volume_hm3
    by_energy = energy_gwh / useful_hm3 if energy_gwh and useful_hm3 else 0.0
    if (gwh_per_hm3 := reservoir.conversion_factor_gwh_per_hm3 or by_energy) <= 0:
        return None
    return _Implied(tr("the cascade's factor"), gwh_per_hm3 * MW_PER_M3S_IN_A_GWH_PER_HM3)
