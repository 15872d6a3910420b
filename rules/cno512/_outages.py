"""Annex 1's allowance for units out of service."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from compliance import Case, Chain, Outcome, Plant, tr
from compliance.kit import Unit, plants_of, unit_names

from ._meter import Hour, Hours, days_between, window
from ._plants import overload

Days = NDArray[np.datetime64]


@dataclass(frozen=True)
class _Period:
    """The days on which the same units were out, and the highest hour of the others."""

    peak: Hour
    target_mw: float  # the capacity of the remaining units
    days: int

    def is_reached(self, case: Case, short_pct: float = 0) -> bool:
        least_mw = self.target_mw * (1 - short_pct / 100)
        return not case.tolerances.capacity.falls_short(self.peak.power_mw, least_mw)

    def __str__(self) -> str:
        return tr(
            "During an outage the remaining units had to reach {target} MW, "
            "and the highest hour, {hour}, gave {power:6} MW.",
            target=self.target_mw,
            hour=self.peak,
            power=self.peak.power_mw,
        )


def judge_outages(asset: Plant | Chain, hours: Hours, case: Case) -> Outcome | None:
    """For a capacity never reached in full. None if no hour of an outage speaks for it, or on rejection."""
    periods = _metered_periods(asset, hours, case)
    proofs = [period for period in periods if period.is_reached(case)]
    near = [period for period in periods if period.is_reached(case, case.parameters["outage_short_pct"])]
    if not near:
        return None

    best = max(proofs or near, key=lambda period: period.peak.power_mw)
    peak = best.peak
    case.step(tr("Capacity of the remaining units"), best.target_mw, "MW")
    case.step(tr("Highest hour in the outage, {hour}", hour=peak), peak.power_mw, "MW", peak.place)
    objection = _objection(asset, proofs or near, hours, case)
    if proofs:
        message = tr(
            "Full capacity was never reached. During an outage, {hour} reached {power} MW, "
            "enough for the {target} MW of the remaining units.",
            hour=peak,
            power=peak.power_mw,
            target=best.target_mw,
        )
        doubt = objection and f"{message} {objection}"
    else:
        message = f"{tr('Full capacity was never reached.')} {best}"
        doubt = f"{message} {objection}".strip()
    outages = [owner.outages for owner in _owners(asset, case)]
    if not case.claim(
        "outage",
        tr("The agent states that units were out of service. Full capacity was never metered."),
        facts=(case.declared(), _units(asset, case), outages, hours.frame),
        doubt=doubt,
        remedy=tr("An auditor must rule on that hour, with the outage records."),
        at=asset.where("outages"),
    ):
        return None
    if case.is_accepted("outage"):
        return case.passes(message)
    return case.warns(message, tr("Keep the outage records at hand: they were not read."))


def unmet_outage(asset: Plant | Chain, hours: Hours, case: Case) -> str:
    """A sentence on what the remaining units had to reach and did not, or nothing."""
    unmet = [period for period in _metered_periods(asset, hours, case) if not period.is_reached(case)]
    return str(max(unmet, key=lambda period: period.days)) if unmet else ""


def _objection(asset: Plant | Chain, proofs: Sequence[_Period], hours: Hours, case: Case) -> str:
    """Why outages in which the remaining units did their part still need an auditor, or nothing."""
    stopped_days = sum(len(days) for remaining, days in _periods(asset, case) if not remaining)
    excused_days = stopped_days + sum(proof.days for proof in proofs)
    span_pct = case.step(
        tr("Share of the window in outages that the meter bears out"),
        100 * excused_days / len(days_between(*window(case))),
        "%",
    )
    total_mw = _capacity_mw(_units(asset, case), case)
    found = []
    if excess := _excess(asset, hours, case):
        found.append(
            tr("But on {hour} the meter shows more than the remaining units could give.", hour=excess)
        )
    if span_pct < case.parameters["enough_pct"]:
        found.append(tr("But that accounts for only {share:1} % of the window.", share=span_pct))
    if case.tolerances.capacity.exceeds(case.declared(), total_mw):
        found.append(tr("But all the units add up to only {total} MW.", total=total_mw))
    return " ".join(found)  # each follows from the claim's facts, so a new one lapses a ruling


def _owners(asset: Plant | Chain, case: Case) -> list[Plant | Chain]:
    """A plant or its chain may list an outage."""
    plants = plants_of(asset, case.submission)
    chain = asset if isinstance(asset, Chain) else case.submission.chain_of(asset)
    return [*plants, chain] if chain else [*plants]


def _units(asset: Plant | Chain, case: Case) -> list[Unit]:
    return [unit for plant in plants_of(asset, case.submission) for unit in plant.units]


def _metered_periods(asset: Plant | Chain, hours: Hours, case: Case) -> list[_Period]:
    return [
        _Period(during.peak(), _capacity_mw(remaining, case), len(days))
        for remaining, days in _periods(asset, case)
        if remaining and (during := hours.on(days))
    ]


def _excess(asset: Plant | Chain, hours: Hours, case: Case) -> Hour | None:
    """An hour that the units said to be running could not have given."""
    for remaining, some_days in _periods(asset, case, whole_days=True):
        during = hours.on(some_days)
        if during and during.peak().power_mw > _capacity_mw(remaining, case) * overload(case) + 1e-9:
            return during.peak()
    return None


def _periods(asset: Plant | Chain, case: Case, whole_days: bool = False) -> list[tuple[list[Unit], Days]]:
    """Each set of units left in service by the outages, with its days.

    `whole_days` leaves out an outage's first and last day, on which its units may have run for some hours.
    """
    days, units = days_between(*window(case)), _units(asset, case)
    out_by_day: list[set[int]] = [set() for _ in days]
    for owner in _owners(asset, case):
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
