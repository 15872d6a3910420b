"""Whether a river keeps its level over the years: trend and jump."""

import math

from compliance.core.chart import Series
from compliance.engine import Case, Outcome, rule
from compliance.hydrology import homogeneity
from compliance.hydrology.records import Floats, Years
from compliance.language import tr
from compliance.model import River

from .record import break_remedy, shown, yearly_chart, years_of


@rule("trend", on=River)
def trend(river: River, case: Case) -> Outcome:
    """The yearly means should have no significant linear trend."""
    annual = years_of(river, case)
    fitted = homogeneity.linear_trend(annual.years, annual.means_m3s)
    case.computed = fitted.t.statistic if math.isfinite(fitted.t.statistic) else None
    case.step(tr("Mean flow"), annual.means_m3s.mean(), "m3/s")
    change_m3s = case.step(tr("Change in ten years"), 10 * fitted.slope, "m3/s")
    test = case.step(tr("Student's t for the slope"), shown(fitted.t, "t"))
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
    return case.warns(message + _doubt(case, annual.years, annual.means_m3s - fitted.line), remedy)


@rule("jump", on=River)
def jump(river: River, case: Case) -> Outcome:
    """The yearly means should have no jump, by Pettitt's test."""
    annual = years_of(river, case)
    years, means = annual.years, annual.means_m3s
    found = homogeneity.pettitt(means)
    test = case.step(tr("Pettitt's test"), shown(found.k, "K"))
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
    return case.warns(message + _doubt(case, years, means - levels), break_remedy(years, at))


def _doubt(case: Case, years: Years, residuals_m3s: Floats) -> str:
    """A sentence for records whose years are not independent, where both tests warn too readily."""
    correlation = homogeneity.persistence(years, residuals_m3s.round(9))
    case.step(tr("Correlation of each year's residual with the next"), correlation)
    if correlation <= 1.645 / len(years) ** 0.5:  # one tail, at 95 %
        return ""
    return " " + tr("Wet and dry years come in runs here, so this may be chance more often than p says.")
