"""Whether a plant's power agrees with its head and flow."""

from compliance import Case, Outcome, Plant, Reservoir, rule, tr
from compliance.kit import Curve, net_head_m, power_mw


@rule("conversion_factor", on=Plant)
def conversion_factor(plant: Plant, case: Case) -> Outcome:
    """The factor implies an efficiency from {least_efficiency} to {most_efficiency} at mid head.

        η = 1000 · FC ÷ (g · H)

    FC is the factor in MW/(m³/s), g is gravity in m/s², and H is the net head in m, halfway up the operating
    range. It is the equation of hydraulic power, solved for the efficiency η.
    """
    reservoir = case.submission.find(Reservoir, plant.draws_from)
    if reservoir is None or reservoir.aggregate_of:
        case.not_applicable(tr("It draws from no reservoir with levels, so its head is unknown."))
    factor = case.need(lambda: plant.conversion_factor_mw_per_m3s)
    if reservoir.declared.min_technical_level_m is None and not reservoir.regulation_over_one_day:
        low_m = case.need(lambda: reservoir.declared.min_physical_level_m, of=reservoir.id)
    else:
        low_m = case.need(lambda: reservoir.declared.min_technical_level_m, of=reservoir.id)
    high_m = case.need(lambda: reservoir.declared.max_physical_level_m, of=reservoir.id)
    head_m = _head_m(plant, (low_m + high_m) / 2, case)
    case.source = plant.where("conversion_factor_mw_per_m3s")
    if head_m < 1e-6:
        return case.warns(tr("The tailwater leaves no head."), tr("Correct the tailwater or the levels."))
    case.computed = efficiency = case.step(tr("Implied efficiency"), factor / power_mw(1.0, head_m))
    message = tr("The factor implies an efficiency of {efficiency}.", efficiency=efficiency)
    if case.parameters["least_efficiency"] <= efficiency <= case.parameters["most_efficiency"]:
        return case.passes(message)
    return case.warns(message, tr("Check the factor, in MW for each m³/s, and the tailwater level."))


@rule("capacity_attainable", on=Plant, checks="net_capacity_mw")
def capacity_attainable(plant: Plant, case: Case) -> Outcome:
    """The generation arc gives at least {attainable_pct} % of the capacity, at top head or by the factor.

        P = g · η · Q · H ÷ 1000    or    P = FC · Q

    P is in MW, the arc Q in m³/s, the net head H in m and the factor FC in MW/(m³/s). η is the efficiency.
    """
    arc_m3s = case.need(lambda: plant.declared.generation_arc_m3s)
    reservoir = case.submission.find(Reservoir, plant.draws_from)
    top_m = reservoir.declared.max_physical_level_m if reservoir else None
    if (
        top_m is not None
        and plant.efficiency
        and (plant.tailwater_curve or plant.tailwater_level_m is not None)
    ):
        attainable_mw = power_mw(arc_m3s, _head_m(plant, top_m, case), case.need(lambda: plant.efficiency))
    else:
        attainable_mw = arc_m3s * case.need(lambda: plant.conversion_factor_mw_per_m3s)
    case.computed = case.step(tr("Power at the generation arc"), attainable_mw, "MW")
    if attainable_mw >= case.parameters["attainable_pct"] / 100 * case.declared() - 1e-9:
        return case.passes(tr("The generation arc can deliver the capacity."))
    return case.warns(
        tr("The generation arc gives only {power} MW.", power=attainable_mw),
        tr("Check the arc, the capacity, and the efficiency or the factor."),
    )


def _head_m(plant: Plant, level_m: float, case: Case) -> float:
    """The net head at full flow.

        H = z − zₜ − k · Q²

    The level z, the tailwater zₜ and H are in m, the arc Q in m³/s, and the loss coefficient k in s²/m⁵.
    """
    needs_flow = plant.tailwater_curve or plant.head_loss_s2_per_m5
    flow_m3s = case.need(lambda: plant.declared.generation_arc_m3s) if needs_flow else 0.0
    if plant.tailwater_curve:
        points = plant.tailwater_curve.frame
        curve = Curve(points["flow_m3s"].to_numpy(), points["level_m"].to_numpy())
        if not curve.covers(flow_m3s):
            case.not_evaluated(
                tr("The tailwater curve does not reach the generation arc."),
                tr("Extend the curve to that flow."),
            )
        tailwater_m = curve.at(flow_m3s)
    else:
        tailwater_m = case.need(lambda: plant.tailwater_level_m)
    head_m = net_head_m(level_m - tailwater_m, flow_m3s, plant.head_loss_s2_per_m5 or 0.0)
    return case.step(tr("Net head at {level} m", level=level_m), head_m, "m")
