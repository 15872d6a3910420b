"""Annex 12: the factors that derive a minor series from a principal one."""

import pandas as pd

from compliance import Case, MinorSeries, Outcome, River, rule, tr
from compliance.kit import EXACT, as_computed, half_up, months_where, quantity, typeable

MONTHS = range(1, 13)


@rule("a12.precision", on=MinorSeries, cites="Anexo 12 §2", checks="factors")
def precision(series: MinorSeries, case: Case) -> Outcome:
    """A factor has at most two decimals."""
    decimals = int(case.parameters["factor_decimals"])
    if months := months_where(
        not EXACT.allows(factor, round(factor, decimals)) for factor in case.declared()
    ):
        rounded = tuple(half_up(factor, decimals) for factor in case.declared())
        return case.fails(
            tr("It has more than two decimals in {months}.", months=months),
            tr("Round it to two decimals: {value}.", value=quantity(rounded, "", typeable)),
        )
    return case.passes(tr("It has at most two decimals."))


@rule(
    "a12.factors",
    on=MinorSeries,
    cites="Anexo 12 §3",
    checks="factors",
    reading="The text of §3.2 gives the inverse of its own equation 9. We follow the equation: the minor "
    "series divided by the principal one. Each series' monthly means come from its whole record up to the "
    "declaration, so supplying the record or its twelve means gives the same factors. To compare only the "
    "years that both series have, supply only those years. Factors are rounded half up.",
    proposes=as_computed,
)
def factors(series: MinorSeries, case: Case) -> Outcome:
    """A factor is the minor basin's area, or monthly mean flow, over the principal's.

        F = A ÷ Aₚ    or    Fₘ = Qₘ ÷ Qₚₘ

    A and Aₚ are the drainage areas of the minor and principal series, in km². Qₘ and Qₚₘ are their mean
    flows in the calendar month m, in m³/s. Source: Anexo 12 §3.
    """
    principal = case.submission.get(River, series.principal)
    if series.method == "area_ratio":
        minor_km2 = case.need(lambda: series.drainage_area_km2)
        ratios = [minor_km2 / case.need(lambda: principal.drainage_area_km2, of=principal.id)] * 12
        what = tr("the ratio of the drainage areas")
    else:
        ratios, what = _ratios_of_means(series, principal, case), tr("the ratio of the monthly mean flows")
    case.step(tr("Ratio before rounding"), ratios)
    return case.equals([half_up(ratio, int(case.parameters["factor_decimals"])) for ratio in ratios], what)


def _ratios_of_means(series: MinorSeries, principal: River, case: Case) -> list[float]:
    principal_m3s = _past_m3s(case.need(lambda: principal.flows, of=principal.id).frame, case)
    if series.monthly_mean_m3s is not None:
        minor_means = list(series.monthly_mean_m3s)
    else:
        minor_means = _monthly_means(_past_m3s(case.need(lambda: series.flows).frame, case))
    case.step(tr("Months of record used"), len(principal_m3s))
    principal_means = _monthly_means(principal_m3s)
    pairs = zip(minor_means, principal_means, strict=True)
    if months := months_where(not (minor >= 0 and mean > 1e-9) for minor, mean in pairs):  # true of NaN too
        case.not_evaluated(
            tr("A record has no flow in {months}.", months=months),
            tr("Give records with a flow in every month of the year."),
        )
    case.step(tr("Mean flows of the minor series"), minor_means, "m3/s")
    case.step(tr("Mean flows of the principal series"), principal_means, "m3/s")
    return [minor / principal for minor, principal in zip(minor_means, principal_means, strict=True)]


def _past_m3s(flows: pd.DataFrame, case: Case) -> "pd.Series[float]":
    """The flows by month up to the declaration. A later month cannot have been measured."""
    return flows[flows["month"] <= pd.Timestamp(case.submission.declared_on)].set_index("month")["flow_m3s"]


def _monthly_means(flows_m3s: "pd.Series[float]") -> list[float]:
    return flows_m3s.groupby(pd.DatetimeIndex(flows_m3s.index).month).mean().reindex(MONTHS).tolist()
