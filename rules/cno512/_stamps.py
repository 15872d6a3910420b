"""Readings whose file does not say whether a time marks the start of its period or the end.

Half-hours of 25.1 and 25.2 MWh, stamped 19:00 and 19:30, make one hour of 50.3 MW if those are starts. If
they are ends, each falls in a different hour, and neither hour need come near it.
"""

from compliance import Case, Chain, Plant, tr

from ._meter import Hours, window


def is_other_reading(
    asset: Plant | Chain, hours: Hours, other: Hours, has_a_lower_target: bool, case: Case
) -> bool:
    """Whether to judge the `other` reading of the times. Ends the rule if the two disagree and nobody says
    which is right. A lower target, as in an outage, may be met by only one of them."""
    own_mw, other_mw = _peak_mw(hours, case), _peak_mw(other, case)
    stated = asset.metering.stamps if asset.metering else None
    as_starts, as_ends = (other_mw, own_mw) if stated == "end" else (own_mw, other_mw)
    both = tr(
        "The metering does not say whether its times mark the start or the end of each reading. "
        "The highest hour has {starts:6} MW if they are starts, and {ends:6} MW if they are ends.",
        starts=as_starts,
        ends=as_ends,
    )
    if own_mw != other_mw:
        case.step(tr("Start or end"), both)
    declared_mw = asset.declared.net_capacity_mw or 0
    short = [case.tolerances.capacity.falls_short(peak_mw, declared_mw) for peak_mw in (own_mw, other_mw)]
    agree = not any(short) or (all(short) and (own_mw == other_mw or not has_a_lower_target))
    if agree:
        return not stated and other_mw < own_mw
    if not stated:
        case.computed = min(own_mw, other_mw)
        case.not_evaluated(both, _remedy(case), at=asset.where("metering"))
    if own_mw < other_mw:  # the agent's own word counts against it
        return False
    return not case.claim(
        "stamps",
        tr("The agent states that each time of the metering marks the end of its reading.")
        if stated == "end"
        else tr("The agent states that each time of the metering marks the start of its reading."),
        facts=(stated, case.declared(), hours.frame),
        doubt=both,
        remedy=tr("An auditor must confirm how the meter stamps its readings."),
        at=asset.where("metering"),
    )


def _peak_mw(hours: Hours, case: Case) -> float:
    """In the window, or after it for a plant that has no hour there."""
    counted = hours.between(*window(case)) or hours
    return counted.peak().power_mw if counted else 0.0


def _remedy(case: Case) -> str:
    if case.submission.metering_files:
        return tr("In the regulator's record, head the times Start of interval or End of interval.")
    return tr("Give hourly metering, or set stamps to start or end in the table's settings.")
