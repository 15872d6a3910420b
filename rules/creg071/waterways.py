"""Arcs and withdrawals."""

from compliance import Case, Conduit, Outcome, Plant, Pump, Withdrawal, rule, tr

from ._margins import CEILING, CLAUSE, FLOOR, figure_of


@rule("generation_arc", on=Plant, cites=CLAUSE, checks="generation_arc_m3s", proposes=CEILING.proposal)
def generation_arc(plant: Plant, case: Case) -> Outcome:
    """The generation arc is not above its evidence."""
    return CEILING.judge(figure_of("a7.generation_arc", case), tr("the evidence"), case)


@rule(
    "discharge_arc",
    on=Conduit,
    cites=CLAUSE,
    checks="discharge_arc_m3s",
    reading="The discharges of Bogotá's reservoirs and Chivor's tunnels are conduits, and judged as such.",
    proposes=CEILING.proposal,
)
def discharge_arc(conduit: Conduit, case: Case) -> Outcome:
    """The discharge arc is not above its evidence."""
    return CEILING.judge(figure_of("a8.discharge_arc", case), tr("the evidence"), case)


@rule("pumping_arc", on=Pump, cites=CLAUSE, checks="pumping_arc_m3s", proposes=CEILING.proposal)
def pumping_arc(pump: Pump, case: Case) -> Outcome:
    """The pumping arc is not above its evidence."""
    return CEILING.judge(figure_of("a9.pumping_arc", case), tr("the evidence"), case)


@rule("demand", on=Withdrawal, cites=CLAUSE, checks="demand_m3s", proposes=FLOOR.proposal)
def demand(withdrawal: Withdrawal, case: Case) -> Outcome:
    """The demand is not below that of its source."""
    return FLOOR.judge(case.need(lambda: withdrawal.source_demand_m3s), tr("the source's figure"), case)


@rule("return_factor", on=Withdrawal, cites=CLAUSE, checks="return_factor_pct", proposes=CEILING.proposal)
def return_factor(withdrawal: Withdrawal, case: Case) -> Outcome:
    """The return factor is not above that of its source."""
    return CEILING.judge(
        case.need(lambda: withdrawal.source_return_factor_pct), tr("the source's figure"), case
    )
