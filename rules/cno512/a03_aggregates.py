"""Aggregates, of which the regulation does not speak: none may claim more than its members have."""

from collections.abc import Callable, Sequence

from compliance import Case, Outcome, Reservoir, rule, tr
from compliance.kit import Unless, as_computed, members_of, months_where, quantity, typeable

from ._signs import negative, usable_limit
from ._small_volumes import minding_small_volumes

NOT_AN_AGGREGATE = Unless("It is not an aggregate.", lambda asset, _: not asset.aggregate_of)
# What a member that declares no such limit adds to the sum.
_WITHOUT_A_LIMIT: dict[str, Callable[[Reservoir, Case], float]] = {
    "flood_volume_hm3": lambda *_: 0,
    "min_guide_curve_hm3": lambda member, _: member.declared.min_technical_volume_hm3 or 0,
    "max_guide_curve_hm3": lambda member, case: _sum_hm3("max_technical_volume_hm3", [member], case),
}


def _members(reservoir: Reservoir, case: Case) -> list[Reservoir]:
    return [case.submission.get(Reservoir, id) for id in reservoir.aggregate_of]


def _sum_hm3(key: str, reservoirs: list[Reservoir], case: Case) -> float:
    def of(member: Reservoir) -> float:
        return float(case.need(lambda: getattr(member.declared, key), of=member.id))

    return sum(map(of, reservoirs))


@rule(
    "a3.aggregate",
    on=Reservoir,
    cites="Anexo 3 §1",
    checks="max_technical_volume_hm3",
    reading="The regulation does not speak of aggregate reservoirs. We let an aggregate declare up to the "
    "sum of the volumes that its members declare.",
    unless=NOT_AN_AGGREGATE,
    proposes=as_computed,
)
def aggregate(reservoir: Reservoir, case: Case) -> Outcome:
    """An aggregate's maximum technical and useful volumes do not exceed the sums of its members'."""
    members, within = _members(reservoir, case), case.tolerances.volume
    what = tr("the sum of its members")
    total_hm3 = _sum_hm3("max_technical_volume_hm3", members, case)
    outcome = case.at_most(total_hm3, what, within)
    if outcome.status == "fail":
        return outcome
    limit_hm3 = usable_limit(_sum_hm3("useful_volume_hm3", members, case), case)
    if not within.exceeds(useful_hm3 := _sum_hm3("useful_volume_hm3", [reservoir], case), limit_hm3):
        return minding_small_volumes(outcome, case) if case.declared() > total_hm3 else outcome
    return case.fails(
        tr("Its useful volume, {useful} hm³, exceeds the sum of its members.", useful=useful_hm3),
        tr("Declare a useful volume of at most {limit}.", limit=quantity(limit_hm3, "hm3", typeable)),
        at=reservoir.where_declared("useful_volume_hm3"),
    )


@rule(
    "a3.aggregate_limits",
    on=Reservoir,
    cites="Anexo 3 §1",
    reading="The flood volumes and guide curves of an aggregate's members also apply to the aggregate. If "
    "it declares its own, they must be at least as strict as the sum of the members'.",
    unless=NOT_AN_AGGREGATE,
)
def aggregate_limits(reservoir: Reservoir, case: Case) -> Outcome:
    """An aggregate's flood volume and guide curves keep at least what its members' keep."""
    within = case.tolerances.volume
    for key in _WITHOUT_A_LIMIT:
        own_hm3 = getattr(reservoir.declared, key)
        members = (case.submission.get(Reservoir, id) for id in members_of(reservoir, case.submission))
        if own_hm3 is None or not any(getattr(member.declared, key) for member in members):
            continue
        label = reservoir.declared.label(key)
        total_hm3 = case.step(
            tr("{label}: kept by the members", label=label), _members_limit_hm3(key, reservoir, case), "hm3"
        )
        is_looser = within.exceeds if key == "max_guide_curve_hm3" else within.falls_short
        if months := months_where(map(is_looser, own_hm3, total_hm3)):
            return case.fails(
                tr("{label}: it keeps less than its members must in {months}.", label=label, months=months),
                tr(
                    "Declare the sum of the members' values, {value}, or leave it to them.",
                    value=quantity(tuple(total_hm3), "hm3", typeable),
                ),
                at=reservoir.where_declared(key),
            )
    return case.passes(tr("It declares no limit that is looser than its members'."))


def _members_limit_hm3(key: str, aggregate: Reservoir, case: Case) -> list[float]:
    """Each month's sum of this limit, at any depth."""

    def of(member: Reservoir) -> Sequence[float]:
        if own_hm3 := getattr(member.declared, key):
            return tuple(own_hm3)
        if member.aggregate_of:
            return _members_limit_hm3(key, member, case)
        return [_WITHOUT_A_LIMIT[key](member, case)] * 12

    return [sum(month) for month in zip(*map(of, _members(aggregate, case)), strict=True)]


@rule(
    "a14.aggregate",
    on=Reservoir,
    cites="Anexo 14 §1",
    checks="dead_volume_hm3",
    unless=(
        NOT_AN_AGGREGATE,
        Unless("It declares no dead volume.", lambda asset, _: asset.declared.dead_volume_hm3 is None),
    ),
    proposes=as_computed,
)
def aggregate_dead_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """An aggregate's dead volume lies between zero and the sum of its members'."""
    members = _members(reservoir, case)
    return negative(case) or case.at_most(
        _sum_hm3("dead_volume_hm3", members, case), tr("the sum of its members"), case.tolerances.volume
    )
