"""These run on the previous declaration's assets, so without one they give no result."""

from collections.abc import Iterator, Sequence

from compliance import (
    Case,
    Chain,
    Conduit,
    MinorSeries,
    Outcome,
    Plant,
    Pump,
    Reservoir,
    River,
    Withdrawal,
    rule,
    tr,
)
from compliance.kit import Asset, Intake, Unit, Unless, counterpart, listed, quantity

KINDS = (Reservoir, Plant, Chain, River, MinorSeries, Conduit, Pump, Withdrawal)
ANOTHERS = Unless("It is another agent's.", lambda old, _: old.owner)
# What only works or a new document would change, and the agent's word alone supports.
_FACTS = (
    *("spill_level_m", "regulation_over_one_day", "flood_control", "other_uses", "licence_requires"),
    *("aggregate_of", "connection_contract_mw", "meter_code", "draws_from", "plants", "drainage_area_km2"),
    *("invert_level_m", "orientation", "diameter_m", "height_m", "width_m", "design_flow_m3s", "method"),
    *("submergence_m", "tower", "for_generation", "net_capacity_mw", "nameplate_flow_m3s"),
    *("penstock_flows_m3s", "nameplate_flows_m3s", "in_operation_since"),
)
_ARCS = ("generation_arc_m3s", "discharge_arc_m3s", "pumping_arc_m3s")
_ARCS_EVIDENCE = ("penstock_flows_m3s", "design_flow_m3s", "nameplate_flows_m3s")


def _now(old: Asset, case: Case) -> Asset | None:
    assert case.previous is not None
    return counterpart(old, case.previous, case.submission)


@rule("removed", on=KINDS, unless=ANOTHERS, on_previous=True)
def removed(old: Asset, case: Case) -> Outcome:
    """An asset of the previous declaration is still declared."""
    if now := _now(old, case):
        return case.passes(tr("It is still declared."), at=now.where())
    remark = tr(
        "{kind} {id} was in the previous declaration, and is not in this one.", kind=tr(old.noun), id=old.id
    )
    case.caveat("removed", remark)
    remedy = tr("Declare it again, or tell the auditor why it is gone.")
    return case.warns(remark, remedy, at=f"--previous: {old.where()}")


@rule(
    "evidence",
    on=KINDS,
    unless=(ANOTHERS, Unless("It is no longer declared.", lambda old, case: not _now(old, case))),
    on_previous=True,
)
def evidence(old: Asset, case: Case) -> Outcome:
    """An asset's structures, purposes, survey and sources are those of the previous declaration."""
    now = _now(old, case)
    assert now is not None
    # An arc that moved is for Annexes 7 to 9. One that stayed may have had its evidence moved to fit it.
    moved = any(
        getattr(old.holder_of(key), key, None) != getattr(now.holder_of(key), key, None) for key in _ARCS
    )
    changes = list(_facts(old, now, but=_ARCS_EVIDENCE if moved else ()))
    if isinstance(old, Reservoir) and isinstance(now, Reservoir):
        changes += [*_parts(old.intakes, now.intakes), *_reservoir(old, now, case)]
    if isinstance(old, Plant) and isinstance(now, Plant):
        changes += _parts(old.units, now.units)
    if isinstance(old, Withdrawal) and isinstance(now, Withdrawal):
        changes += _withdrawal(old, now)
    if not changes:
        return case.passes(tr("Its evidence is as it was."), at=now.where())
    remark = tr("Changed since the previous declaration: {changes}.", changes="; ".join(changes))
    case.caveat("changed_evidence", remark)
    return case.warns(remark, tr("Tell the auditor what works or documents explain it."), at=now.where())


def _facts(
    old: Asset | Intake | Unit, now: Asset | Intake | Unit, whose: str = "", but: Sequence[str] = ()
) -> Iterator[str]:
    """A fact that is given for the first time is no change, unless it is a tower."""
    for key in (key for key in _FACTS if key not in but):
        before, after = getattr(old, key, None), getattr(now, key, None)
        if before != after and (before not in (None, ()) or key == "tower"):
            yield f"{old.label(key)}{whose} {_shown(before)} → {_shown(after)}"


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, tuple):
        return listed(map(_shown, value)) or "-"
    return quantity(value) if isinstance(value, float) else str(value or "-")


def _parts(old: Sequence[Intake | Unit], now: Sequence[Intake | Unit]) -> Iterator[str]:
    before, after = {part.id: part for part in old}, {part.id: part for part in now}
    for id, part in before.items():
        yield from _facts(part, after[id], f" ({id})") if id in after else [tr("{id} is gone", id=id)]
    yield from (tr("{id} is new", id=id) for id in after if before and id not in before)


def _reservoir(old: Reservoir, now: Reservoir, case: Case) -> Iterator[str]:
    if old.restriction and (not now.restriction or now.restriction.level_m > old.restriction.level_m):
        yield tr("the restriction to {level} m was lifted", level=old.restriction.level_m)
    if not (old.bathymetry and now.bathymetry):
        return
    before, after = (
        table.frame[["level_m", "volume_hm3"]].round(6) for table in (old.bathymetry, now.bathymetry)
    )
    same = len(before.merge(after)) == len(before)  # a finer table of the same survey is no change
    is_later = bool(now.surveyed_on and (not old.surveyed_on or now.surveyed_on > old.surveyed_on))
    if not same and not is_later:
        yield tr("the survey has other volumes, and no later date")
    elif (
        not same
        and now.surveyed_on
        and case.previous
        and now.surveyed_on.year < case.previous.declared_on.year
    ):
        yield tr("the survey has other volumes, and dates from before the previous round")
    elif same and is_later and old.surveyed_on:
        yield tr("the survey has a later date, and the same volumes")


def _withdrawal(old: Withdrawal, now: Withdrawal) -> Iterator[str]:
    """Less demand or more return, on the same source."""
    for key, source, gain in (("demand_m3s", "demand_source", -1), ("return_factor_pct", "return_source", 1)):
        before, after = getattr(old.declared, key), getattr(now.declared, key)
        same_source = getattr(old, source) == getattr(now, source)
        if before and after and same_source and gain * (sum(after) - sum(before)) > 0:
            figures = f"{quantity(sum(before) / 12)} → {quantity(sum(after) / 12)}"
            yield tr("{label} {figures}, on the same source", label=old.declared.label(key), figures=figures)
