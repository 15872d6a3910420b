"""What the rules of this pack share: a river's complete years, the standard of proof, and their wording."""

import math
from typing import TYPE_CHECKING

import numpy as np

from compliance import Case, River, Submission, tr
from compliance.kit import Chart, Series

from ._homogeneity import Score, Standard, Test
from ._years import Annual, Floats, Times, Years, complete_years

if TYPE_CHECKING:
    import pandas as pd


def monthly(flows: "pd.DataFrame") -> tuple[Times, Floats]:
    return flows["month"].to_numpy().astype("datetime64[M]"), flows["flow_m3s"].to_numpy(np.float64)


def all_records(submission: Submission) -> dict[str, Annual]:
    return {
        river.id: complete_years(*monthly(river.flows.frame)) for river in submission.rivers if river.flows
    }


def years_of(river: River, case: Case) -> Annual:
    """The river's complete years. With too few, the rule is not evaluated."""
    case.need(lambda: river.flows)
    case.source = river.where("flows")
    annual = case.shared(all_records)[river.id]
    count = case.step(tr("Complete years"), len(annual.years))
    if count < case.parameters["min_years"]:
        case.not_evaluated(
            tr("The record is too short to judge. Complete years: {count}.", count=count),
            tr(
                "Give at least {years} calendar years with all twelve months.",
                years=case.parameters["min_years"],
            ),
        )
    return annual


def standard(case: Case, alarms_pct: float) -> Standard:
    """What a rule must show of one river, given how many can be tested."""
    records = case.shared(all_records).values()
    rivers = sum(len(annual.years) >= case.parameters["min_years"] for annual in records)
    return Standard.among(case.step(tr("Rivers tested"), rivers), alarms_pct, case.parameters)


def show_test(case: Case, label: str, test: Test, name: str) -> str:
    """Add a test to the working, and return the words that sum it up."""
    case.step(label, shown(test.plain, name))
    case.step(tr("Persistence: correlation of each year with the next"), test.persistence)
    case.step(tr("The same test, allowing for persistence"), shown(test.prewhitened, name))
    return tr(
        "{score}, allowing for persistence; the limit is {level:5}",
        score=shown(test.score, name, 5 if test.level < 0.01 else 3),
        level=test.level,
    )


def shown(score: Score, name: str, decimals: int = 3) -> str:
    """Such as "t = -2.598; p = 0.012"."""
    value = score.statistic if abs(score.statistic) < 1e6 else "-∞" if score.statistic < 0 else "∞"
    units = math.floor(score.p * 10**decimals)  # down, so that a p under the limit never shows as the limit
    return tr(
        "{name} = {value}; p {sign} {p:5}",
        name=name,
        value=value,
        sign="=" if units else "<",
        p=max(units, 1) / 10**decimals,
    )


def break_remedy(years: Years, index: int) -> str:
    """It names the years on both sides, since a gap in the record may lie between them."""
    return tr(
        "Find what changed between {before} and {after}: the gauge, its rating curve or works upstream. "
        "Correct the record only if the cause is not natural.",
        before=int(years[index - 1]),
        after=int(years[index]),
    )


def yearly_chart(title: str, caption: str, annual: Annual, *fitted: Series) -> Chart:
    means = Series(tr("Mean of the year"), annual.years, annual.means_m3s, "points")
    return Chart(title, tr("Year"), tr("Flow (m³/s)"), [means, *fitted], caption=caption)
