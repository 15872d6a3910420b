"""Whether there is water for a withdrawal."""

from compliance import Case, Outcome, Withdrawal, rule, tr
from compliance.kit import cascade, later

from ._months import when


@rule(
    "demand_met",
    on=Withdrawal,
    reading=later(
        "A demand counts as met if it is met either with the energy targets or with no generation."
    ),
)
def demand_met(withdrawal: Withdrawal, case: Case) -> Outcome:
    """The demand can be supplied in every month, at least with no generation."""
    water = cascade.supply(withdrawal, case)
    case.source, case.unit, case.computed = withdrawal.where_declared("demand_m3s"), "hm3", 0.0
    if not water.short.any():
        return case.passes(tr("The demand is supplied in every month."))
    case.step(tr("Months short with the energy targets"), float((water.short > 0).sum()))
    water = cascade.supply(withdrawal, case, generating=False)
    if not water.short.any():
        return case.passes(tr("The demand can be supplied in every month, if the plants generate less."))
    case.computed = case.step(tr("Total shortfall"), water.short.sum(), "hm3")
    remedy = tr("Check the demand and its unit, where it is taken from, and the inflows.")
    if water.has_storage_above:
        remedy += " " + tr(
            "A reservoir higher up releases only for its own targets and min_outflow_m3s, or when it is full."
        )
    return case.warns(
        tr(
            "Even with no generation, {id} goes short in {months}. Limit that binds: {limit}.",
            id=withdrawal.id,
            months=when(water.months[water.short > 0], case),
            limit=water.limit,
        ),
        remedy,
    )
