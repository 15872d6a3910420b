"""Annex 4: the space kept empty for floods."""

from collections.abc import Sequence

from compliance import Case, Outcome, Reservoir, rule, tr
from compliance.kit import as_computed, months_where, quantity, typeable

from ._curves import MonthlyCurve, months_above, storage_hm3
from ._history import NO_PREVIOUS
from ._signs import negative, usable_limit
from ._small_volumes import is_token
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
    reading="The flood volume must fit within the useful volume. Where one is required, it fails if no "
    "month is over {token_pct} % of the maximum technical volume, since we count so little as zero. It "
    "earns a warning if no month is over {slight_pct} %. If a restriction holds the reservoir below a "
    "month's flood level, that space is already empty, and the month's flood volume is zero.",
    proposes=as_computed,
)
def flood_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """Flood volume is the space between each month's flood level and the maximum physical level."""
    outcome = _recomputed(reservoir, case)
    if outcome.status == "fail":
        return outcome
    if failure := negative(case):
        return failure
    restricted_hm3 = _kept_by_a_restriction_hm3(reservoir, case)
    if not restricted_hm3 and (failure := CURVE.empty(reservoir, case)):
        return failure
    useful_hm3 = usable_limit(case.need(lambda: reservoir.declared.useful_volume_hm3), case)
    if months := months_above(case.declared(), useful_hm3, case):
        return case.fails(
            tr("It exceeds the useful volume in {months}.", months=months),
            tr(
                "Declare the empty space below the maximum physical level, not the stored volume. "
                "It can be at most {limit}.",
                limit=quantity(useful_hm3, "hm3", typeable),
            ),
        )
    return CURVE.slight(max(case.declared()) + restricted_hm3, reservoir, case) or outcome


def _recomputed(reservoir: Reservoir, case: Case) -> Outcome:
    """Compares each month's flood volume with the survey's.

        VE = max(0, V(maximum physical level) − V(the month's flood level))

    V is the survey's volume in hm³ at a level in m. Source: Anexo 4 §2.
    """
    if reservoir.flood_levels_m is None:
        CURVE.skip_unless_due(reservoir, case)
        case.declared()
        case.caveat(
            "not_cross_checked", tr("No flood levels are given, so the flood volume was not recomputed.")
        )
        return case.passes(
            tr("It fits within the useful volume. No flood levels were given to recompute it.")
        )
    full_m = case.need(lambda: reservoir.declared.max_physical_level_m)
    full, levels_m = volume_at(full_m, reservoir, case), case.need(lambda: reservoir.flood_levels_m)
    spill_m = full_m if reservoir.spill_level_m is None else reservoir.spill_level_m
    if months := months_where(case.tolerances.level.exceeds(level_m, spill_m) for level_m in levels_m):
        return case.fails(
            tr("The flood level is above the spill level in {months}.", months=months),
            tr("Give flood levels of at most {level}.", level=quantity(spill_m, "m", typeable)),
            at=reservoir.where("flood_levels_m"),
        )
    spaces = [
        full - volume_at(level_m, reservoir, case) if level_m < full_m else Volume(0.0)
        for level_m in levels_m
    ]
    return equals_surveyed(spaces, tr("the surveyed space above the flood level"), case)


def _kept_by_a_restriction_hm3(reservoir: Reservoir, case: Case) -> float:
    """The space between a restriction and the spill level, where the flood volume needs it to count."""
    restriction, spill_m = reservoir.restriction, reservoir.spill_level_m
    if restriction is None or spill_m is None or restriction.level_m >= spill_m:
        return 0.0
    if not CURVE.is_slight(max(case.declared()), reservoir, case):
        return 0.0
    full_m = max(restriction.level_m, case.need(lambda: reservoir.declared.max_physical_level_m))
    space_hm3 = (volume_at(spill_m, reservoir, case) - volume_at(full_m, reservoir, case)).hm3
    case.step(tr("Space that the restriction keeps empty"), space_hm3, "hm3")
    if is_token(space_hm3, storage_hm3(reservoir), case):
        return 0.0
    if _levels_show_the_space(reservoir.flood_levels_m or (), full_m, spill_m, case):
        return space_hm3
    stands = case.claim(
        "restriction_holds_floods",
        tr("The agent relies on the restriction to keep the flood space empty."),
        facts=(
            restriction,
            spill_m,
            reservoir.flood_levels_m,
            case.declared(),
            reservoir.studies.flood_volume,
        ),
        doubt=tr("No flood level shows that the restriction leaves the space that the study asks for."),
        remedy=tr("Give the study's own flood levels, even above the restriction, or have an auditor rule."),
        at=restriction.where("level_m"),
    )
    return space_hm3 if stands else 0.0


def _levels_show_the_space(levels_m: Sequence[float], full_m: float, spill_m: float, case: Case) -> bool:
    """Whether the flood levels show that the study asks for some space below the spillway.

    Some month's level must be above the restriction, or they may have been cut off there. Some month's must
    be below the spill level, or they ask for no space.
    """
    within = case.tolerances.level
    uncut = any(within.exceeds(level_m, full_m) for level_m in levels_m)
    return uncut and any(within.falls_short(level_m, spill_m) for level_m in levels_m)


@rule(
    "a4.unchanged",
    on=Reservoir,
    cites="Anexo 4 §4",
    checks="flood_volume_hm3",
    reading="Annexes 4 to 6 say when a curve must be updated, but do not forbid other changes. So a change "
    "with no new study only earns a warning. We also accept a new survey as the reason for a change.",
    unless=NO_PREVIOUS,
)
def unchanged(reservoir: Reservoir, case: Case) -> Outcome:
    """The flood volume changes only with a new study or survey."""
    return CURVE.unchanged(reservoir, case)
