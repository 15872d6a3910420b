"""Whether a river keeps its level over the years: trend and jump."""

import math

from compliance import Case, Outcome, River, rule, tr
from compliance.kit import Series

from . import _homogeneity as homogeneity
from ._shared import break_remedy, show_test, shown, standard, yearly_chart, years_of


@rule("trend", on=River)
def trend(river: River, case: Case) -> Outcome:
    """The yearly means should have no significant linear trend."""
    annual = years_of(river, case)
    fitted = homogeneity.linear_trend(
        annual.years, annual.means_m3s, standard(case, case.parameters["trend_alarms_pct"])
    )
    case.computed = t if math.isfinite(t := fitted.t.plain.statistic) else None
    case.step(tr("Mean flow"), annual.means_m3s.mean(), "m3/s")
    change_m3s = case.step(tr("Change in ten years"), 10 * fitted.slope, "m3/s")
    test = show_test(case, tr("Student's t for the slope"), fitted.t, "t")
    if not fitted.t.significant:
        return case.passes(tr("No significant trend ({test}).", test=test))

    if change_m3s > 0:
        message = tr(
            "The flow rises by {change} m³/s every ten years ({test}).", change=change_m3s, test=test
        )
    else:
        message = tr(
            "The flow falls by {change} m³/s every ten years ({test}).", change=-change_m3s, test=test
        )
    title = tr("Trend in the record of {river}", river=river.name or river.id)
    case.chart(yearly_chart(title, message, annual, Series(tr("Trend"), annual.years, fitted.line)))
    remedy = tr(
        "Look for a cause: new withdrawals, land use, climate or a drifting rating curve. "
        "Until it is known, try the simulation on the recent years too."
    )
    return case.warns(message, remedy)


@rule("jump", on=River)
def jump(river: River, case: Case) -> Outcome:
    """The yearly means should have no jump, by Pettitt's test."""
    annual = years_of(river, case)
    years, means = annual.years, annual.means_m3s
    found = homogeneity.find_break(years, means, standard(case, case.parameters["jump_alarms_pct"]))
    test = show_test(case, tr("Pettitt's test"), found.k, "K")
    if not found.k.significant:
        return case.passes(tr("No significant jump ({test}).", test=test))

    at = found.index
    case.computed = year = case.step(tr("First year after the break"), int(years[at]))
    before = case.step(tr("Mean before"), means[:at].mean(), "m3/s")
    after = case.step(tr("Mean after"), means[at:].mean(), "m3/s")
    case.step(
        tr("Student's t across the break, for the means"), shown(homogeneity.compare_means(means, at), "t")
    )
    variances = homogeneity.compare_variances(means, at)
    case.step(tr("Fisher's F across the break, for the variances"), shown(variances, "F"))
    message = tr(
        "The mean flow jumps from {before} to {after} m³/s in {year} ({test}).",
        before=before,
        after=after,
        year=year,
        test=test,
    )
    levels = means.copy()
    levels[:at], levels[at:] = before, after
    title = tr("Jump in the record of {river}", river=river.name or river.id)
    sides = (
        Series(tr("Mean before"), years[:at], levels[:at]),
        Series(tr("Mean after"), years[at:], levels[at:]),
    )
    case.chart(yearly_chart(title, message, annual, *sides))
    return case.warns(message, break_remedy(years, at))
