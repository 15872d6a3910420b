"""Figures whose size suggests a slip of unit: litres, fractions, hectares and centimetres."""

from statistics import fmean

from compliance import Case, MinorSeries, Outcome, Reservoir, River, Withdrawal, rule, tr
from compliance.kit import EXACT, Unless, intakes, listed, months_where


@rule(
    "submergence",
    on=Reservoir,
    unless=Unless(
        "No submergence comes from the agent's own study.",
        lambda asset, _: not any(intake.submergence_m for intake in asset.intakes),
    ),
)
def submergence(reservoir: Reservoir, case: Case) -> Outcome:
    """A study's submergence is at least {study_share_pct} % of the least that a formula asks for."""
    for intake in intakes.governing_intakes(reservoir, case.submission):
        if intake.submergence_m is None:
            continue
        # With no flow to go by, Knauss asks for at least half the opening's height above its top.
        least_m = (intake.diameter_m or intake.height_m or 1) / 2
        if opening := intakes.opening_of(intake, case.submission):
            least_m = min(map(opening.submergence_m, intakes.FORMULAS))
        case.step(tr("Least submergence by a formula ({id})", id=intake.id), least_m, "m")
        if intake.submergence_m < least_m * case.parameters["study_share_pct"] / 100:
            return case.warns(
                tr(
                    "The study gives {id} a submergence of {given} m. "
                    "The mildest formula asks for {least} m.",
                    id=intake.id,
                    given=intake.submergence_m,
                    least=least_m,
                ),
                tr("Check the figure and its unit against the study."),
                at=intake.where("submergence_m"),
            )
    return case.passes(tr("It is of a plausible size."))


@rule("demand_size", on=Withdrawal, checks="demand_m3s")
def demand_size(withdrawal: Withdrawal, case: Case) -> Outcome:
    """A demand is under {most_demand_m3s} m³/s, and under the mean flow of all the rivers together."""
    demand_m3s, limit_m3s = sum(case.declared()) / 12, case.parameters["most_demand_m3s"]
    streams: list[River | MinorSeries] = [*case.submission.rivers, *case.submission.minor_series]
    linked = [stream for stream in streams if stream.flows_to or stream.id == withdrawal.from_]
    if total_m3s := sum(_mean_m3s(stream) or 0 for stream in linked):
        limit_m3s = min(limit_m3s, case.step(tr("Mean flow of all the rivers"), total_m3s, "m3/s"))
    if demand_m3s <= limit_m3s:
        return case.passes(tr("It is of a plausible size."))
    return case.warns(
        tr(
            "It averages {demand} m³/s, and over {limit} is hard to believe.",
            demand=demand_m3s,
            limit=limit_m3s,
        ),
        tr("Check that it is in m³/s, and not in litres a second."),
    )


@rule("return_factor", on=Withdrawal, checks="return_factor_pct")
def return_factor(withdrawal: Withdrawal, case: Case) -> Outcome:
    """A return factor is a percentage, not a fraction of one."""
    if months := months_where(0 < share_pct <= 1 for share_pct in case.declared()):
        return case.warns(
            tr("It is 1 % or less in {months}.", months=months),
            tr("Write a percentage: 65, and not 0.65."),
        )
    return case.passes(tr("It is of a plausible size."))


@rule(
    "drainage_area",
    on=(River, MinorSeries),
    reading="We expect a basin to yield from {least_yield_l_s_km2} to {most_yield_l_s_km2} l/s for each "
    "km². A minor basin's yield should not be over {yield_ratio} times higher or lower than its principal's.",
    unless=Unless("It gives no drainage area.", lambda asset, _: asset.drainage_area_km2 is None),
)
def drainage_area(stream: River | MinorSeries, case: Case) -> Outcome:
    """A drainage area suits its flows, and a minor basin is no larger than its principal."""
    case.need(lambda: stream.drainage_area_km2)
    limits = case.parameters
    principal = case.submission.get(River, stream.principal) if isinstance(stream, MinorSeries) else None
    remedy, place = tr("Check that the areas are in km², not hectares."), stream.where("drainage_area_km2")
    if principal and _is_larger(stream, principal):
        return case.warns(tr("The minor basin is larger than its principal."), remedy, at=place)
    if (own := _yield(stream)) is None:
        if principal is None or principal.drainage_area_km2 is None:
            case.not_applicable(tr("There is nothing to compare the area with."))
        return case.passes(tr("It is of a plausible size."))
    case.step(tr("Yield, in l/s for each km²"), own)
    theirs = (_yield(principal) if principal else None) or own
    if not limits["least_yield_l_s_km2"] <= own <= limits["most_yield_l_s_km2"] or not (
        theirs / limits["yield_ratio"] <= own <= theirs * limits["yield_ratio"]
    ):
        message = tr("Its flows give {value} l/s for each km², which is hard to believe.", value=own)
        return case.warns(message, remedy, at=place)
    return case.passes(tr("It is of a plausible size."))


@rule(
    "minor_series",
    on=MinorSeries,
    checks="factors",
    unless=Unless("It declares no factors.", lambda asset, _: asset.declared.factors is None),
)
def minor_series(series: MinorSeries, case: Case) -> Outcome:
    """A minor series carries no more than its principal, alone or with the principal's other minor series."""
    principal = case.submission.get(River, series.principal)
    if _is_larger(series, principal):
        case.not_applicable(tr("Its basin is larger than its principal's, which has its own warning."))
    remedy = tr("Check the flows and their unit. A stream as large as its principal needs its own record.")
    if months := months_where(EXACT.exceeds(factor, 1) for factor in case.declared()):
        message = tr(
            "It is larger than its principal, {id}, in {months}: up to {factor} times.",
            id=principal.id,
            months=months,
            factor=max(case.declared()),
        )
        return case.warns(message, remedy)
    siblings = {
        each.id: factors
        for each in case.submission.minor_series
        if each.principal == principal.id
        and (factors := each.declared.factors)
        and not EXACT.exceeds(max(factors), 1)
    }
    totals = [sum(month) for month in zip(*siblings.values(), strict=True)]
    if months := months_where(EXACT.exceeds(total, 1) for total in totals):
        message = tr(
            "Together, {ids} are larger than their principal in {months}.",
            ids=listed(siblings),
            months=months,
        )
        return case.warns(message, remedy)
    return case.passes(tr("It is of a plausible size."))


def _is_larger(stream: River | MinorSeries, principal: River) -> bool:
    own_km2, principal_km2 = stream.drainage_area_km2, principal.drainage_area_km2
    return own_km2 is not None and principal_km2 is not None and own_km2 > principal_km2


def _mean_m3s(stream: River | MinorSeries) -> float | None:
    if stream.flows:
        return float(stream.flows.frame["flow_m3s"].mean())
    return (
        fmean(stream.monthly_mean_m3s)
        if isinstance(stream, MinorSeries) and stream.monthly_mean_m3s
        else None
    )


def _yield(stream: River | MinorSeries) -> float | None:
    """q = 1000 · Q ÷ A in l/s for each km², with the mean flow Q in m³/s and the area A in km²."""
    mean_m3s = _mean_m3s(stream)
    return 1000 * mean_m3s / stream.drainage_area_km2 if mean_m3s and stream.drainage_area_km2 else None
