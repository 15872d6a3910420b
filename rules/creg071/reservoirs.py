"""A reservoir's technical volumes, curves and seepage."""

from compliance import Case, Outcome, Reservoir, rule, tr
from compliance.kit import Unless

from ._margins import CEILING, CLAUSE, FLOOR, discrepancy, figure_of, undecided

_WORST_FIRST = ("fail", "not_evaluated", "warning", "pass", "not_applicable")


@rule(
    "max_technical_volume",
    on=Reservoir,
    cites=CLAUSE,
    checks="max_technical_volume_hm3",
    proposes=CEILING.proposal,
)
def max_technical_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """Maximum technical volume is not above the survey's, at the lower of the declared and spill levels."""
    allowed_m = figure_of("a3.max_physical_level", case)
    assert isinstance(allowed_m, float)
    level_m = min(allowed_m, case.need(lambda: reservoir.declared.max_physical_level_m))
    volume_hm3 = figure_of("a3.max_technical_volume", case, max_physical_level_m=level_m)
    return CEILING.judge(volume_hm3, tr("the surveyed volume"), case)


@rule(
    "min_technical_volume",
    on=Reservoir,
    cites=CLAUSE,
    checks="min_technical_volume_hm3",
    proposes=FLOOR.proposal,
)
def min_technical_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """Minimum technical volume is not below the survey's, at the declared level or the required one."""
    return FLOOR.judge(figure_of("a2.min_technical_volume", case), tr("the surveyed volume"), case)


@rule("flood_volume", on=Reservoir, cites=CLAUSE, checks="flood_volume_hm3")
def flood_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """A flood volume is declared where it is obliged."""
    return _declared_where_obliged(["a4"], case)


@rule("guide_curves", on=Reservoir, cites=CLAUSE)
def guide_curves(reservoir: Reservoir, case: Case) -> Outcome:
    """Each guide curve is declared where it is obliged."""
    return _declared_where_obliged(["a5", "a6"], case)


def _declared_where_obliged(annexes: list[str], case: Case) -> Outcome:
    results = [case.consult(f"cno512.{annex}.obligation") for annex in annexes]
    worst = min(results, key=lambda result: _WORST_FIRST.index(result.status))
    undecided(worst, case)
    case.source = worst.source
    if worst.status == "fail":
        return discrepancy(worst.message, worst.remedy, case)
    return case.passes(worst.message)


@rule(
    "seepage",
    on=Reservoir,
    cites=CLAUSE,
    checks="seepage_m3s",
    unless=Unless(
        "It gives no seepage flow, nor a source's.",
        lambda asset, _: asset.source_seepage_m3s is None and asset.declared.seepage_m3s is None,
    ),
    proposes=FLOOR.proposal,
)
def seepage(reservoir: Reservoir, case: Case) -> Outcome:
    """Seepage is not below that of its source."""
    return FLOOR.judge(case.need(lambda: reservoir.source_seepage_m3s), tr("the source's figure"), case)
