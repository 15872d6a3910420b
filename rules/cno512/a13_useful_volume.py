"""Annex 13: the useful volume, and the one reported each day."""

from dataclasses import replace

import pandas as pd

from compliance import Case, Outcome, Reservoir, rule, tr
from compliance.kit import Unless, as_computed, quantity, typeable

from ._ponds import is_pond, lowest_level_m, minimum_technical_hm3
from ._small_volumes import minding_small_volumes
from ._survey import AN_AGGREGATE, ask_for_a_finer_table, reaches, read, survey, volume_at


@rule(
    "a13.useful_volume", on=Reservoir, cites="Anexo 13 §1", checks="useful_volume_hm3", proposes=as_computed
)
def useful_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """Useful volume is the difference between the two technical volumes.

        VU = Vmax − Vmin

    Vmax and Vmin are the maximum and the minimum technical volume, all in hm³. Source: Anexo 13 §1.
    """
    maximum_hm3 = case.need(lambda: reservoir.declared.max_technical_volume_hm3)
    minimum_hm3 = minimum_technical_hm3(reservoir, case)
    if not 0 <= minimum_hm3 <= maximum_hm3:
        return case.fails(
            tr("The minimum technical volume is not between zero and the maximum."),
            tr("Correct the two technical volumes."),
        )
    what = tr("the maximum less the minimum technical volume")
    return minding_small_volumes(case.equals(maximum_hm3 - minimum_hm3, what, case.tolerances.volume), case)


@rule(
    "a13.daily_useful_volume",
    on=Reservoir,
    cites="Anexo 13, Volumen Útil Diario",
    reading="Below the minimum technical level the daily volume is zero. Above the maximum physical level it "
    "may exceed the useful volume. Days before the survey, or after the declaration, are not judged.",
    unless=(
        AN_AGGREGATE,
        Unless("No daily volumes were given.", lambda asset, _: asset.daily_volumes is None),
        Unless(
            "The daily volumes have no levels.", lambda asset, _: "level_m" not in asset.daily_volumes.frame
        ),
    ),
)
def daily_useful_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """Each day's useful volume is the water above the minimum technical level.

        VU = max(0, V(the day's level) − V(minimum technical level))

    V is the survey's volume in hm³ at a level in m. Source: Anexo 13, Volumen Útil Diario.
    """
    table, curve = case.need(lambda: reservoir.daily_volumes).data, survey(reservoir, case)
    days = _days_in_force(table.frame, reservoir, case)
    if reservoir.declared.min_technical_level_m is None and is_pond(reservoir, case):
        floor = volume_at(lowest_level_m(reservoir, case), reservoir, case)
    else:
        floor = volume_at(case.need(lambda: reservoir.declared.min_technical_level_m), reservoir, case)
    outside: list[tuple[int, float]] = []
    doubtful: list[tuple[int, float]] = []
    wrong: list[tuple[int, float]] = []
    for row, level_m, reported_hm3 in days[["level_m", "useful_volume_hm3"]].itertuples():
        if not reaches(curve, level_m):
            outside.append((row, level_m))
            continue
        volume = read(curve, level_m, case) - floor
        if volume.hm3 < 0:
            volume = replace(volume, hm3=0.0, below_hm3=0, above_hm3=max(0, volume.hm3 + volume.above_hm3))
        if not volume.tolerance(case).allows(reported_hm3, volume.hm3):
            (doubtful if volume.may_be(reported_hm3, case) else wrong).append((row, volume.hm3))
    case.step(tr("Days compared"), len(days) - len(outside))
    if differing := wrong or doubtful:
        row, case.computed = differing[0]
        case.source, case.unit = table.where(row), "hm3"
        found = tr(
            "Days that differ from the survey: {count} of {days}. "
            "On {day} it reports {reported} hm³, and the survey gives {volume} hm³.",
            count=len(differing),
            days=len(days),
            day=days["date"][row].date(),
            reported=days["useful_volume_hm3"][row],
            volume=case.computed,
        )
        if not wrong:
            ask_for_a_finer_table(found, case)
        remedy = tr(
            "Report the volume above the minimum technical level: {value} on that day.",
            value=quantity(case.computed, "hm3", typeable),
        )
        return case.fails(found, remedy)
    for row, level_m in outside:
        case.source = table.where(row)
        volume_at(level_m, reservoir, case)  # ends the rule, naming the survey's range
    return case.passes(tr("Every day agrees with the survey."))


def _days_in_force(days: pd.DataFrame, reservoir: Reservoir, case: Case) -> pd.DataFrame:
    past = days[days["date"] <= pd.Timestamp(case.submission.declared_on)]
    if not len(past):
        case.not_evaluated(
            tr("Every daily volume is dated after the declaration."),
            tr("Correct the dates, or give the days up to the declaration."),
            at=reservoir.where("daily_volumes"),
        )
    kept = past[past["date"] >= pd.Timestamp(reservoir.surveyed_on)] if reservoir.surveyed_on else past
    if not len(kept):
        case.not_applicable(tr("Every daily volume is older than the survey."))
    if len(kept) < len(days):
        case.step(tr("Days before the survey or after the declaration, set aside"), len(days) - len(kept))
    return kept
