"""Whether the water gives the energy that a plant counts on."""

import math

from compliance import Case, Outcome, Plant, rule, tr
from compliance.kit import Unless, cascade, later, quantity, typeable

from ._months import when


@rule(
    "energy_target_met",
    on=Plant,
    reading=later(
        "An energy target counts as met if the operating rule meets it, or if it can be met by planning the "
        "releases with all the inflows known in advance."
    ),
)
def energy_target_met(plant: Plant, case: Case) -> Outcome:
    """The plant's energy target and the system's are met in every month."""
    settings = case.submission.simulation
    if plant.energy_target_mwh is None and settings.system_energy_target_mwh is None:
        cascade.chart(plant, case)
        case.not_applicable(tr("It has no energy target."))
    # A plant that can meet its own target still answers for the system's.
    system = plant.energy_target_mwh is None or (
        cascade.can_meet(plant, case) and not cascade.can_meet(plant, case, system=True)
    )
    found, name = (
        cascade.energy(plant, case, system=system),
        tr("all plants together") if system else plant.id,
    )
    case.source = settings.where("system_energy_target_mwh") if system else plant.where("energy_target_mwh")
    case.step(tr("Total target"), found.asked.sum(), "MWh")
    case.computed, case.unit = case.step(tr("Total shortfall"), found.short.sum(), "MWh"), "MWh"
    if not found.short.any():
        return case.passes(tr("The energy target of {id} is met in every month.", id=name))
    months = when(found.months[found.short > 0], case)
    if cascade.can_meet(plant, case, system=system):
        case.computed = 0.0
        return case.passes(
            tr(
                "The energy target of {id} can be met in every month, if the releases are planned for it. "
                "The simulator's operating rule misses it in {months}.",
                id=name,
                months=months,
            )
        )
    missed = tr("The energy target of {id} is not met in {months}.", id=name, months=months)
    return case.warns(
        f"{missed} {tr('Limit that binds: {limit}.', limit=found.limit)}",
        tr("Lower the target, or check that limit."),
    )


@rule(
    "firm_energy",
    on=Plant,
    checks="firm_energy_mwh_per_year",
    unless=Unless(
        "It declares no firm energy.", lambda plant, _: plant.declared.firm_energy_mwh_per_year is None
    ),
    reading=later(
        "Firm energy is the most energy a year that never falls short over the submission's inflows. "
        "It is not CREG's ENFICC."
    ),
)
def firm_energy(plant: Plant, case: Case) -> Outcome:
    """The declared firm energy is at most the simulated one."""
    firm = cascade.firm_energy(plant, case)
    label = tr("Simulated firm energy") if firm.is_proven else tr("Best firm energy found")
    case.computed = case.step(label, math.floor(firm.mwh_per_year * 10) / 10, case.unit)
    if not firm.is_proven:
        case.step(tr("Proven upper bound"), float(math.ceil(firm.too_much_mwh_per_year)), case.unit)
    if firm.rule_mwh_per_year != firm.mwh_per_year:
        case.step(tr("Under the operating rule"), math.floor(firm.rule_mwh_per_year * 10) / 10, case.unit)
    first, last = firm.critical_period or ("-", "-")
    case.step(tr("Critical period"), tr("{first} to {last}", first=first, last=last))
    if plant.energy_target_mwh is None:  # else the target's charts tell much the same
        for chart in firm.charts:
            case.chart(chart)
    if case.declared() < firm.too_much_mwh_per_year:
        return case.passes(tr("The inflows bear out the declared firm energy."))
    if not firm.is_proven:
        return _above_the_bound(firm.mwh_per_year, firm.too_much_mwh_per_year, case)
    remedy = _declare_at_most(firm.mwh_per_year, case)
    if firm.rule_mwh_per_year > firm.mwh_per_year:
        remedy += " " + tr(
            "Withdrawals, minimum outflows, guide curves and other plants' targets come first."
        )
    elif firm.has_storage_above:
        remedy += " " + tr("The figure already counts on the reservoirs higher up.")
    return case.warns(
        tr(
            "Above {energy} MWh a year, {id} falls short in {month}. Limit that binds: {limit}.",
            energy=float(math.floor(firm.mwh_per_year)),
            id=plant.id,
            month=last,
            limit=firm.limit,
        ),
        remedy,
    )


def _above_the_bound(found_mwh: float, bound_mwh: float, case: Case) -> Outcome:
    found, most = float(math.floor(found_mwh)), float(math.ceil(bound_mwh))
    return case.warns(
        tr(
            "No operation gives more than {most} MWh a year. The best found gives {found}.",
            most=most,
            found=found,
        ),
        _declare_at_most(found, case),
    )


def _declare_at_most(mwh_per_year: float, case: Case) -> str:
    return tr(
        "Declare at most {value}, or check the inflows, the efficiency and the starting level.",
        value=quantity(float(math.floor(mwh_per_year)), case.unit, typeable),
    )
