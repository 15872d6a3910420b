"""Annex 1: net effective capacity, against five years of metering."""

import math

import numpy as np

from compliance import Case, Chain, Outcome, Plant, rule, tr
from compliance.model.links import plants_of

from ._meter import ENOUGH_PCT, SPIKE_RATIO, Hours, days_between, own_hours, peaks_chart, window
from ._outages import judge_outages
from ._plants import is_new, skip_chain_member


@rule(
    "a1.metered",
    on=(Plant, Chain),
    cites="Anexo 1 §2",
    checks="net_capacity_mw",
    reading="The value to be reached is the declared capacity, and one hour's energy counts as its power. "
    "To call a capacity unreached we need readings for 95 % of the days, and we set aside hours "
    "above 1.5 times the contract. The annex gives no formula for outages: an hour that matches the "
    "remaining units warns if outages span 95 % of the window, and is otherwise left to an auditor.",
)
def metered(asset: Plant | Chain, case: Case) -> Outcome:
    """The meter reached the capacity at least once in the five years to 30 November."""
    skip_chain_member(asset, case)
    plants = plants_of(asset, case.submission)
    if all(is_new(plant, case.submission) for plant in plants):
        case.not_applicable(tr("A new plant has no metering: its design or test decides."))
    hours, spikes = _without_spikes(asset, own_hours(asset, case), case)
    if hours:
        peak = hours.peak()
        case.computed = case.step(tr("Highest hour, {hour}", hour=peak), peak.power_mw, "MW", peak.place)
        case.chart(peaks_chart(asset, hours))
    capacity_mw = case.declared()
    if not hours:
        found = tr("No hour in the window can be used.")
    elif not case.tolerances.capacity.falls_short(peak.power_mw, capacity_mw):
        return case.passes(
            tr("Reached on {hour}, with {power:6} MW.", hour=peak, power=peak.power_mw) + spikes
        )
    else:
        found = tr("The highest hour was {hour}, with {power:6} MW.", hour=peak, power=peak.power_mw)

    if excused := judge_outages(asset, hours, case):
        return excused
    if any(is_new(plant, case.submission) for plant in plants):
        case.not_evaluated(
            f"{found} {tr('The chain has a new plant, whose share the meter cannot show yet.')}{spikes}",
            tr("An auditor must rule on the plants already in operation."),
        )
    covered_pct = case.step(
        tr("Days of the window that the files cover"), _covered_pct(plants, hours, case), "%"
    )
    if covered_pct < ENOUGH_PCT:
        short = tr(
            "The files cover {share:1} % of the window, too little to disprove the capacity.",
            share=math.floor(covered_pct * 10) / 10,
        )
        case.not_evaluated(
            f"{found} {short}{spikes}",
            tr("Add the metering from {first} to {last}.", first=window(case)[0], last=window(case)[1]),
        )
    remedy = tr("Declare no more than the highest hour, rounded down, or add the hour that reaches it.")
    if hours and 0 < peak.power_mw < capacity_mw / 100:
        remedy = tr("Check the unit of the metering: it was read as far too small.")
    return case.fails(f"{tr('It was never reached.')} {found}{spikes}", remedy)


def _without_spikes(asset: Plant | Chain, hours: Hours, case: Case) -> tuple[Hours, str]:
    """The hours that can prove something, and a sentence on the others."""
    limit_mw = SPIKE_RATIO * (asset.connection_contract_mw or case.declared())
    too_high = hours.power_mw > limit_mw + 1e-9
    if not too_high.any():
        return hours, ""
    worst = hours.where(too_high).peak()
    case.step(tr("Set aside: {hour}", hour=worst), worst.power_mw, "MW", worst.place)
    remark = tr(
        "Hours above {limit} MW prove nothing: there are {count}, the highest {hour} with {power} MW.",
        limit=limit_mw,
        count=int(too_high.sum()),
        hour=worst,
        power=worst.power_mw,
    )
    # In a wrong unit, an hour of start-up would pass for full load.
    if too_high.sum() > 24 and 2 * too_high.sum() > np.count_nonzero(hours.power_mw):
        case.source = worst.place
        case.not_evaluated(remark, tr("Check the unit of the metering, and that the meter is this plant's."))
    return hours.where(~too_high), f" {remark}"


def _covered_pct(plants: list[Plant], hours: Hours, case: Case) -> float:
    """Of the days on which there could be a reading, the share that have one for any resource."""
    first, last = window(case)
    since = min(plant.in_operation_since or first for plant in plants)
    days = days_between(max(first, since), min(last, case.submission.declared_on))
    if not len(days):
        case.not_evaluated(
            tr("It entered operation after the window closed, and no hour in it reaches the capacity."),
            tr("An auditor must rule on its acceptance test or its later hours."),
        )
    covered = np.isin(days, np.asarray(hours.data.days, dtype="datetime64[D]"))
    return 100 * int(covered.sum()) / len(days)
