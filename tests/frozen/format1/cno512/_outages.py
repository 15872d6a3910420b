"""Annex 1's allowance for units out of service."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from compliance import Case, Chain, Outcome, Plant, tr
from compliance.model.links import plants_of, unit_names
from compliance.model.plant import Unit

from ._meter import ENOUGH_PCT, SPIKE_RATIO, Hours, days_between, window


def judge_outages(asset: Plant | Chain, hours: Hours, case: Case) -> Outcome | None:
    """For a capacity never reached in full. None if no hour of an outage speaks for it."""
    days = days_between(*window(case))
    units = [unit for plant in plants_of(asset, case.submission) for unit in plant.units]
    out_by_day = _units_out(asset, days, case)
    days_by_units: dict[frozenset[int], list[np.datetime64]] = defaultdict(list)
    for day, out in zip(days, out_by_day, strict=True):
        days_by_units[frozenset(out)].append(day)

    proofs = []
    day_of_hour = hours.start.astype("datetime64[D]")
    for out_ids, some_days in days_by_units.items():
        remaining = [unit for unit in units if id(unit) not in out_ids]
        if not out_ids or not remaining or not (during := hours.where(np.isin(day_of_hour, some_days))):
            continue
        target_mw = sum(_capacity_mw(unit, case) for unit in remaining)
        if not case.tolerances.capacity.falls_short((peak := during.peak()).power_mw, target_mw):
            proofs.append((peak, target_mw))
    if not proofs:
        return None

    peak, target_mw = max(proofs, key=lambda proof: proof[0].power_mw)
    span_pct = 100 * sum(map(bool, out_by_day)) / len(days)
    case.step(tr("Capacity of the remaining units"), target_mw, "MW")
    case.step(tr("Highest hour in the outage, {hour}", hour=peak), peak.power_mw, "MW", peak.place)
    case.step(tr("Share of the window in outage"), span_pct, "%")
    case.caveat(
        "outage", tr("The agent states that units were out of service. Full capacity was never metered.")
    )
    message = tr(
        "Full capacity was never reached. During an outage, {hour} reached {power} MW, "
        "enough for the {target} MW of the remaining units.",
        hour=peak,
        power=peak.power_mw,
        target=target_mw,
    )
    remedy = tr("An auditor must rule on that hour, with the outage records.")
    if any(hour.power_mw > SPIKE_RATIO * remaining_mw for hour, remaining_mw in proofs):
        doubt = tr("But the meter shows far more than the remaining units could give.")
        case.not_evaluated(f"{message} {doubt}", remedy)
    if span_pct < ENOUGH_PCT:
        case.not_evaluated(message, remedy)
    all_units_mw = sum(_capacity_mw(unit, case) for unit in units)
    if case.tolerances.capacity.exceeds(case.declared(), all_units_mw):
        shortfall = tr("But all the units add up to only {total} MW.", total=all_units_mw)
        case.not_evaluated(f"{message} {shortfall}", remedy)
    return case.warns(message, remedy)


def _units_out(asset: Plant | Chain, days: NDArray[np.datetime64], case: Case) -> list[set[int]]:
    """For each day, the identities of the units that were out. A chain's plants bring their own outages."""
    out_by_day: list[set[int]] = [set() for _ in days]
    for owner in (asset, *(plants_of(asset, case.submission) if isinstance(asset, Chain) else ())):
        names = unit_names(plants_of(owner, case.submission))
        for outage in owner.outages:
            out = {id(unit) for name in outage.units for unit in names[name]}
            for index in np.flatnonzero(
                (days >= np.datetime64(outage.start)) & (days <= np.datetime64(outage.end))
            ):
                out_by_day[index] |= out
    return out_by_day


def _capacity_mw(unit: Unit, case: Case) -> float:
    return case.need(lambda: unit.net_capacity_mw, of=unit.id)
