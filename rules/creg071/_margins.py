"""The audit's margins are one-sided: a figure that lowers ENFICC is never a discrepancy."""

from dataclasses import dataclass

from compliance import Case, Outcome, Result, tr
from compliance.kit import beyond_limit, half_up, quantity, typeable

CLAUSE = "Anexo 6 §6.3"
Figure = float | tuple[float, ...]


@dataclass(frozen=True)
class Margin:
    sign: int  # 1 if a higher figure raises ENFICC, and -1 if a lower one does
    decimals: str = "form_decimals"  # the parameter that says how both figures are rounded

    def rounded(self, value: Figure, case: Case) -> tuple[float, ...]:
        values = value if isinstance(value, tuple) else (value,)
        return tuple(half_up(each, int(case.parameters[self.decimals])) for each in values)

    def proposal(self, result: Result, case: Case) -> Figure | None:
        """The auditor's figure, with none of the margin spent."""
        figures = self.rounded(result.computed or 0.0, case)
        return None if min(figures) < 0 else figures if len(figures) > 1 else figures[0]

    def allows(self, declared: Figure, computed: Figure, case: Case, margin_pct: float = 0) -> bool:
        return not any(self._beyond(declared, computed, case, margin_pct))

    def _beyond(self, declared: Figure, computed: Figure, case: Case, margin_pct: float) -> list[bool]:
        """For each figure, whether sign × (D − A) > |A| × m ÷ 100: a discrepancy under Anexo 6 §6.3.

        D  `declared`: the agent's figure, rounded, in the parameter's unit
        A  `computed`: the auditor's figure, rounded in the same way
        m  `margin_pct`: the margin, %
        """
        pairs = zip(self.rounded(declared, case), self.rounded(computed, case), strict=True)
        return [not self.sign * (own - limit) <= abs(limit) * margin_pct / 100 + 1e-9 for own, limit in pairs]

    def judge(self, computed: Figure, what: str, case: Case, margin_pct: float = 0) -> Outcome:
        case.computed, limits = computed, self.rounded(computed, case)
        case.step(tr("The auditor's figure, rounded"), limits if len(limits) > 1 else limits[0], case.unit)
        out = self._beyond(case.declared(), computed, case, margin_pct)
        if not any(out):
            return case.passes(tr("It is within the audit's margin on {what}.", what=what))
        excess = abs(self.rounded(case.declared(), case)[0] - limits[0])
        gap = out if len(out) > 1 else quantity(excess, case.unit, _exact)
        limit = quantity(limits, case.unit, lambda value: typeable(value, decimals=4))
        return discrepancy(*beyond_limit(what, gap, limit, is_upper=self.sign > 0), case)


CEILING, FLOOR = Margin(1), Margin(-1)


def _exact(value: float) -> str:
    return tr("{figure:4}", figure=value)


def discrepancy(message: str, remedy: str, case: Case) -> Outcome:
    remark = tr(
        "Under the rules of this report, the audit of Resolución CREG 071 would find a discrepancy, "
        "which cancels a firm energy obligation."
    )
    case.caveat("creg071_discrepancy", remark)
    return case.fails(message, remedy)


def undecided(result: Result, case: Case) -> None:
    """End as the rule of Acuerdo 512 did, if it did not apply or lacked something."""
    if result.status == "not_applicable":
        case.not_applicable(result.message)
    if result.status == "not_evaluated":
        case.not_evaluated(result.message, result.remedy, at=result.source)


def figure_of(rule: str, case: Case, **declared: float) -> Figure:
    """What a rule of Acuerdo 512 computes, with these figures in place of the declared ones."""
    result = case.consult(f"cno512.{rule}", None, **declared)
    if result.computed is None:
        undecided(result, case)
        case.not_evaluated(result.message, result.remedy)
    return result.computed
