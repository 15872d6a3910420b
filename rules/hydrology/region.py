"""A river against its neighbours."""

from dataclasses import dataclass

import numpy as np

from compliance import Case, Outcome, River, Submission, rule, tr
from compliance.kit import Chart, Series, listed

from . import _regional as regional
from ._shared import all_records, break_remedy, show_test, standard, years_of


@rule(
    "double_mass",
    on=River,
    reading="The regional vector takes all the submission's rivers to share one climate. "
    "A change of slope under {min_slope_change_pct} % is not reported.",
)
def double_mass(river: River, case: Case) -> Outcome:
    """The double-mass curve against the regional vector of the other rivers should keep one slope."""
    annual = years_of(river, case)
    if len(case.submission.rivers) == 1:
        case.not_applicable(tr("The submission has no other river to compare with."))
    if not regional.can_be_compared(annual):
        case.not_applicable(tr("Its mean flow is not above zero, so it has no mass curve."))
    given = case.parameters
    limits = regional.Limits(
        standard(case, given["double_mass_alarms_pct"]), given["min_years"], given["min_slope_change_pct"]
    )
    if (curve := case.shared(_Curves(limits)).get(river.id)) is None:
        case.not_evaluated(
            tr(
                "It shares fewer than {years} complete years with other rivers that carry water.",
                years=limits.min_years,
            ),
            tr("Give the flows of another river of the region for the same years."),
        )
    case.step(tr("Rivers in the regional vector"), listed(curve.references))
    case.step(tr("Years compared"), len(curve.years))
    test = show_test(case, tr("Pettitt's test on the yearly slopes"), curve.found.k, "K")
    if not curve.found.k.significant:
        return case.passes(tr("The slope has no significant break ({test}).", test=test))

    year = case.step(tr("First year after the break"), int(curve.years[curve.found.index]))
    before, after = curve.slopes_m3s
    case.step(tr("Slope before"), before, "m3/s")
    case.step(tr("Slope after"), after, "m3/s")
    if not curve.breaks:
        return case.passes(tr("The slope changes by only {change:1} %.", change=curve.change_pct))

    case.computed = year
    message = tr(
        "Against the other rivers, the slope changes from {before} to {after} m³/s in {year} ({test}).",
        before=before,
        after=after,
        year=year,
        test=test,
    )
    if len(curve.references) == 1:
        message += " " + tr(
            "With only {other} to compare, either may be at fault.", other=curve.references[0]
        )
    case.chart(_chart(river, curve, message))
    return case.warns(message, break_remedy(curve.years, curve.found.index))


@dataclass(frozen=True)
class _Curves:
    """Every river's curve. Equal limits make equal objects, so `case.shared` does the work once."""

    limits: regional.Limits

    def __call__(self, submission: Submission) -> dict[str, regional.DoubleMass]:
        return regional.double_mass(all_records(submission), self.limits)


def _chart(river: River, curve: regional.DoubleMass, caption: str) -> Chart:
    x, y, at = curve.vector.cumsum(), curve.flows_m3s.cumsum(), curve.found.index
    ends = np.array([0, x[-1]])
    return Chart(
        tr("Double mass of {river}", river=river.name or river.id),
        tr("Running sum of the regional vector"),
        tr("Running sum of yearly means (m³/s)"),
        [
            Series(river.name or river.id, x, y, "points"),
            Series(tr("Slope before"), ends, curve.slopes_m3s[0] * ends),
            Series(str(curve.years[at]), x[at : at + 1], y[at : at + 1], "highlight"),
        ],
        caption=caption,
    )
