"""Volumes read from the survey, with how far our reading of it may be from the truth."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NoReturn

import numpy as np

from compliance import Case, Outcome, Reservoir, tr
from compliance.kit import Curve, TableData, Tolerance, Unless

from ._small_volumes import is_token, minding_small_volumes

AN_AGGREGATE = Unless(
    "An aggregate has no levels or survey. Its members are checked.", lambda asset, _: asset.aggregate_of
)


@dataclass(frozen=True)
class Volume:
    hm3: float  # along the straight line between the survey's points
    slack_hm3: float = 0  # what the tolerance of its level is worth
    below_hm3: float = 0  # how much less the curve may hold between those points
    above_hm3: float = 0

    def __sub__(self, other: "Volume") -> "Volume":
        return Volume(
            self.hm3 - other.hm3,
            self.slack_hm3 + other.slack_hm3,
            self.below_hm3 + other.above_hm3,
            self.above_hm3 + other.below_hm3,
        )

    def tolerance(self, case: Case) -> Tolerance:
        return Tolerance(case.tolerances.volume_hm3 + self.slack_hm3, case.tolerances.volume_pct)

    def may_be(self, value_hm3: float, case: Case) -> bool:
        """Whether a finer table of the same reservoir could give this value."""
        nearest_hm3 = min(max(value_hm3, self.hm3 - self.below_hm3), self.hm3 + self.above_hm3)
        return self.tolerance(case).allows(value_hm3, nearest_hm3)


def survey(reservoir: Reservoir, case: Case) -> Curve:
    table = case.need(lambda: reservoir.bathymetry)
    refuse_a_later_survey(reservoir, case)
    return curve_of(table.data)


def curve_of(table: TableData) -> Curve:
    """Volume in hm³ from the floor, against level in m."""
    return Curve(table.frame["level_m"].to_numpy(), table.frame["volume_hm3"].to_numpy())


def refuse_a_later_survey(reservoir: Reservoir, case: Case) -> None:
    if reservoir.surveyed_on and reservoir.surveyed_on > case.submission.declared_on:
        case.not_evaluated(
            tr("The survey is dated {day}, after the declaration.", day=reservoir.surveyed_on),
            tr("Correct surveyed_on or declared_on, or give the survey that was in force."),
            at=reservoir.where("surveyed_on"),
        )


def reaches(curve: Curve, level_m: float) -> bool:
    """Below a survey that starts with no water there is none, as where sediment covers the intake."""
    return curve.covers(level_m) or bool(level_m < curve.x[0] and curve.y[0] == 0)


def read(curve: Curve, level_m: float, case: Case) -> Volume:
    """The volume at a level, along the straight line between the survey's points on either side.

        V(z) = V₁ + (V₂ − V₁) · (z − z₁) ÷ (z₂ − z₁)

    The levels z are in m and the volumes V in hm³. The regulation prescribes no interpolation: this one is
    ours.
    """
    x, y, margin_m = curve.x, curve.y, case.tolerances.level_m
    low_hm3, volume_hm3, high_hm3 = np.interp(
        [level_m - margin_m, level_m, level_m + margin_m], x, y
    ).tolist()
    slack_hm3 = max(volume_hm3 - low_hm3, high_hm3 - volume_hm3)
    top = int(np.searchsorted(x, level_m))
    if not 0 < top < len(x) or x[top] == level_m:
        return Volume(volume_hm3, slack_hm3)
    # A curve that bends one way lies between its chord and the steps on either side, drawn onwards.
    beside = [(a, a + 1) for a in (top - 2, top) if 0 <= a < len(x) - 1]
    onwards_hm3 = [y[a] + (y[b] - y[a]) / (x[b] - x[a]) * (level_m - x[a]) for a, b in beside]
    gaps_hm3 = (np.clip(onwards_hm3, y[top - 1], y[top]) - volume_hm3).tolist()
    if len(gaps_hm3) == 2 and gaps_hm3[0] * gaps_hm3[1] >= 0:
        gaps_hm3 = [min(gaps_hm3, key=abs)]
    return Volume(volume_hm3, slack_hm3, -min([0, *gaps_hm3]), max([0, *gaps_hm3]))


def volume_at(level_m: float, reservoir: Reservoir, case: Case) -> Volume:
    """V(z), noted in the working."""
    curve = survey(reservoir, case)
    if not reaches(curve, level_m):
        case.not_evaluated(
            tr(
                "The level {level} m is outside the survey, which runs from {low} to {high} m.",
                level=level_m,
                low=curve.x[0],
                high=curve.x[-1],
            ),
            tr("Correct the level, or give a survey that reaches it."),
        )
    volume = read(curve, level_m, case)
    case.step(
        tr("Surveyed volume at {level} m", level=level_m), volume.hm3, "hm3", reservoir.where("bathymetry")
    )
    return volume


def volume_above_intake(level_m: float, reservoir: Reservoir, case: Case) -> Volume:
    """V(z) − V(Zmin): the datum of the technical volumes."""
    case.need(lambda: reservoir.declared.min_physical_level_m)
    return volume_at(level_m, reservoir, case) - volume_below_intake(reservoir, case)


def volume_below_intake(reservoir: Reservoir, case: Case) -> Volume:
    """V(Zmin): the dead volume. A survey with none may not count from the floor at all."""
    level_m = case.need(lambda: reservoir.declared.min_physical_level_m)
    volume = volume_at(level_m, reservoir, case)
    if is_token(volume.hm3, float(survey(reservoir, case).y[-1]), case):
        remark = tr(
            "The survey holds no water, or next to none, below the minimum physical level of {level} m. "
            "Unless sediment reaches the intake, it may be a table of technical or useful volumes.",
            level=level_m,
        )
        case.caveat("no_dead_storage", remark)
    return volume


def equals_surveyed(volumes: Volume | Sequence[Volume], what: str, case: Case) -> Outcome:
    """It fails only if no finer table could give what is declared."""
    months = [volumes] if isinstance(volumes, Volume) else volumes
    within = max(months, key=lambda volume: volume.slack_hm3).tolerance(case)
    outcome = case.equals(
        volumes.hm3 if isinstance(volumes, Volume) else [v.hm3 for v in months], what, within
    )
    pairs = zip(months, np.atleast_1d(case.declared()).tolist(), strict=True)
    if outcome.status == "fail" and all(within.allows(hm3, v.hm3) or v.may_be(hm3, case) for v, hm3 in pairs):
        ask_for_a_finer_table(outcome.message, case)
    return minding_small_volumes(outcome, case)


def ask_for_a_finer_table(found: str, case: Case) -> NoReturn:
    case.not_evaluated(
        f"{found} {tr('That may be only because we read the survey along straight lines.')}",
        tr("Give a finer table of the survey, with a row at each declared level."),
    )


def with_datum_hint(outcome: Outcome, reservoir: Reservoir, case: Case) -> Outcome:
    """Name the commonest cause of a wrong technical volume: the dead volume was counted in."""
    if outcome.status == "pass" or not isinstance(case.computed, float):
        return outcome
    dead = volume_below_intake(reservoir, case)
    if case.tolerances.volume.allows(case.declared(), case.computed):  # too near to tell the cause
        return outcome
    if not case.tolerances.volume.allows(case.declared(), case.computed + dead.hm3):
        return outcome
    hint = tr("It counts from the floor, so it includes the dead volume.")
    return replace(outcome, message=f"{outcome.message} {hint}")
