"""The claim that a reservoir regulates a day or less, which excuses it from Annex 2's submergence."""

from compliance import Case, Plant, Reservoir, tr
from compliance.kit import catchment, intakes, quantity

from ._plants import overload
from ._survey import curve_of, reaches, read

HM3_A_DAY_PER_M3S = 0.0864


def is_pond(reservoir: Reservoir, case: Case) -> bool:
    """Whether to take it as regulating a day or less (Anexo 2 §2). Our test of that claim is

        t = V ÷ (0.0864 · Q)

    where t is the days to empty it with no inflow, V its storage in hm³ and Q its outflow at full load in
    m³/s.
    """
    if reservoir.regulation_over_one_day or reservoir.aggregate_of:
        return False
    statement = tr("The agent states that it regulates a day or less, so submergence was not checked.")
    storage_hm3, flow_m3s, doubt = _storage_hm3(reservoir, case), _outflow_m3s(reservoir, case), ""
    if storage_hm3 is None or not flow_m3s:
        statement += " " + tr("Its storage or its flow is unknown, so that was not checked either.")
    else:
        days = case.step(tr("Days to empty it at full flow"), storage_hm3 / (flow_m3s * HM3_A_DAY_PER_M3S))
        if days > case.parameters["regulation_days"] * overload(case):
            doubt = tr(
                "It is said to regulate a day or less, but its {volume} hm³ "
                "last {days:1} days at {flow} m³/s.",
                volume=storage_hm3,
                days=days,
                flow=flow_m3s,
            )
        else:
            _remark_on_its_inflow(reservoir, storage_hm3, flow_m3s, case)
    return case.claim(
        "no_regulation",
        statement,
        facts=(storage_hm3, flow_m3s, reservoir.declared, reservoir.bathymetry, reservoir.intakes),
        doubt=doubt,
        remedy=tr("Correct regulation_over_one_day, or have an auditor rule on it."),
        at=reservoir.where("regulation_over_one_day"),
    )


def _remark_on_its_inflow(reservoir: Reservoir, storage_hm3: float, flow_m3s: float, case: Case) -> None:
    """Whether it empties or fills in a day at full load, with its mean inflow.

        t = V ÷ (0.0864 · |Q − I|)

    t is in days, the storage V in hm³, and the flow at full load Q and the mean inflow I in m³/s. This is the
    test of a run-of-river plant that is attributed to Resolución CREG 152 de 2011. We have it at third hand,
    so it only earns a caveat.
    """
    if not (inflow_m3s := case.shared(catchment.Catchment).mean_inflow_m3s(reservoir.id)):
        return
    case.step(tr("Mean inflow"), inflow_m3s, "m3/s")
    daily_hm3 = abs(flow_m3s - inflow_m3s) * HM3_A_DAY_PER_M3S
    if storage_hm3 <= daily_hm3 * case.parameters["regulation_days"] * overload(case):
        return
    if daily_hm3 < 1e-9:
        pace = tr("At full load it neither empties nor fills.")
    elif inflow_m3s < flow_m3s:
        pace = tr(
            "At full load it takes {days:1} days to empty, and never fills.", days=storage_hm3 / daily_hm3
        )
    else:
        pace = tr(
            "At full load it takes {days:1} days to fill, and never empties.", days=storage_hm3 / daily_hm3
        )
    said = tr(
        "It is said to regulate a day or less, but its mean inflow is {inflow}.",
        inflow=quantity(inflow_m3s, "m3/s"),
    )
    source = tr("We have this test of a run-of-river plant at third hand, so it does not move the verdict.")
    case.caveat("slow_pond", f"{said} {pace} {source}")


def has_no_minimum(reservoir: Reservoir, case: Case) -> bool:
    """A pond that declares no minimum technical level or volume may be drawn down to its intake."""
    declared = reservoir.declared
    undeclared = declared.min_technical_level_m is None and declared.min_technical_volume_hm3 is None
    return undeclared and is_pond(reservoir, case)


def minimum_technical_hm3(reservoir: Reservoir, case: Case) -> float:
    if has_no_minimum(reservoir, case):
        return 0.0
    return case.need(lambda: reservoir.declared.min_technical_volume_hm3)


def lowest_level_m(reservoir: Reservoir, case: Case) -> float:
    """A pond's minimum technical level: the declared one, or else the bottom of its intake."""
    if reservoir.declared.min_technical_level_m is not None:
        return case.need(lambda: reservoir.declared.min_technical_level_m)
    return case.need(lambda: reservoir.declared.min_physical_level_m)


def _storage_hm3(reservoir: Reservoir, case: Case) -> float | None:
    """By the survey, or else as declared."""
    declared = reservoir.declared
    governing = intakes.governing_intakes(reservoir, case.submission)
    lowest_m = min((intake.invert_level_m for intake in governing), default=None)
    low_m = next((m for m in (declared.min_technical_level_m, lowest_m) if m is not None), None)
    high_m = reservoir.restriction.level_m if reservoir.restriction else reservoir.spill_level_m
    if reservoir.bathymetry and low_m is not None and high_m is not None:
        curve = curve_of(reservoir.bathymetry.data)
        if reaches(curve, low_m) and reaches(curve, high_m):
            return (read(curve, high_m, case) - read(curve, low_m, case)).hm3
    return declared.useful_volume_hm3


def _outflow_m3s(reservoir: Reservoir, case: Case) -> float:
    """The flow of the agent's plants on it. Failing that, of what else could empty it.

    Another agent's plant comes last, since no rule checks its figures.
    """
    submission = case.submission
    fed = intakes.plants_fed(reservoir, submission)
    arcs_m3s = [
        conduit.design_flow_m3s or 0 for conduit in submission.conduits if conduit.from_ == reservoir.id
    ]
    arcs_m3s += [
        sum(pump.nameplate_flows_m3s or ()) for pump in submission.pumps if pump.from_ == reservoir.id
    ]
    own = [plant for plant in submission.plants if plant.owner is None]
    return (
        _least_flow_m3s([plant for plant in fed if plant.owner is None])
        or sum(arcs_m3s)
        or _least_flow_m3s([plant for plant in own if plant.draws_from is None])
        or sum(intake.design_flow_m3s or 0 for intake in reservoir.intakes)
        or _least_flow_m3s(fed)
    )


def _least_flow_m3s(plants: list[Plant]) -> float:
    return sum(min(intakes.full_load_flows(plant), default=0) for plant in plants)
