"""Annex 5: the reserve kept for other uses of the water."""

from compliance import Case, Outcome, Reservoir, rule, tr

from ._curves import MonthlyCurve, above_maximum, months_below
from ._history import NO_PREVIOUS
from ._ponds import minimum_technical_hm3
from ._signs import negative

CURVE = MonthlyCurve("min_guide_curve", purpose="other_uses")


@rule("a5.obligation", on=Reservoir, cites="Anexo 5 §3", checks="min_guide_curve_hm3")
def obligation(reservoir: Reservoir, case: Case) -> Outcome:
    """A minimum guide curve is declared where the water has other uses or the licence requires it."""
    return CURVE.obligation(reservoir, case)


@rule("a5.study", on=Reservoir, cites="Anexo 5 §3")
def study(reservoir: Reservoir, case: Case) -> Outcome:
    """The minimum guide curve names its study, or the history of levels that it rests on."""
    return CURVE.study(reservoir, case)


@rule(
    "a5.min_guide_curve",
    on=Reservoir,
    cites="Anexo 5 §2",
    checks="min_guide_curve_hm3",
    reading="The annex sets no bounds. We require the curve to fit in the reservoir, and warn if it is "
    "under the minimum technical volume. Where the curve is required, it fails if no month is over "
    "{token_pct} % of the maximum technical volume. It earns a warning if its reserve above the minimum "
    "technical volume is never over {slight_pct} % of the maximum.",
)
def min_guide_curve(reservoir: Reservoir, case: Case) -> Outcome:
    """The minimum guide curve lies between zero and the maximum technical volume."""
    CURVE.skip_unless_due(reservoir, case)
    if failure := negative(case) or above_maximum(reservoir, case):
        return failure
    if failure := CURVE.empty(reservoir, case):
        return failure
    minimum_hm3 = minimum_technical_hm3(reservoir, case)
    if months := months_below(case.declared(), [minimum_hm3] * 12, case):
        return case.warns(
            tr("It is below the minimum technical volume in {months}.", months=months),
            tr("Check that it counts from the minimum physical level, not from the technical one."),
        )
    slight = CURVE.slight(max(case.declared()) - minimum_hm3, reservoir, case)
    return slight or case.passes(tr("It lies between the two technical volumes."))


@rule("a5.unchanged", on=Reservoir, cites="Anexo 5 §4", checks="min_guide_curve_hm3", unless=NO_PREVIOUS)
def unchanged(reservoir: Reservoir, case: Case) -> Outcome:
    """The minimum guide curve changes only with a new study or survey."""
    return CURVE.unchanged(reservoir, case)
