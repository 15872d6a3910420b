"""A reservoir's technical volumes, curves and seepage."""

from compliance import Case, Outcome, Reservoir, rule, tr
from compliance.kit import quantity, typeable

from ._margins import CEILING, CLAUSE, FLOOR, Figure, Margin, discrepancy, figure_of, undecided

_WORST_FIRST = ("fail", "not_evaluated", "warning", "pass", "not_applicable")


@rule(
    "max_technical_volume",
    on=Reservoir,
    cites=CLAUSE,
    checks="max_technical_volume_hm3",
    reading="Both technical volumes are counted from the minimum physical level that the intakes give, "
    "whatever level is declared. An aggregate's volumes are compared with the sums of its members'.",
    proposes=CEILING.proposal,
)
def max_technical_volume(reservoir: Reservoir, case: Case) -> Outcome:
    """Maximum technical volume is not above the survey's, at the lower of the declared and spill levels."""
    if reservoir.aggregate_of:
        return _against_its_members(CEILING, "max_technical_volume_hm3", reservoir, case)
    allowed_m = figure_of("a3.max_physical_level", case)
    assert isinstance(allowed_m, float)
    level_m = min(allowed_m, case.need(lambda: reservoir.declared.max_physical_level_m))
    volume_hm3 = _from_the_intake_hm3("a3.max_technical_volume", case, max_physical_level_m=level_m)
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
    if reservoir.aggregate_of:
        return _against_its_members(FLOOR, "min_technical_volume_hm3", reservoir, case)
    if not reservoir.regulation_over_one_day:  # it may need none, and then no intake either
        figure_of("a2.min_technical_volume", case)
    return FLOOR.judge(_from_the_intake_hm3("a2.min_technical_volume", case), tr("the surveyed volume"), case)


def _from_the_intake_hm3(rule_id: str, case: Case, **declared: float) -> Figure:
    """A volume counted from the minimum physical level of the evidence, whatever level is declared."""
    floor_m = figure_of("a2.min_physical_level", case)
    assert isinstance(floor_m, float)
    return figure_of(rule_id, case, min_physical_level_m=floor_m, **declared)


def _against_its_members(margin: Margin, key: str, aggregate: Reservoir, case: Case) -> Outcome:
    """A gap that the rounding of the members' figures could make is neither allowed nor a discrepancy."""
    case.computed = total_hm3 = _members_hm3(key, aggregate, case)
    rounding_hm3 = len(aggregate.aggregate_of) * 0.5 * 10 ** -case.parameters["form_decimals"]
    is_near = abs(case.declared() - total_hm3) <= rounding_hm3 + 1e-9
    if is_near and not margin.allows(case.declared(), total_hm3, case):
        value = quantity(margin.rounded(total_hm3, case), case.unit, typeable)
        case.not_evaluated(
            tr("It differs from the sum of its members by no more than their rounding."),
            tr("Declare {value}, or correct the evidence.", value=value),
        )
    return margin.judge(total_hm3, tr("the sum of its members"), case)


def _members_hm3(key: str, aggregate: Reservoir, case: Case) -> float:
    """As declared: each member answers for its own figure."""

    def of(member: Reservoir) -> float:
        if key.startswith("min") and not member.regulation_over_one_day:
            return member.declared.min_technical_volume_hm3 or 0.0
        return float(case.need(lambda: getattr(member.declared, key), of=member.id))

    return sum(of(case.submission.get(Reservoir, id)) for id in aggregate.aggregate_of)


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
    proposes=FLOOR.proposal,
)
def seepage(reservoir: Reservoir, case: Case) -> Outcome:
    """Seepage is not below that of its source."""
    if reservoir.source_seepage_m3s is None and reservoir.declared.seepage_m3s is None:
        if not (reservoir.seepage_curve or (reservoir.seepage and reservoir.seepage.coefficient)):
            case.not_applicable(tr("It gives no seepage flow, nor a source's."))
        case.not_evaluated(
            tr("It has a law of seepage, but declares no seepage, so ENFICC would count none."),
            tr("Give declared.seepage_m3s and source_seepage_m3s."),
        )
    return FLOOR.judge(case.need(lambda: reservoir.source_seepage_m3s), tr("the source's figure"), case)
