"""Whether the water gives the energy that a plant counts on."""

import math

from compliance import Case, Outcome, Plant, rule, tr
from compliance.language import later
from compliance.simulator.assets import declared
from compliance.simulator.charts import energy_chart
from compliance.simulator.limits import energy_limits
from compliance.studies.reservoir import firm_energy as study

from ._runs import as_declared, chart_storage, chart_unjudged, held_back, model_for, simulating, when


@rule("energy_target_met", on=Plant)
def energy_target_met(plant: Plant, case: Case) -> Outcome:
    """The plant's energy target and the system's are met in every month."""
    settings = case.submission.simulation
    if plant.energy_target_mwh is None and settings.system_energy_target_mwh is None:
        chart_unjudged(plant, case)
        case.not_applicable(tr("It has no energy target."))
    trace = as_declared(plant, case)
    only_the_system_is_short = trace.shortfall_mwh().any() and not trace.shortfall_mwh(plant.id).any()
    owner = None if plant.energy_target_mwh is None or only_the_system_is_short else plant.id
    case.source = plant.where("energy_target_mwh") if owner else settings.where("system_energy_target_mwh")
    chart_storage(trace, trace.network.homes[plant.id].id, case)
    case.chart(energy_chart(trace, plant.id))
    short_mwh, name = trace.shortfall_mwh(owner), owner or tr("all plants together")
    case.step(tr("Total target"), trace.target_mwh(owner).sum(), "MWh")
    case.computed, case.unit = case.step(tr("Total shortfall"), short_mwh.sum(), "MWh"), "MWh"
    if not short_mwh.any():
        return case.passes(tr("The energy target of {id} is met in every month.", id=name))
    missed = tr(
        "The energy target of {id} is not met in {months}.", id=name, months=when(trace, short_mwh > 0, case)
    )
    return case.warns(
        f"{missed} {tr('Limit that binds: {limit}.', limit=energy_limits(trace, owner))}",
        tr("Lower the target, or check that limit. compliance study firm-energy gives the most that holds."),
    )


@rule(
    "firm_energy",
    on=Plant,
    checks="firm_energy_mwh_per_year",
    reading=later(
        "Firm energy is the most energy a year that never falls short over the submission's inflows. "
        "It is not CREG's ENFICC."
    ),
)
def firm_energy(plant: Plant, case: Case) -> Outcome:
    """The declared firm energy is at most the simulated one."""
    if plant.declared.firm_energy_mwh_per_year is None:
        case.not_applicable(tr("It declares no firm energy."))
    model = model_for(plant, case)
    with simulating(case):
        declared(plant, "firm_energy_mwh_per_year", math.inf)
        firm = study.firm_energy(model, plant.id)
    case.computed = case.step(tr("Simulated firm energy"), math.floor(firm.mwh_per_year * 10) / 10, case.unit)
    first, last = firm.critical_period or ("-", "-")
    case.step(tr("Critical period"), tr("{first} to {last}", first=first, last=last))
    if plant.id not in model.scenario.targets_mwh:  # else the target's charts tell much the same
        for chart in study.firm_charts(firm):
            case.chart(chart)
    if case.declared() < firm.too_much_mwh_per_year:
        return case.passes(tr("The inflows bear out the declared firm energy."))
    return case.warns(
        tr(
            "Above {energy} MWh a year, {id} falls short in {month}. Limit that binds: {limit}.",
            energy=float(math.floor(firm.mwh_per_year)),
            id=plant.id,
            month=last,
            limit=firm.limit,
        ),
        tr("Declare at most that, or check the inflows, the efficiency and the starting level.")
        + held_back(model.network, plant.id),
    )
