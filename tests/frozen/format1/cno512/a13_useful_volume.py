"""Annex 13: the useful volume, and the one reported each day."""

from compliance import Case, Outcome, Reservoir, rule, tr

from ._survey import skip_aggregate, survey, volume_at


@rule("a13.useful_volume", on=Reservoir, cites="Anexo 13 §1", checks="useful_volume_hm3")
def useful_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """Useful volume is the difference between the two technical volumes."""
    maximum_hm3 = case.need(lambda: reservoir.declared.max_technical_volume_hm3)
    minimum_hm3 = case.need(lambda: reservoir.declared.min_technical_volume_hm3)
    if not 0 <= minimum_hm3 <= maximum_hm3:
        return case.fails(
            tr("The minimum technical volume is not between zero and the maximum."),
            tr("Correct the two technical volumes."),
        )
    what = tr("the maximum less the minimum technical volume")
    return case.equals(maximum_hm3 - minimum_hm3, what, case.tolerances.volume)


@rule(
    "a13.daily_useful_volume",
    on=Reservoir,
    cites="Anexo 13, Volumen Útil Diario",
    reading="Below the minimum technical level the daily volume is zero. Above the maximum physical level it "
    "may exceed the useful volume.",
)
def daily_useful_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """Each day's useful volume is the water above the minimum technical level."""
    skip_aggregate(reservoir, case)
    if reservoir.daily_volumes is None:
        case.not_applicable(tr("No daily volumes were given."))
    table, curve = reservoir.daily_volumes.data, survey(reservoir, case)
    floor_hm3 = volume_at(case.need(lambda: reservoir.declared.min_technical_level_m), reservoir, case)
    days = table.frame
    surveyed = days[days["level_m"].between(curve.x[0], curve.x[-1])]
    wrong = [
        (row, expected_hm3)
        for row, level_m, reported_hm3 in surveyed[["level_m", "useful_volume_hm3"]].itertuples()
        if not case.tolerances.volume.allows(
            reported_hm3, expected_hm3 := max(0.0, curve.at(level_m) - floor_hm3)
        )
    ]
    case.step(tr("Days compared"), len(surveyed))
    if wrong:
        row, case.computed = wrong[0]
        case.source, case.unit = table.where(row), "hm3"
        return case.fails(
            tr(
                "Days that differ from the survey: {count} of {days}. "
                "On {day} it reports {reported} hm³, and the survey gives {volume} hm³.",
                count=len(wrong),
                days=len(days),
                day=days["date"][row].date(),
                reported=days["useful_volume_hm3"][row],
                volume=case.computed,
            ),
            tr("Report the volume above the minimum technical level."),
        )
    for row in days.index.difference(surveyed.index)[:1]:
        case.source = table.where(row)
        volume_at(days["level_m"][row], reservoir, case)  # ends the rule, naming the survey's range
    return case.passes(tr("Every day agrees with the survey."))
