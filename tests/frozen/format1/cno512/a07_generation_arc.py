"""Annex 7: the most water that a plant's penstocks carry."""

from compliance import Case, Outcome, Plant, rule, tr

from ._history import arc_unchanged, earlier


@rule("a7.generation_arc", on=Plant, cites="Anexo 7 §2", checks="generation_arc_m3s")
def generation_arc(plant: Plant, case: Case) -> Outcome:
    """The generation arc is the sum of the penstock flows; failing those, capacity over the factor."""
    if plant.penstock_flows_m3s:
        flow_m3s = sum(case.need(lambda: plant.penstock_flows_m3s))
        return case.equals(flow_m3s, tr("the sum of the penstock flows"), case.tolerances.flow)
    if plant.conversion_factor_mw_per_m3s is None:
        case.not_evaluated(
            tr("Missing: the penstock flows, or the median conversion factor."),
            tr("Give penstock_flows_m3s or conversion_factor_mw_per_m3s for {id}.", id=plant.id),
        )
    capacity_mw = case.need(lambda: plant.declared.net_capacity_mw)
    flow_m3s = capacity_mw / case.need(lambda: plant.conversion_factor_mw_per_m3s)
    return case.equals(flow_m3s, tr("the capacity divided by the conversion factor"), case.tolerances.flow)


@rule(
    "a7.unchanged",
    on=Plant,
    cites="Anexo 7 §3",
    checks="generation_arc_m3s",
    reading="An arc that comes from the capacity and the conversion factor may follow them with no works.",
)
def unchanged(plant: Plant, case: Case) -> Outcome:
    """The generation arc changes only when the penstocks do."""
    old = earlier(plant, "generation_arc_m3s", case)
    outcome = arc_unchanged(plant, old, "generation_arc_m3s", case)
    if outcome.status == "fail" and _is_derived(plant, case) and _is_derived(old, case):
        return case.passes(tr("It follows a change in the capacity or the conversion factor."))
    return outcome


def _is_derived(plant: Plant, case: Case) -> bool:
    capacity_mw, factor = plant.declared.net_capacity_mw, plant.conversion_factor_mw_per_m3s
    if plant.penstock_flows_m3s or not capacity_mw or not factor:
        return False
    return case.tolerances.flow.allows(plant.declared.generation_arc_m3s or 0, capacity_mw / factor)
