"""Annex 6: the most that the reservoir may hold in each month."""

from compliance import Case, Outcome, Reservoir, rule, tr
from compliance.kit import quantity, typeable

from ._curves import MonthlyCurve, above_maximum, months_below
from ._history import NO_PREVIOUS
from ._ponds import minimum_technical_hm3
from ._signs import usable_limit

CURVE = MonthlyCurve("max_guide_curve", purpose="flood_control")


@rule(
    "a6.obligation",
    on=Reservoir,
    cites="Anexo 6 §3",
    checks="max_guide_curve_hm3",
    reading="We read the annex's multipurpose reservoir as one that controls floods. Other uses alone do not "
    "oblige this curve.",
)
def obligation(reservoir: Reservoir, case: Case) -> Outcome:
    """A maximum guide curve is declared where the reservoir controls floods or the licence requires it."""
    return CURVE.obligation(reservoir, case)


@rule("a6.study", on=Reservoir, cites="Anexo 6 §3")
def study(reservoir: Reservoir, case: Case) -> Outcome:
    """The maximum guide curve names its study, or the history of levels that it rests on."""
    return CURVE.study(reservoir, case)


@rule(
    "a6.max_guide_curve",
    on=Reservoir,
    cites="Anexo 6 §2",
    checks="max_guide_curve_hm3",
    reading="The annex speaks of levels and sets no bounds. We take the curve as volumes, which must lie "
    "between the minimum and maximum technical volumes.",
)
def max_guide_curve(reservoir: Reservoir, case: Case) -> Outcome:
    """The maximum guide curve lies between the technical volumes, and not below the minimum curve."""
    CURVE.skip_unless_due(reservoir, case)
    curve_hm3 = case.declared()
    if reservoir.declared.min_guide_curve_hm3 is not None and (
        months := months_below(curve_hm3, case.need(lambda: reservoir.declared.min_guide_curve_hm3), case)
    ):
        return case.fails(
            tr("It is below the minimum guide curve in {months}.", months=months),
            tr("Correct one of the two curves."),
        )
    if failure := above_maximum(reservoir, case):
        return failure
    minimum_hm3 = usable_limit(minimum_technical_hm3(reservoir, case), case)
    if months := months_below(curve_hm3, [minimum_hm3] * 12, case):
        return case.fails(
            tr("It is below the minimum technical volume in {months}.", months=months),
            tr(
                "Declare at least {limit}, counted from the minimum physical level.",
                limit=quantity(minimum_hm3, "hm3", typeable),
            ),
        )
    return case.passes(tr("It lies between the two technical volumes."))


@rule("a6.unchanged", on=Reservoir, cites="Anexo 6 §4", checks="max_guide_curve_hm3", unless=NO_PREVIOUS)
def unchanged(reservoir: Reservoir, case: Case) -> Outcome:
    """The maximum guide curve changes only with a new study or survey."""
    return CURVE.unchanged(reservoir, case)
