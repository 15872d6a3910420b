"""Annex 1: net effective capacity, against five years of metering."""

import math
from collections.abc import Sequence

import numpy as np

from compliance import Case, Chain, Outcome, Plant, rule, tr
from compliance.kit import Unless, plants_of, quantity, typeable

from ._meter import Hours, days_between, hours_to_date, own_hours, peaks_chart, window
from ._outages import judge_outages, unmet_outage
from ._plants import is_new, nameplate_mw, overload, rounded_down_mw
from ._shares import share_or_limit
from ._stamps import is_other_reading


def _has_no_meter_of_its_own(asset: Plant | Chain, case: Case) -> bool:
    if not (isinstance(asset, Plant) and (chain := case.submission.chain_of(asset))):
        return False
    own, shared = asset.metering, chain.metering
    return own is None or not len(own.frame) or (shared is not None and own.frame.equals(shared.frame))


@rule(
    "a1.metered",
    on=(Plant, Chain),
    cites="Anexo 1 §2",
    checks="net_capacity_mw",
    reading="The meter must reach the declared capacity, and we take one hour's energy as that hour's "
    "power. A capacity fails only if there are readings for {enough_pct} % of the days. We discard hours "
    "after the declaration, hours above {spike_ratio} times the contract, and hours over {overload_pct} % "
    "above the units' capacity. The annex gives no formula for outages. We accept them, with a warning, if "
    "units were out on {enough_pct} % of the days and the remaining units reached their capacity. An "
    "auditor decides if the outages were shorter, or if those units fell short by up to "
    "{outage_short_pct} %. If readings of under an hour do not say whether their time is the start or the "
    "end, the result must be the same either way.",
    unless=Unless("Its chain answers for this plant.", _has_no_meter_of_its_own),
    proposes=share_or_limit,
)
def metered(asset: Plant | Chain, case: Case) -> Outcome:
    """The meter reached the capacity at least once in the {window_years} years to 30 November."""
    plants = plants_of(asset, case.submission)
    new = [plant for plant in plants if is_new(plant, case)]
    if len(new) == len(plants):
        case.not_applicable(tr("A new plant has no metering: its design or test decides."))
    usable, spikes, suspect = _without_spikes(asset, _hours_to_judge(asset, bool(new), case), case)
    if hours := usable.between(*window(case)):
        peak = hours.peak()
        case.computed = case.step(tr("Highest hour, {hour}", hour=peak), peak.power_mw, "MW", peak.place)
        case.chart(peaks_chart(asset, hours))
    capacity_mw = case.declared()
    if _reach(hours, capacity_mw, case):
        return case.passes(
            tr("Reached on {hour}, with {power:6} MW.", hour=peak, power=peak.power_mw) + spikes
        )
    found = tr("No hour in the window can be used.")
    if hours:
        found = tr("The highest hour was {hour}, with {power:6} MW.", hour=peak, power=peak.power_mw)

    if excused := (
        judge_outages(asset, hours, case)
        or _without_the_new_plants(new, hours, found, case)
        or _after_the_window(plants, usable, case)
    ):
        return excused
    if suspect:
        case.not_evaluated(found + spikes, tr("Check the units listed, and that the meter is this plant's."))
    covered_pct = case.step(
        tr("Days of the window that the files cover"), _covered_pct(plants, hours, case), "%"
    )
    if covered_pct < case.parameters["enough_pct"]:
        if isinstance(asset, Plant) and case.submission.chain_of(asset):
            case.computed = None
            remark = tr("Its own metering is too short to say anything. Its chain answers for it.")
            case.caveat("not_cross_checked", remark)
            case.not_applicable(remark)
        short = tr(
            "The files cover {share:1} % of the window, too little to disprove the capacity.",
            share=math.floor(covered_pct * 10) / 10,
        )
        case.not_evaluated(
            f"{found} {short}{spikes}",
            tr("Add the metering from {first} to {last}.", first=window(case)[0], last=window(case)[1]),
        )
    if hours.data.has_stray_rows:
        stray = tr("Rows that may be its own were not read, so the capacity is not disproven.")
        case.not_evaluated(
            f"{found} {stray}{spikes}",
            tr("Correct the code of those rows, or remove them if they are another's."),
        )
    return _never_reached(asset, hours, found, spikes, case)


def _never_reached(asset: Plant | Chain, hours: Hours, found: str, spikes: str, case: Case) -> Outcome:
    peak_mw = hours.peak().power_mw if hours else 0.0
    remedy = tr("Add the hour that reaches it.")
    if (most_mw := rounded_down_mw(peak_mw, case)) > 0:
        remedy = tr(
            "Declare at most {value}, or add the hour that reaches the capacity.",
            value=quantity(most_mw, "MW", typeable),
        )
    if outage := unmet_outage(asset, hours, case):
        found = f"{found} {outage}"
        remedy = f"{tr('Check the outage, and the capacity of each unit.')} {remedy}"
    if 0 < peak_mw < case.declared() / 100:
        remedy = tr("Check the unit of the metering: it was read as far too small.")
    return case.fails(f"{tr('It was never reached.')} {found}{spikes}", remedy)


def _reach(hours: Hours, power_mw: float, case: Case) -> bool:
    return bool(hours) and not case.tolerances.capacity.falls_short(hours.peak().power_mw, power_mw)


def _hours_to_judge(asset: Plant | Chain, has_new_plant: bool, case: Case) -> Hours:
    """Where the meter's times can be read in two ways, only what both readings show is proven."""
    hours = own_hours(asset, case)
    if hours.data.other_stamps is None:
        return hours
    other = hours_to_date(hours.data.other_stamps, case)
    limit_mw = _spike_limit_mw(asset, case)
    own_usable, other_usable = (each.where(each.power_mw <= limit_mw + 1e-9) for each in (hours, other))
    owners = (asset, *plants_of(asset, case.submission))
    has_a_lower_target = has_new_plant or any(owner.outages for owner in owners)
    return other if is_other_reading(asset, own_usable, other_usable, has_a_lower_target, case) else hours


def _spike_limit_mw(asset: Plant | Chain, case: Case) -> float:
    limit_mw: float = case.parameters["spike_ratio"] * (asset.connection_contract_mw or case.declared())
    units_mw = nameplate_mw(plants_of(asset, case.submission))
    return min(limit_mw, units_mw * overload(case)) if units_mw else limit_mw


def _without_spikes(asset: Plant | Chain, hours: Hours, case: Case) -> tuple[Hours, str, bool]:
    """Sets aside the hours above what the plant can give.

    Gives the other hours, a sentence on those set aside, and whether they cast doubt on the units' ratings.
    """
    limit_mw, units_mw = _spike_limit_mw(asset, case), nameplate_mw(plants_of(asset, case.submission))
    too_high = hours.power_mw > limit_mw + 1e-9
    if not too_high.any():
        return hours, "", False
    worst = hours.where(too_high).peak()
    case.step(tr("Set aside: {hour}", hour=worst), worst.power_mw, "MW", worst.place)
    remark = tr(
        "Hours above {limit} MW prove nothing: there are {count}, the highest {hour} with {power} MW.",
        limit=limit_mw,
        count=int(too_high.sum()),
        hour=worst,
        power=worst.power_mw,
    )
    many = bool(too_high.sum() > case.parameters["stray_hours"])
    # In a wrong unit, an hour of start-up would pass for full load.
    if many and 2 * too_high.sum() > np.count_nonzero(hours.power_mw):
        remedy = tr("Check the unit of the metering, and that the meter is this plant's.")
        case.not_evaluated(remark, remedy, at=worst.place)
    return hours.where(~too_high), f" {remark}", many and limit_mw == (units_mw or 0) * overload(case)


def _without_the_new_plants(new: Sequence[Plant], hours: Hours, found: str, case: Case) -> Outcome | None:
    """The meter of a chain with a new plant can show only the others' share."""
    shares_mw = [plant.declared.net_capacity_mw or 0 for plant in new]
    rest_mw = case.declared() - sum(shares_mw)
    statement = tr("The chain has a new plant, whose share the meter cannot show yet.")
    if not new or not case.claim(
        "new_in_chain",
        statement,
        facts=(case.declared(), shares_mw, hours.frame),
        doubt=f"{found} {statement}",
        remedy=tr("An auditor must rule on the plants already in operation."),
    ):
        return None
    if not _reach(hours, rest_mw, case):
        return None
    return case.passes(tr("The plants in operation reached their {power} MW.", power=rest_mw))


def _after_the_window(plants: Sequence[Plant], hours: Hours, case: Case) -> Outcome | None:
    """For a plant that entered operation between 30 November and the declaration."""
    first, last = window(case)
    since = min(plant.in_operation_since or first for plant in plants)
    if not last < since <= case.submission.declared_on:
        return None
    later = hours.between(since, case.submission.declared_on)
    doubt = tr("It entered operation after the window closed, and no hour in it reaches the capacity.")
    remedy = tr("Add its later hours, and have an auditor rule on them.")
    statement = tr("The agent states that it entered operation on {day}, after the window.", day=since)
    facts = (since, case.declared(), hours.frame)
    if not case.claim("late_start", statement, facts=facts, doubt=doubt, remedy=remedy):
        return None
    if not _reach(later, case.declared(), case):
        case.not_evaluated(doubt, remedy)
    return case.passes(
        tr("Reached on {hour}, with {power:6} MW.", hour=later.peak(), power=later.peak().power_mw)
    )


def _covered_pct(plants: Sequence[Plant], hours: Hours, case: Case) -> float:
    """Of the days on which there could be a reading, the share that have one for any resource."""
    first, last = window(case)
    since = min(plant.in_operation_since or first for plant in plants)
    days = days_between(since if first < since <= last else first, last)
    covered = np.isin(days, np.asarray(hours.data.days, dtype="datetime64[D]"))
    return 100 * int(covered.sum()) / len(days)
