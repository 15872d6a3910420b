"""Annex 3: the highest level, the maximum technical volume, and the survey's date."""

from compliance import Case, Outcome, Reservoir, Result, rule, tr
from compliance.kit import as_computed, quantity

from ._ponds import is_pond
from ._survey import (
    AN_AGGREGATE,
    equals_surveyed,
    refuse_a_later_survey,
    volume_above_intake,
    with_datum_hint,
)


def _pond_minimum_level(result: Result, case: Case) -> float | None:
    """Proposes a daily pond's minimum physical level. Annex 2 proposes the level of any other reservoir."""
    reservoir = case.submission.get(Reservoir, result.subject)
    return None if reservoir.regulation_over_one_day else reservoir.declared.min_physical_level_m


@rule(
    "a3.level_order",
    on=Reservoir,
    cites="Anexo 3 §1",
    unless=AN_AGGREGATE,
    limits="min_technical_level_m",
    proposes=_pond_minimum_level,
)
def level_order(reservoir: Reservoir, case: Case) -> Outcome:
    """The minimum technical level lies between the minimum and maximum physical levels."""
    levels_m = [case.need(lambda: reservoir.declared.min_physical_level_m)]
    if reservoir.declared.min_technical_level_m is not None or not is_pond(reservoir, case):
        levels_m.append(case.need(lambda: reservoir.declared.min_technical_level_m))
    levels_m.append(case.need(lambda: reservoir.declared.max_physical_level_m))
    place = reservoir.where_declared("min_technical_level_m")
    if levels_m == sorted(levels_m):
        return case.passes(tr("The levels are in order."), at=place)
    return case.fails(
        tr("The levels are out of order: {levels}.", levels=quantity(tuple(levels_m), "m")),
        tr("Correct them so that minimum physical ≤ minimum technical ≤ maximum physical."),
        at=place,
    )


@rule(
    "a3.max_physical_level",
    on=Reservoir,
    cites="Anexo 3 §1",
    checks="max_physical_level_m",
    unless=AN_AGGREGATE,
    proposes=as_computed,
)
def max_physical_level(reservoir: Reservoir, case: Case) -> Outcome:
    """The maximum physical level is where spilling starts, or a lower restriction."""
    spill_m = case.need(lambda: reservoir.spill_level_m)
    if (restriction := reservoir.restriction) and case.claim(
        "restriction",
        tr("The agent states that the level is restricted to {level} m.", level=restriction.level_m),
        facts=(restriction, spill_m, reservoir.declared.max_physical_level_m),
        doubt="" if restriction.level_m < spill_m else tr("The restriction is not below the spill level."),
        remedy=tr("Correct one of the two levels, or remove restriction."),
        at=restriction.where("level_m"),
    ):
        level_m = min(case.need(lambda: restriction.level_m), spill_m)
        outcome = case.equals(level_m, tr("the restricted level"), case.tolerances.level)
        if outcome.status == "pass":
            case.need(lambda: reservoir.restriction.source)  # type: ignore[union-attr]
        return outcome
    outcome = case.equals(spill_m, tr("the spill level"), case.tolerances.level)
    if outcome.status == "fail" and case.declared() < spill_m and not restriction:
        hint = tr("If a restriction holds it lower, give its level and source under restriction.")
        return case.fails(outcome.message, f"{outcome.remedy} {hint}")
    return outcome


@rule(
    "a3.max_technical_volume",
    on=Reservoir,
    cites="Anexo 3 §2",
    checks="max_technical_volume_hm3",
    unless=AN_AGGREGATE,
    proposes=as_computed,
)
def max_technical_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """Maximum technical volume is the water between the minimum and maximum physical levels.

        Vmax = V(maximum physical level) − V(minimum physical level)

    V is the survey's volume in hm³ at a level in m. Source: Anexo 3 §2.
    """
    volume = volume_above_intake(case.need(lambda: reservoir.declared.max_physical_level_m), reservoir, case)
    what = tr("the surveyed volume between the two physical levels")
    return with_datum_hint(equals_surveyed(volume, what, case), reservoir, case)


@rule(
    "a3.survey_date",
    on=Reservoir,
    cites="Anexo 3 §3",
    reading="The annex sets no age for a survey. We warn of one over {survey_age_years} years old.",
    unless=AN_AGGREGATE,
)
def survey_date(reservoir: Reservoir, case: Case) -> Outcome:
    """The survey was made before the declaration, and at most {survey_age_years} years before."""
    if (day := reservoir.surveyed_on) is None:
        remark = tr("The survey's date is not given, so its age was not checked.")
        if reservoir.bathymetry:
            case.caveat("not_cross_checked", remark)
        case.not_applicable(remark)
    refuse_a_later_survey(reservoir, case)
    today, limit = case.submission.declared_on, case.parameters["survey_age_years"]
    years = case.step(tr("Age of the survey, in years"), (today - day).days / 365.25)
    place = reservoir.where("surveyed_on")
    if (today.year - limit, today.month, today.day) <= (day.year, day.month, day.day):  # by the calendar
        return case.passes(tr("The survey is recent."), at=place)
    return case.warns(
        tr(
            "The survey is {age:1} years old. Our limit, not the regulation's, is {limit}.",
            age=years,
            limit=limit,
        ),
        tr("Survey it again: sediment takes up storage."),
        at=place,
    )
