"""Annex 4: the space kept empty for floods."""

from compliance import Case, Outcome, Reservoir, rule, tr

from ._curves import MonthlyCurve, months_above
from ._signs import negative
from ._survey import volume_at

CURVE = MonthlyCurve("flood_volume", purpose="flood_control")


@rule("a4.obligation", on=Reservoir, cites="Anexo 4 §3", checks="flood_volume_hm3")
def obligation(reservoir: Reservoir, case: Case) -> Outcome:
    """A flood volume is declared where the reservoir controls floods or the licence requires it."""
    return CURVE.obligation(reservoir, case)


@rule("a4.study", on=Reservoir, cites="Anexo 4 §3")
def study(reservoir: Reservoir, case: Case) -> Outcome:
    """The flood volume names the study that it comes from."""
    return CURVE.study(reservoir, case)


@rule(
    "a4.flood_volume",
    on=Reservoir,
    cites="Anexo 4 §2",
    checks="flood_volume_hm3",
    reading="A flood volume fits within the useful volume, and twelve zeros do not meet an obligation.",
)
def flood_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """Flood volume is the space between each month's flood level and the maximum physical level."""
    outcome = case.passes(tr("It fits within the useful volume. No flood levels were given to recompute it."))
    if reservoir.flood_levels_m is None:
        CURVE.skip_unless_due(reservoir, case)
    else:
        full_hm3 = volume_at(case.need(lambda: reservoir.declared.max_physical_level_m), reservoir, case)
        space_hm3 = [
            full_hm3 - volume_at(z, reservoir, case) for z in case.need(lambda: reservoir.flood_levels_m)
        ]
        outcome = case.equals(
            space_hm3, tr("the surveyed space above the flood level"), case.tolerances.volume
        )
    if outcome.status == "fail":
        return outcome
    if failure := negative(case):
        return failure
    if CURVE.is_obliged(reservoir) and not any(case.declared()):
        return case.fails(
            tr("It is zero in every month, though the reservoir must keep one."),
            tr("Declare the volumes that the study gives."),
        )
    useful_hm3 = case.need(lambda: reservoir.declared.useful_volume_hm3)
    if months := months_above(case.declared(), useful_hm3, case):
        return case.fails(
            tr("It exceeds the useful volume in {months}.", months=months),
            tr("Declare the empty space below the maximum physical level, not the stored volume."),
        )
    return outcome


@rule(
    "a4.unchanged",
    on=Reservoir,
    cites="Anexo 4 §4",
    checks="flood_volume_hm3",
    reading="Annexes 4 to 6 say when a curve is updated, without forbidding other changes. So we only warn, "
    "and take a new survey as a reason too.",
)
def unchanged(reservoir: Reservoir, case: Case) -> Outcome:
    """The flood volume changes only with a new study or survey."""
    return CURVE.unchanged(reservoir, case)
