"""Aggregates, of which the regulation does not speak: none may claim more than its members have."""

from collections.abc import Iterator

from compliance import Case, Outcome, Reservoir, rule, tr
from compliance.kit import Unless, as_computed, months_where

from ._signs import negative

NOT_AN_AGGREGATE = Unless("It is not an aggregate.", lambda asset, _: not asset.aggregate_of)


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
    reading="The regulation does not speak of aggregates. We let one declare no more than its members do.",
    unless=NOT_AN_AGGREGATE,
    proposes=as_computed,
)
def aggregate(reservoir: Reservoir, case: Case) -> Outcome:
    """An aggregate's maximum technical and useful volumes do not exceed the sums of its members'."""
    members, within = _members(reservoir, case), case.tolerances.volume
    what = tr("the sum of its members")
    outcome = case.at_most(_sum_hm3("max_technical_volume_hm3", members, case), what, within)
    if outcome.status == "fail":
        return outcome
    limit_hm3 = _sum_hm3("useful_volume_hm3", members, case)
    if not within.exceeds(useful_hm3 := _sum_hm3("useful_volume_hm3", [reservoir], case), limit_hm3):
        return outcome
    return case.fails(
        tr("Its useful volume, {useful} hm³, exceeds the sum of its members.", useful=useful_hm3),
        tr("Declare a useful volume of at most {limit} hm³.", limit=limit_hm3),
        at=reservoir.where_declared("useful_volume_hm3"),
    )


@rule(
    "a3.aggregate_limits",
    on=Reservoir,
    cites="Anexo 3 §1",
    reading="The members' flood volumes and guide curves hold for their aggregate. "
    "Its own may only be stricter.",
    unless=NOT_AN_AGGREGATE,
)
def aggregate_limits(reservoir: Reservoir, case: Case) -> Outcome:
    """An aggregate's flood volume and guide curves keep at least what its members' keep."""
    for key in ("flood_volume_hm3", "min_guide_curve_hm3", "max_guide_curve_hm3"):
        members = _limited(key, reservoir, case)
        if getattr(reservoir.declared, key) is None or not members:
            continue
        label = reservoir.declared.label(key)
        kept_hm3 = [
            sum(month) for month in zip(*(_kept_hm3(key, each, case) for each in members), strict=True)
        ]
        case.step(tr("{label}: kept by the members", label=label), kept_hm3, "hm3")
        own_hm3 = _kept_hm3(key, reservoir, case)
        if months := months_where(map(case.tolerances.volume.falls_short, own_hm3, kept_hm3)):
            return case.fails(
                tr("{label}: it keeps less than its members must in {months}.", label=label, months=months),
                tr("Declare the sum of the members' values, or leave it to them."),
                at=reservoir.where_declared(key),
            )
    return case.passes(tr("It declares no limit that is looser than its members'."))


def _limited(key: str, aggregate: Reservoir, case: Case) -> list[Reservoir]:
    """The members that declare this limit, at any depth."""

    def found(whole: Reservoir) -> Iterator[Reservoir]:
        for member in _members(whole, case):
            yield from [member] if getattr(member.declared, key) is not None else found(member)

    return list(found(aggregate))


def _kept_hm3(key: str, reservoir: Reservoir, case: Case) -> list[float]:
    """The useful storage that the limit keeps full, or keeps empty, in each month."""
    months_hm3: tuple[float, ...] = getattr(reservoir.declared, key)
    if key == "min_guide_curve_hm3":
        return [max(0, hm3 - (reservoir.declared.min_technical_volume_hm3 or 0)) for hm3 in months_hm3]
    if key == "max_guide_curve_hm3":
        return [max(0, _sum_hm3("max_technical_volume_hm3", [reservoir], case) - hm3) for hm3 in months_hm3]
    return list(months_hm3)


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
