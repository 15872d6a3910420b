"""Annex 4: the space kept empty for floods."""

from compliance import Case, Outcome, Reservoir, rule, tr
from compliance.kit import as_computed

from ._curves import MonthlyCurve, months_above
from ._history import NO_PREVIOUS
from ._signs import negative
from ._survey import Volume, equals_surveyed, volume_at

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
    proposes=as_computed,
)
def flood_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """Flood volume is the space between each month's flood level and the maximum physical level."""
    outcome = case.passes(tr("It fits within the useful volume. No flood levels were given to recompute it."))
    if reservoir.flood_levels_m is None:
        CURVE.skip_unless_due(reservoir, case)
        case.declared()
        case.caveat(
            "not_cross_checked", tr("No flood levels are given, so the flood volume was not recomputed.")
        )
    else:
        full_m = case.need(lambda: reservoir.declared.max_physical_level_m)
        full = volume_at(full_m, reservoir, case)
        spaces = [
            full - volume_at(level_m, reservoir, case) if level_m != full_m else Volume(0.0)
            for level_m in case.need(lambda: reservoir.flood_levels_m)
        ]
        outcome = equals_surveyed(spaces, tr("the surveyed space above the flood level"), case)
    if outcome.status == "fail":
        return outcome
    if failure := negative(case) or CURVE.empty(reservoir, case):
        return failure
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
    unless=NO_PREVIOUS,
)
def unchanged(reservoir: Reservoir, case: Case) -> Outcome:
    """The flood volume changes only with a new study or survey."""
    return CURVE.unchanged(reservoir, case)
