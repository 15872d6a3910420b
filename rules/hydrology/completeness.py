"""Missing months, codes that stand for them, and copied years."""

import numpy as np

from compliance import Case, Outcome, River, rule, tr
from compliance.kit import MONTH, Chart, Series, TableData, inflows, listed, quantity

from ._shared import monthly, years_of
from ._years import Floats, Times, copied_years


@rule("gaps", on=River)
def gaps(river: River, case: Case) -> Outcome:
    """The record should lack no month, hold no code for a gap, and repeat no year value for value."""
    table = case.need(lambda: river.flows)
    months, flows_m3s = monthly(table.frame)
    missing = case.step(tr("Missing months"), int((months[-1] - months[0]) / MONTH) + 1 - len(months))
    copies = copied_years(months, flows_m3s)
    case.step(tr("Years that repeat another"), len(copies))
    coded = _coded_rows(table.data)
    if not missing and not copies and not coded:
        years_of(river, case)  # a fault shows in a record of any length, but a short one earns no pass
        return case.passes(
            tr(
                "From {first} to {last} no month is missing and no year repeats.",
                first=months[0],
                last=months[-1],
            )
        )

    findings, remedies = [], []
    if holes := inflows.gaps(months):
        spans = listed(inflows.span(*hole) for hole in holes)
        findings.append(tr("Missing months: {count} ({spans}).", count=missing, spans=spans))
        remedies.append(tr("Add those months, or fill them from a nearby gauge and say how."))
    if copies:
        pairs = listed(f"{_year(copy)} = {_year(original)}" for copy, original in copies)
        findings.append(tr("Years that repeat another in all twelve months: {pairs}.", pairs=pairs))
        remedies.append(
            tr("Check those years against the gauge's own record, and replace any that was copied.")
        )
    if coded:
        rows = listed((f"{place} ({text})" for place, text in coded), 20)
        findings.append(tr("Values that may be a code for a missing flow, and were kept: {rows}.", rows=rows))
        remedies.append(tr("If they are codes, leave those cells empty, or fill them from a nearby gauge."))
        case.source = coded[0][0]
    if holes or copies:
        first_fault = holes[0][0] - MONTH if holes else copies[0][0]
        case.source = table.data.where(int(months.searchsorted(first_fault)))
    case.chart(_chart(river, months, flows_m3s, [copy for copy, _ in copies], " ".join(findings)))
    return case.warns(" ".join(findings), " ".join(remedies))


def _coded_rows(table: TableData) -> list[tuple[str, str]]:
    """Each such row's place, and its date and value. Days are read as given, since a mean hides a code."""
    data, column, step = (table.daily, "date", "D") if table.daily else (table, "month", "M")
    times, flows_m3s = (
        data.frame[column].to_numpy().astype(f"datetime64[{step}]"),
        data.frame["flow_m3s"].to_numpy(),
    )
    for size_m3s in sorted(inflows.unit_sizes_m3s(table)):
        if _negatives_are_codes(written := (flows_m3s / size_m3s).round(9)):
            rows = np.flatnonzero(written < 0).tolist()
            return [(data.where(row), f"{times[row]}: {quantity(float(written[row]))}") for row in rows]
    return []


def _negatives_are_codes(written: Floats) -> bool:
    """A code is a whole number, such as −1. A river that really loses water does so by varying amounts.

    Several whole values, such as −9 and −99, count only among flows that have decimals.
    """
    codes, others = np.unique(written[written < 0]), written[written > 0]
    if not len(codes) or not len(others) or (codes % 1).any():
        return False
    return len(codes) == 1 or 2 * int(np.count_nonzero(others % 1)) > len(others)


def _year(first: np.datetime64) -> str:
    return str(first)[:4] if str(first).endswith("-01") else inflows.span(first, first + 11 * MONTH)


def _chart(
    river: River, months: Times, flows_m3s: Floats, copied: list[np.datetime64], caption: str
) -> Chart:
    every = np.arange(months[0], months[-1] + MONTH)
    flows = np.full(len(every), np.nan)
    flows[every.searchsorted(months)] = flows_m3s
    missing = np.isnan(flows)
    repeated = np.isin(every, [first + month * MONTH for first in copied for month in range(12)])
    series = [Series(tr("Monthly flow"), every, flows)]
    if missing.any():
        height = flows_m3s[np.abs(flows_m3s).argmax()] or 1.0
        series.append(Series(tr("Missing months"), every, np.where(missing, height, np.nan), "bars"))
    if copied:
        series.append(Series(tr("Years that repeat another"), every[repeated], flows[repeated], "points"))
    title = tr("Gaps and copies in the record of {river}", river=river.name or river.id)
    return Chart(title, tr("Month"), tr("Flow (m³/s)"), series, caption=caption)
