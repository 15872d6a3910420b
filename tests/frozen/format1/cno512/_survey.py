"""What the annexes on levels and volumes share."""

from dataclasses import replace

from compliance import Case, Outcome, Reservoir, tr
from compliance.hydraulics.curve import Curve


def skip_aggregate(reservoir: Reservoir, case: Case) -> None:
    if reservoir.aggregate_of:
        case.not_applicable(tr("An aggregate has no levels or survey. Its members are checked."))


def survey(reservoir: Reservoir, case: Case) -> Curve:
    """Volume in hm³ from the floor, against level in m."""
    points = case.need(lambda: reservoir.bathymetry).frame
    return Curve(points["level_m"].to_numpy(), points["volume_hm3"].to_numpy())


def volume_at(level_m: float, reservoir: Reservoir, case: Case) -> float:
    """V(z), noted in the working."""
    curve = survey(reservoir, case)
    if not curve.covers(level_m):
        case.not_evaluated(
            tr(
                "The level {level} m is outside the survey, which runs from {low} to {high} m.",
                level=level_m,
                low=curve.x[0],
                high=curve.x[-1],
            ),
            tr("Correct the level, or give a survey that reaches it."),
        )
    label = tr("Surveyed volume at {level} m", level=level_m)
    return case.step(label, curve.at(level_m), "hm3", reservoir.where("bathymetry"))


def volume_above_intake(level_m: float, reservoir: Reservoir, case: Case) -> float:
    """V(z) − V(Zmin): the datum of the technical volumes."""
    floor_m = case.need(lambda: reservoir.declared.min_physical_level_m)
    return volume_at(level_m, reservoir, case) - volume_at(floor_m, reservoir, case)


def with_datum_hint(outcome: Outcome, reservoir: Reservoir, case: Case) -> Outcome:
    """Name the commonest cause of a wrong technical volume: the dead volume was counted in."""
    if outcome.status == "pass" or not isinstance(case.computed, float):
        return outcome
    dead_hm3 = volume_at(case.need(lambda: reservoir.declared.min_physical_level_m), reservoir, case)
    if not case.tolerances.volume.allows(case.declared(), case.computed + dead_hm3):
        return outcome
    hint = tr("It counts from the floor, so it includes the dead volume.")
    return replace(outcome, message=f"{outcome.message} {hint}")
