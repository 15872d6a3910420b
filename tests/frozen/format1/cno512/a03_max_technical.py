"""Annex 3: the highest level, and the maximum technical volume."""

from compliance import Case, Outcome, Reservoir, rule, tr
from compliance.engine.case import quantity

from ._survey import skip_aggregate, volume_above_intake, with_datum_hint


@rule("a3.level_order", on=Reservoir, cites="Anexo 3 §1")
def level_order(reservoir: Reservoir, case: Case) -> Outcome:
    """The minimum technical level lies between the minimum and maximum physical levels."""
    skip_aggregate(reservoir, case)
    levels_m = [case.need(lambda: reservoir.declared.min_physical_level_m)]
    if reservoir.regulation_over_one_day or reservoir.declared.min_technical_level_m is not None:
        levels_m.append(case.need(lambda: reservoir.declared.min_technical_level_m))
    levels_m.append(case.need(lambda: reservoir.declared.max_physical_level_m))
    case.source = reservoir.where_declared("min_technical_level_m")
    if levels_m == sorted(levels_m):
        return case.passes(tr("The levels are in order."))
    return case.fails(
        tr("The levels are out of order: {levels}.", levels=quantity(tuple(levels_m), "m")),
        tr("Correct them so that minimum physical ≤ minimum technical ≤ maximum physical."),
    )


@rule("a3.max_physical_level", on=Reservoir, cites="Anexo 3 §1", checks="max_physical_level_m")
def max_physical_level(reservoir: Reservoir, case: Case) -> Outcome:
    """The maximum physical level is where spilling starts, or a lower restriction."""
    skip_aggregate(reservoir, case)
    return case.equals(
        case.need(lambda: reservoir.spill_level_m), tr("the spill level"), case.tolerances.level
    )


@rule("a3.max_technical_volume", on=Reservoir, cites="Anexo 3 §2", checks="max_technical_volume_hm3")
def max_technical_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """Maximum technical volume is the water between the minimum and maximum physical levels."""
    skip_aggregate(reservoir, case)
    volume_hm3 = volume_above_intake(
        case.need(lambda: reservoir.declared.max_physical_level_m), reservoir, case
    )
    what = tr("the surveyed volume between the two physical levels")
    return with_datum_hint(case.equals(volume_hm3, what, case.tolerances.volume), reservoir, case)


@rule(
    "a3.aggregate",
    on=Reservoir,
    cites="Anexo 3 §1",
    checks="max_technical_volume_hm3",
    reading="The regulation does not speak of aggregates. We let one declare no more than its members do.",
)
def aggregate(reservoir: Reservoir, case: Case) -> Outcome:
    """An aggregate's maximum technical and useful volumes do not exceed the sums of its members'."""
    if not reservoir.aggregate_of:
        case.not_applicable(tr("It is not an aggregate."))

    def maximum_hm3(member: Reservoir) -> float:
        return case.need(lambda: member.declared.max_technical_volume_hm3, of=member.id)

    def useful_hm3(member: Reservoir) -> float:
        return case.need(lambda: member.declared.useful_volume_hm3, of=member.id)

    members = [case.submission.get(Reservoir, id) for id in reservoir.aggregate_of]
    outcome = case.at_most(
        sum(map(maximum_hm3, members)), tr("the sum of its members"), case.tolerances.volume
    )
    if outcome.status == "fail":
        return outcome
    limit_hm3 = sum(map(useful_hm3, members))
    if not case.tolerances.volume.exceeds(declared_hm3 := useful_hm3(reservoir), limit_hm3):
        return outcome
    case.source = reservoir.where_declared("useful_volume_hm3")
    return case.fails(
        tr("Its useful volume, {useful} hm³, exceeds the sum of its members.", useful=declared_hm3),
        tr("Declare a useful volume of at most {limit} hm³.", limit=limit_hm3),
    )
