"""Annex 7: the most water that a plant's penstocks carry."""

from compliance import Case, Outcome, Plant, rule, tr
from compliance.kit import as_computed, intakes

from ._history import NO_PREVIOUS, arc_unchanged, with_works_hint
from ._plants import overload


@rule("a7.generation_arc", on=Plant, cites="Anexo 7 §2", checks="generation_arc_m3s", proposes=as_computed)
def generation_arc(plant: Plant, case: Case) -> Outcome:
    """The generation arc is the sum of the penstock flows; failing those, capacity over the factor.

        Q = Σ Qᵢ    or    Q = CEN ÷ FC

    Q is the arc and Qᵢ each penstock's flow, in m³/s. CEN is the net effective capacity in MW, and FC the
    median conversion factor in MW/(m³/s). Source: Anexo 7 §2.
    """
    if plant.penstock_flows_m3s:
        flow_m3s = sum(case.need(lambda: plant.penstock_flows_m3s))
        outcome = case.equals(flow_m3s, tr("the sum of the penstock flows"), case.tolerances.flow)
        return with_works_hint(outcome, plant, case)
    if plant.conversion_factor_mw_per_m3s is None:
        case.not_evaluated(
            tr("Missing: the penstock flows, or the median conversion factor."),
            tr("Give penstock_flows_m3s or conversion_factor_mw_per_m3s for {id}.", id=plant.id),
        )
    capacity_mw = case.need(lambda: plant.declared.net_capacity_mw)
    flow_m3s = capacity_mw / case.need(lambda: plant.conversion_factor_mw_per_m3s)
    return case.equals(flow_m3s, tr("the capacity divided by the conversion factor"), case.tolerances.flow)


@rule(
    "a7.units",
    on=Plant,
    cites="Anexo 7 §1",
    checks="generation_arc_m3s",
    reading="The generation arc is the flow of the penstocks, which may be built for more than the units "
    "take. So an arc over {overload_pct} % above the units' nameplate flows only earns a warning.",
)
def units(plant: Plant, case: Case) -> Outcome:
    """The generation arc is no more than {overload_pct} % above the units' nameplate flows."""
    if (nameplate_m3s := intakes.nameplate_flow(plant)) is None:
        case.not_applicable(tr("Not every unit's flow is given, so the arc was not compared with the units."))
    case.step(tr("Sum of the units' nameplate flows"), nameplate_m3s, "m3/s", plant.where("units"))
    outcome = case.at_most(
        nameplate_m3s * overload(case), tr("what its units can take"), case.tolerances.flow
    )
    if outcome.status == "pass":
        return outcome
    return case.warns(
        outcome.message, tr("Check that every unit is listed, and the penstock flows or the factor.")
    )


@rule(
    "a7.unchanged",
    on=Plant,
    cites="Anexo 7 §3",
    checks="generation_arc_m3s",
    reading="An arc computed as the capacity over the conversion factor may change when they do, with no "
    "works. Under Annexes 7 to 9 we accept two other changes with no works: correcting an arc so that it "
    "agrees with evidence that has not changed, and lowering it to design flows that are supplied for the "
    "first time.",
    unless=NO_PREVIOUS,
)
def unchanged(plant: Plant, case: Case) -> Outcome:
    """The generation arc changes only when the penstocks do."""
    return arc_unchanged(plant, "generation_arc_m3s", case)
