"""Whether there is water for a withdrawal."""

from compliance import Case, Outcome, Withdrawal, rule, tr
from compliance.kit import cascade, later

from ._months import when


@rule(
    "demand_met",
    on=Withdrawal,
    reading=later(
        "A demand counts as met if any of three operations supplies it: generating the energy targets, "
        "generating nothing, or planning the releases for that demand."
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
    short_hm3 = case.step(tr("Total shortfall"), water.short.sum(), "hm3")
    months = when(water.months[water.short > 0], case)
    if cascade.can_supply(withdrawal, case):
        return case.passes(
            tr(
                "The demand can be supplied in every month, if the releases are planned for it. "
                "The simulator's operating rule leaves it short in {months}.",
                months=months,
            )
        )
    case.computed = short_hm3
    remedy = tr("Check the demand and its unit, where it is taken from, and the inflows.")
    if water.has_storage_above:
        remedy += " " + tr("Releases from the reservoirs higher up would not cover every month.")
    return case.warns(
        tr(
            "Even with no generation, {id} goes short in {months}. Limit that binds: {limit}.",
            id=withdrawal.id,
            months=months,
            limit=water.limit,
        ),
        remedy,
    )
