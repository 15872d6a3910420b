"""Annex 1's allowance for units out of service."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from compliance import Case, Chain, Outcome, Plant, tr
from compliance.kit import Unit, plants_of, unit_names

from ._meter import Hour, Hours, days_between, window
from ._plants import overload

Days = NDArray[np.datetime64]


def judge_outages(asset: Plant | Chain, hours: Hours, case: Case) -> Outcome | None:
    """For a capacity never reached in full. None if no hour of an outage speaks for it, or on rejection."""
    days, plants = days_between(*window(case)), plants_of(asset, case.submission)
    chain = asset if isinstance(asset, Chain) else case.submission.chain_of(asset)
    owners: list[Plant | Chain] = [*plants, chain] if chain else [*plants]  # either may list an outage
    units = [unit for plant in plants for unit in plant.units]
    proofs, excused_days = [], 0
    for remaining, some_days in _periods(owners, units, days, case):
        during = hours.on(some_days)
        if remaining and during:
            target_mw = _capacity_mw(remaining, case)
            if not case.tolerances.capacity.falls_short(during.peak().power_mw, target_mw):
                proofs.append((during.peak(), target_mw))
                excused_days += len(some_days)
        elif not remaining:
            excused_days += len(some_days)
    if not proofs:
        return None

    peak, target_mw = max(proofs, key=lambda proof: proof[0].power_mw)
    case.step(tr("Capacity of the remaining units"), target_mw, "MW")
    case.step(tr("Highest hour in the outage, {hour}", hour=peak), peak.power_mw, "MW", peak.place)
    span_pct = case.step(
        tr("Share of the window in outages that the meter bears out"), 100 * excused_days / len(days), "%"
    )
    message = tr(
        "Full capacity was never reached. During an outage, {hour} reached {power} MW, "
        "enough for the {target} MW of the remaining units.",
        hour=peak,
        power=peak.power_mw,
        target=target_mw,
    )
    doubt, total_mw = "", _capacity_mw(units, case)
    if excess := _excess(owners, units, hours, days, case):
        doubt = tr("But on {hour} the meter shows more than the remaining units could give.", hour=excess)
    elif span_pct < case.parameters["enough_pct"]:
        doubt = tr("But that accounts for only {share:1} % of the window.", share=span_pct)
    elif case.tolerances.capacity.exceeds(case.declared(), total_mw):
        doubt = tr("But all the units add up to only {total} MW.", total=total_mw)
    if not case.claim(
        "outage",
        tr("The agent states that units were out of service. Full capacity was never metered."),
        facts=(case.declared(), units, [owner.outages for owner in owners], hours.frame),
        doubt=doubt and f"{message} {doubt}",
        remedy=tr("An auditor must rule on that hour, with the outage records."),
        at=asset.where("outages"),
    ):
        return None
    if case.is_accepted("outage"):
        return case.passes(message)
    return case.warns(message, tr("Keep the outage records at hand: they were not read."))


def _excess(
    owners: Sequence[Plant | Chain], units: Sequence[Unit], hours: Hours, days: Days, case: Case
) -> Hour | None:
    """An hour that the units said to be running could not have given."""
    for remaining, some_days in _periods(owners, units, days, case, whole_days=True):
        during = hours.on(some_days)
        if during and during.peak().power_mw > _capacity_mw(remaining, case) * overload(case) + 1e-9:
            return during.peak()
    return None


def _periods(
    owners: Sequence[Plant | Chain], units: Sequence[Unit], days: Days, case: Case, whole_days: bool = False
) -> list[tuple[list[Unit], Days]]:
    """Each set of units left in service by the outages, with its days.

    `whole_days` leaves out an outage's first and last day, on which its units may have run for some hours.
    """
    out_by_day: list[set[int]] = [set() for _ in days]
    for owner in owners:
        names = unit_names(plants_of(owner, case.submission))
        for outage in owner.outages:
            start, end = np.datetime64(outage.start), np.datetime64(outage.end)
            inside = (days > start) & (days < end) if whole_days else (days >= start) & (days <= end)
            for index in np.flatnonzero(inside):
                out_by_day[index] |= {id(unit) for name in outage.units for unit in names[name]}
    days_by_units: dict[frozenset[int], list[np.datetime64]] = defaultdict(list)
    for day, out in zip(days, out_by_day, strict=True):
        days_by_units[frozenset(out.intersection(map(id, units)))].append(day)
    return [
        ([unit for unit in units if id(unit) not in out], np.array(some_days))
        for out, some_days in days_by_units.items()
        if out
    ]


def _capacity_mw(units: Sequence[Unit], case: Case) -> float:
    def of(unit: Unit) -> float:
        return case.need(lambda: unit.net_capacity_mw, of=unit.id)

    return sum(map(of, units))
