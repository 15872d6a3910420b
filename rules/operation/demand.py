"""Whether there is water for a withdrawal."""

from compliance import Case, Outcome, Withdrawal, rule, tr
from compliance.language import later
from compliance.simulator.network import Store

from ._runs import as_declared, chart_storage, held_back, when, with_no_generation


@rule(
    "demand_met",
    on=Withdrawal,
    reading=later(
        "A demand counts as met if it is met either with the energy targets or with no generation."
    ),
)
def demand_met(withdrawal: Withdrawal, case: Case) -> Outcome:
    """The demand can be supplied in every month, at least with no generation."""
    id, trace = withdrawal.id, as_declared(withdrawal, case)
    home = trace.network.homes[id]
    chart_storage(trace, home.id, case)
    case.source, case.unit, case.computed = withdrawal.where_declared("demand_m3s"), "hm3", 0.0
    if not (with_targets := trace.unmet_m3s(id)).any():
        return case.passes(tr("The demand is supplied in every month."))
    case.step(tr("Months short with the energy targets"), float((with_targets > 0).sum()))
    trace = with_no_generation(withdrawal, case)
    if not (unmet_m3s := trace.unmet_m3s(id)).any():
        return case.passes(tr("The demand can be supplied in every month, if the plants generate less."))
    case.computed = case.step(tr("Total shortfall"), unmet_m3s @ trace.scenario.period.hm3_per_m3s, "hm3")
    if isinstance(home, Store):
        limit = tr("the minimum technical level of {id}", id=home.id)
    else:
        limit = tr("the flow that reaches {id}", id=home.id)
    return case.warns(
        tr(
            "Even with no generation, {id} goes short in {months}. Limit that binds: {limit}.",
            id=id,
            months=when(trace, unmet_m3s > 0, case),
            limit=limit,
        ),
        tr("Check the demand and its unit, where it is taken from, and the inflows.")
        + held_back(trace.network, id),
    )
