"""What the rules of this pack share: a river's complete years, and how to show them."""

import math

import numpy as np

from compliance.core.chart import Chart, Series
from compliance.engine import Case
from compliance.hydrology.homogeneity import MIN_YEARS, Score
from compliance.hydrology.records import Annual, Floats, Times, Years, complete_years
from compliance.language import number, tr
from compliance.model import River, Submission
from compliance.model.table import Table


def monthly(flows: Table) -> tuple[Times, Floats]:
    frame = flows.frame
    return frame["month"].to_numpy().astype("datetime64[M]"), frame["flow_m3s"].to_numpy(np.float64)


def all_records(submission: Submission) -> dict[str, Annual]:
    return {river.id: complete_years(*monthly(river.flows)) for river in submission.rivers if river.flows}


def years_of(river: River, case: Case) -> Annual:
    """The river's complete years. With too few, the rule is not evaluated."""
    case.need(lambda: river.flows)
    case.source = river.where("flows")
    annual = case.shared(all_records)[river.id]
    count = case.step(tr("Complete years"), len(annual.years))
    if count < MIN_YEARS:
        case.not_evaluated(
            tr("The record is too short to judge. Complete years: {count}.", count=count),
            tr("Give at least {years} calendar years with all twelve months.", years=MIN_YEARS),
        )
    return annual


def shown(score: Score, name: str) -> str:
    """Such as "t = -2.598; p = 0.012"."""
    value = number(score.statistic) if abs(score.statistic) < 1e6 else "-∞" if score.statistic < 0 else "∞"
    chance = f"< {number(0.001)}" if score.p < 0.001 else f"= {number(math.floor(score.p * 1000) / 1000)}"
    return f"{name} = {value}; p {chance}"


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
