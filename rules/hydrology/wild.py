"""Single values that no river gives, such as those that lost their decimal mark."""

import numpy as np

from compliance import Case, Outcome, River, rule, tr
from compliance.kit import Chart, Series, inflows, listed

from ._shared import monthly, years_of


@rule("wild_values", on=River)
def wild_values(river: River, case: Case) -> Outcome:
    """No flow should stand far from those of its season and those around it, as after a lost decimal mark."""
    table = case.need(lambda: river.flows)
    months, means_m3s = monthly(table.frame)
    found: list[tuple[np.datetime64, float, str]] = []
    if days := table.data.daily:
        dates, flows_m3s = (
            days.frame["date"].to_numpy().astype("datetime64[D]"),
            days.frame["flow_m3s"].to_numpy(),
        )
        found += [
            (dates[row], flows_m3s[row], days.where(row)) for row in inflows.wild_rows(dates, flows_m3s) or ()
        ]
    explained = {date.astype("datetime64[M]") for date, _, _ in found}  # a wild day spoils its month's mean
    rows = inflows.wild_rows(months, means_m3s)
    found += [
        (months[row], means_m3s[row], table.data.where(row))
        for row in rows or ()
        if months[row] not in explained
    ]
    count = case.step(tr("Wild values"), len(found))
    if not found:
        years_of(river, case)  # a fault shows in a record of any length, but a short one earns no pass
        if rows is None:
            case.not_evaluated(
                tr("Nearly all its flows are zero, so none can be judged."),
                tr("Check that the table holds the river's flows."),
            )
        return case.passes(tr("No flow stands far from those of its season and those around it."))

    named = (
        tr("{place} ({time}: {flow:6} m³/s)", place=at, time=time, flow=flow) for time, flow, at in found
    )
    message = tr(
        "Flows far from those of their season and those around them: {rows}.", rows=listed(named, 20)
    )
    marked = np.isin(months, [time.astype("datetime64[M]") for time, _, _ in found])
    series = [
        Series(tr("Monthly flow"), months, means_m3s),
        Series(tr("Months with a wild value"), months[marked], means_m3s[marked], "highlight"),
    ]
    title = tr("Wild values in the record of {river}", river=river.name or river.id)
    case.chart(Chart(title, tr("Month"), tr("Flow (m³/s)"), series, caption=message))
    remedy = tr(
        "Compare them with the gauge's own record. Look for a lost decimal mark, another unit or a code "
        "for a missing value. Keep any that really happened."
    )
    return case.warns(message, remedy, at=found[0][2], computed=count)
