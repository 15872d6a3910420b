"""Annex 12: the factors that derive a minor series from a principal one."""

from decimal import ROUND_HALF_UP, Context, Decimal

import pandas as pd

from compliance import Case, MinorSeries, Outcome, River, rule, tr
from compliance.engine.case import months_where
from compliance.engine.tolerances import EXACT

MONTHS = range(1, 13)


@rule("a12.precision", on=MinorSeries, cites="Anexo 12 §2", checks="factors")
def precision(series: MinorSeries, case: Case) -> Outcome:
    """A factor has at most two decimals."""
    if months := months_where(not EXACT.allows(factor, round(factor, 2)) for factor in case.declared()):
        return case.fails(
            tr("It has more than two decimals in {months}.", months=months), tr("Round it to two decimals.")
        )
    return case.passes(tr("It has at most two decimals."))


@rule(
    "a12.factors",
    on=MinorSeries,
    cites="Anexo 12 §3",
    checks="factors",
    reading="The prose of §3.2 inverts its own equation 9. We go by the equation: minor over principal. "
    "Means are over the years that both records have, and a half rounds up.",
)
def factors(series: MinorSeries, case: Case) -> Outcome:
    """A factor is the minor basin's area, or monthly mean flow, over the principal's."""
    principal = case.submission.get(River, series.principal)
    if series.method == "area_ratio":
        minor_km2 = case.need(lambda: series.drainage_area_km2)
        ratios = [minor_km2 / case.need(lambda: principal.drainage_area_km2, of=principal.id)] * 12
        what = tr("the ratio of the drainage areas")
    else:
        ratios, what = _ratios_of_means(series, principal, case), tr("the ratio of the monthly mean flows")
    case.step(tr("Ratio before rounding"), ratios)
    return case.equals(map(_round_half_up, ratios), what)


def _round_half_up(ratio: float) -> float:
    """In decimal, because 0.145 in binary is a hair under it."""
    return float(Decimal(f"{ratio:.12g}").quantize(Decimal("0.01"), ROUND_HALF_UP, Context(prec=60)))


def _ratios_of_means(series: MinorSeries, principal: River, case: Case) -> list[float]:
    principal_m3s = case.need(lambda: principal.flows, of=principal.id).frame.set_index("month")["flow_m3s"]
    if series.monthly_mean_m3s is not None:
        minor_means = list(series.monthly_mean_m3s)
    else:
        minor_m3s = case.need(lambda: series.flows).frame.set_index("month")["flow_m3s"]
        minor_m3s, principal_m3s = minor_m3s.align(principal_m3s, join="inner")
        minor_means = _monthly_means(minor_m3s)
    case.step(tr("Months of record used"), len(principal_m3s))
    principal_means = _monthly_means(principal_m3s)
    if months := months_where(not mean > 1e-9 for mean in principal_means):  # true of NaN too
        case.not_evaluated(
            tr("The records share no flow of the principal series in {months}.", months=months),
            tr("Give records that overlap in every month of the year."),
        )
    case.step(tr("Mean flows of the minor series"), minor_means, "m3/s")
    case.step(tr("Mean flows of the principal series"), principal_means, "m3/s")
    return [minor / principal for minor, principal in zip(minor_means, principal_means, strict=True)]


def _monthly_means(flows_m3s: "pd.Series[float]") -> list[float]:
    return flows_m3s.groupby(pd.DatetimeIndex(flows_m3s.index).month).mean().reindex(MONTHS).tolist()
