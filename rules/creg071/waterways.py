"""Arcs and withdrawals."""

from compliance import Case, Conduit, Outcome, Plant, Pump, Withdrawal, rule, tr
from compliance.kit import listed, quantity, typeable

from ._margins import CEILING, CLAUSE, FLOOR, discrepancy, figure_of


@rule("generation_arc", on=Plant, cites=CLAUSE, checks="generation_arc_m3s", proposes=CEILING.proposal)
def generation_arc(plant: Plant, case: Case) -> Outcome:
    """The generation arc is not above its evidence."""
    return CEILING.judge(figure_of("a7.generation_arc", case), tr("the evidence"), case)


@rule(
    "discharge_arc",
    on=Conduit,
    cites=CLAUSE,
    checks="discharge_arc_m3s",
    reading="We treat the discharges of Bogotá's reservoirs and Chivor's tunnels as conduits, and check "
    "them as discharge arcs.",
    proposes=CEILING.proposal,
)
def discharge_arc(conduit: Conduit, case: Case) -> Outcome:
    """The discharge arc is not above its evidence."""
    return CEILING.judge(figure_of("a8.discharge_arc", case), tr("the evidence"), case)


@rule("pumping_arc", on=Pump, cites=CLAUSE, checks="pumping_arc_m3s", proposes=CEILING.proposal)
def pumping_arc(pump: Pump, case: Case) -> Outcome:
    """The pumping arc is not above its evidence."""
    return CEILING.judge(figure_of("a9.pumping_arc", case), tr("the evidence"), case)


@rule(
    "demand",
    on=Withdrawal,
    cites=CLAUSE,
    checks="demand_m3s",
    reading="Each year's demand must be at least the mean of the source's twelve months. If the highest "
    "year is above the mean of the declared months, we raise those months in proportion, up to that year's "
    "figure, to compute the ENFICC.",
    proposes=FLOOR.proposal,
)
def demand(withdrawal: Withdrawal, case: Case) -> Outcome:
    """The demand, by month and by year, is not below that of its source."""
    source_m3s = case.need(lambda: withdrawal.source_demand_m3s)
    outcome = FLOOR.judge(source_m3s, tr("the source's figure"), case)
    if outcome.status == "fail" or not withdrawal.demand_by_year_m3s:
        return outcome
    years_m3s = case.need(lambda: withdrawal.demand_by_year_m3s)
    mean_m3s = case.step(tr("Mean demand in the source"), sum(source_m3s) / 12, case.unit)
    low = [n for n, year_m3s in enumerate(years_m3s) if not FLOOR.allows(year_m3s, mean_m3s, case)]
    if not low:
        return outcome
    case.source = withdrawal.where("demand_by_year_m3s")
    least = quantity(FLOOR.rounded(mean_m3s, case), case.unit, typeable)
    years = listed(f"T+{n}" if n else "T" for n in low)
    return discrepancy(
        tr("The demand by year falls short of the source's mean in these years: {years}.", years=years),
        tr("Give at least {value} for each year in demand_by_year_m3s.", value=least),
        case,
    )


@rule("return_factor", on=Withdrawal, cites=CLAUSE, checks="return_factor_pct", proposes=CEILING.proposal)
def return_factor(withdrawal: Withdrawal, case: Case) -> Outcome:
    """The return factor is not above that of its source."""
    return CEILING.judge(
        case.need(lambda: withdrawal.source_return_factor_pct), tr("the source's figure"), case
    )
