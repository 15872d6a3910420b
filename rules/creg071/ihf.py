"""A plant's index of forced outages: the table for young plants, its own hours, and the guarantee."""

from datetime import date, timedelta

from compliance import Case, Outcome, Plant, Result, rule, tr
from compliance.kit import firm_energy, plants_of, unit_names

from ._claims import is_as_young_as_it_says, is_minor, is_past_the_table, is_unbuilt
from ._margins import CLAUSE, Margin

IHF = Margin(-1, "ihf_decimals")
HOURS_A_MONTH, MOST_DAYS_A_MONTH = 730, 31
OWN_IHF_YEARS = 2  # from this age on, the table of §3.4.1 gives a plant its own IHF


def _proposal(result: Result, case: Case) -> float | None:
    """The IHF of the plant's age, unless a guarantee may back a lower one. None on a doubted date."""
    doubted = {claim.kind for claim in case.claims if claim.doubt}
    if doubted:
        return case.declared() if doubted == {"ihf_guarantee"} else None
    plant = case.submission.get(Plant, result.subject)
    by_age_pct = firm_energy.ihf_by_age_pct(plant, case.submission.declared_on)
    return None if by_age_pct is None else IHF.rounded(by_age_pct, case)[0]


@rule(
    "ihf",
    on=Plant,
    cites=CLAUSE,
    checks="ihf_pct",
    reading="We compute the IHF as (forced outage hours + derated hours) ÷ (forced outage hours + operating "
    "hours), a formula that we took from a secondary source. The margin of {ihf_margin_pct} % is a share of "
    "the computed IHF, not percentage points. Of the values in Anexo 3 §3.4.1 we take the lowest: "
    "{unbuilt_ihf_pct} % for a plant not yet in operation, and {first_year_ihf_pct} % in its first year.",
    proposes=_proposal,
)
def ihf(plant: Plant, case: Case) -> Outcome:
    """The IHF is not over {ihf_margin_pct} % below the one that the plant's age or its hours give."""
    if is_minor(plant, case):
        case.not_applicable(tr("It is not centrally dispatched, so its ENFICC takes no IHF."))
    if _has_no_hours_to_show(plant, case) and _is_guaranteed(plant, case):
        return case.passes(tr("A guarantee allows it, whatever the plant's hours."))
    case.computed, what = _auditors_ihf_pct(plant, case)
    margin_pct = case.parameters["ihf_margin_pct"]
    if not IHF.allows(case.declared(), case.computed, case, margin_pct) and _is_guaranteed(plant, case):
        return case.passes(tr("It is below {what}, which a guarantee allows.", what=what))
    return IHF.judge(case.computed, what, case, margin_pct)


def _has_no_hours_to_show(plant: Plant, case: Case) -> bool:
    """Whether its declared IHF could only rest on hours of its own, and it gives none."""
    if plant.declared.ihf_pct is None or firm_energy.ihf_pct(plant.availability) is not None:
        return False
    years = firm_energy.years_in_operation(plant, case.submission.declared_on)
    if years is None or years >= OWN_IHF_YEARS:
        return True
    return years == 1 and not _is_within_the_second_years(plant.declared.ihf_pct, case)


def _is_within_the_second_years(declared_pct: float, case: Case) -> bool:
    return IHF.allows(declared_pct, firm_energy.SECOND_YEAR_IHF_PCT, case, case.parameters["ihf_margin_pct"])


def _auditors_ihf_pct(plant: Plant, case: Case) -> tuple[float, str]:
    """With the words for it."""
    from_the_table = tr("the IHF of a plant of its age")
    if is_unbuilt(plant, case):
        return case.parameters["unbuilt_ihf_pct"], from_the_table
    years = firm_energy.years_in_operation(plant, case.submission.declared_on)
    if years is None or years not in range(OWN_IHF_YEARS) or not is_as_young_as_it_says(plant, case):
        own_pct = _own_ihf_pct(plant, case)
        _need_an_age_or_enough_hours(plant, years, case)
        return own_pct, tr("the computed IHF")
    if years == 0:
        return case.parameters["first_year_ihf_pct"], from_the_table
    most_pct, declared_pct = firm_energy.SECOND_YEAR_IHF_PCT, plant.declared.ihf_pct
    spared = declared_pct is None or _is_within_the_second_years(declared_pct, case)
    if spared and firm_energy.ihf_pct(plant.availability) is None:  # no hours could ask for more
        return most_pct, from_the_table
    return min(most_pct, _own_ihf_pct(plant, case)), from_the_table


def _is_guaranteed(plant: Plant, case: Case) -> bool:
    hours, least_pct = plant.availability, case.parameters["guaranteed_ihf_pct"]
    if not (hours and hours.guaranteed and IHF.allows(case.declared(), least_pct, case)):
        return False
    return case.claim(
        "ihf_guarantee",
        tr("The agent states that a guarantee backs an IHF of {ihf:4} %.", ihf=case.declared()),
        facts=(hours, case.declared(), plant.in_operation_since),
        doubt=tr("The declared IHF needs the guarantee, and nothing here can show that it was given."),
        remedy=tr("Show an auditor the guarantee and the schedule of improvement."),
        at=hours.where("guaranteed"),
    )


def _own_ihf_pct(plant: Plant, case: Case) -> float:
    hours = case.need(lambda: plant.availability)
    operating_h = case.need(lambda: plant.availability.operating_h)  # type: ignore[union-attr]
    forced_h = case.need(lambda: plant.availability.forced_outage_h)  # type: ignore[union-attr]
    derated_h = case.need(lambda: plant.availability.derated_h)  # type: ignore[union-attr]
    months, own_pct = case.parameters["ihf_months"], firm_energy.ihf_pct(hours)
    # The hours may be the sum of the units'.
    units, days = max(1, len(plant.units)), _days_in_operation(plant, case)
    most_h, out_h = 24 * len(days) * units, 24 * _unit_days_out(plant, days, case)
    remedy = tr("Correct the hours under availability.")
    if own_pct is None or own_pct > 100 or operating_h + forced_h > 24 * months * MOST_DAYS_A_MONTH * units:
        message = tr("These cannot be the plant's hours in {months} months.", months=months)
        case.not_evaluated(message, remedy, at=hours.where())
    if operating_h + forced_h > most_h:
        message = tr("Since it entered operation, its units have had only {hours} hours.", hours=most_h)
        case.not_evaluated(message, remedy, at=hours.where())
    if operating_h > most_h - out_h:
        message = tr("Its outages leave its units only {hours} hours of operation.", hours=most_h - out_h)
        case.not_evaluated(message, remedy, at=hours.where())
    if out_h / units > forced_h + derated_h:
        remark = tr(
            "Its outages last longer than its forced and derated hours. The IHF holds only if the rest was "
            "planned maintenance that may be discounted, which was not checked."
        )
        case.caveat("not_cross_checked", remark)
    if operating_h + forced_h <= months * HOURS_A_MONTH * case.parameters["ihf_least_pct"] / 100:
        remark = tr("With so few hours the resolution works out the IHF another way, which was not checked.")
        case.caveat("not_cross_checked", remark)
    return own_pct


def _need_an_age_or_enough_hours(plant: Plant, years: int | None, case: Case) -> None:
    """Ends the rule unless the plant's hours or its age show that it may use its own IHF.

    A young plant could otherwise put a few good months in place of the table of §3.4.1.
    """
    hours = case.need(lambda: plant.availability)
    if (hours.operating_h or 0) + (hours.forced_outage_h or 0) >= OWN_IHF_YEARS * 12 * HOURS_A_MONTH:
        return
    if years is None or years < OWN_IHF_YEARS or not is_past_the_table(plant, OWN_IHF_YEARS, case):
        case.not_evaluated(
            tr("Its hours cover under 24 months, and nothing shows that the plant is older than that."),
            tr("Give in_operation_since, or the hours of the last 36 months."),
            at=hours.where(),
        )


def _days_in_operation(plant: Plant, case: Case) -> list[date]:
    """Those that the hours may cover. A date that an auditor rejected limits nothing."""
    today = case.submission.declared_on
    count = int(case.parameters["ihf_months"]) * MOST_DAYS_A_MONTH
    rejected = any(claim.decision == "rejected" for claim in case.claims)
    if plant.in_operation_since and not rejected:
        count = min(count, (today - plant.in_operation_since).days + 1)
    return [today - timedelta(back) for back in range(min(count, today.toordinal()))]


def _unit_days_out(plant: Plant, days: list[date], case: Case) -> int:
    """By its own outages and its chain's. A plant that lists no units counts as one."""
    out: set[tuple[str, date]] = set()
    for metered in filter(None, (plant, case.submission.chain_of(plant))):
        names = unit_names(plants_of(metered, case.submission))
        for outage in metered.outages:
            named = [unit for name in outage.units for unit in names[name]]
            ids = [unit.id for unit in plant.units if any(unit is other for other in named)]
            if not plant.units and plant.id in outage.units:
                ids = [plant.id]
            out |= {(id, day) for id in ids for day in days if outage.start <= day <= outage.end}
    return len(out)
