"""The table of declared parameters: each with what was computed for it, the difference and its status."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from compliance.engine.case import figure
from compliance.engine.report import STATUS_NAMES, Figure, Report, Result, Status
from compliance.language import tr
from compliance.model.base import unit_of
from compliance.reports.wording import is_advisory_gap


@dataclass(frozen=True, slots=True)
class Parameter:
    subject: str
    label: str
    declared: Figure
    unit: str
    computed: Figure = None
    status: Status | None = None  # None where no rule checked it
    binding: bool = False
    rule: str = ""
    reference: str = ""
    advice: tuple[str, ...] = ()  # other, advisory rules that warn of it

    @property
    def difference(self) -> float | None:
        return _difference(self.declared, self.computed)

    @property
    def status_name(self) -> str:
        return tr(STATUS_NAMES[self.status]) if self.status else tr("Not checked")


def declared_parameters(report: Report) -> list[Parameter]:
    """One for each figure that was declared, or that a binding rule asked for."""
    checks: dict[tuple[str, str], list[Result]] = defaultdict(list)
    for result in report.results:
        if result.checks and result.status != "not_applicable" and not is_advisory_gap(result):
            checks[result.subject, result.checks].append(result)
    return list(_parameters(report, checks))


def _parameters(report: Report, checks: dict[tuple[str, str], list[Result]]) -> Iterator[Parameter]:
    others: dict[str, list[str]] = defaultdict(list)  # checked keys outside `declared`
    for subject, key in checks:
        others[subject].append(key)
    for asset in report.checked.assets if report.checked else ():
        for key in dict.fromkeys((*asset.declared_keys(), *others[asset.id])):
            holder, results = asset.holder_of(key), checks.get((asset.id, key), [])
            declared, label = figure(getattr(holder, key, None)), holder.label(key)
            if declared is not None or any(r.binding and r.status != "pass" for r in results):
                bare = Parameter(asset.id, label, declared, unit_of(key))
                yield _judged(bare, results) if results else bare


def _judged(bare: Parameter, results: list[Result]) -> Parameter:
    result = min(results, key=_precedence)
    advice = (r.rule for r in results if r is not result and not r.binding and r.status == "warning")
    same_unit = result.unit == bare.unit
    return Parameter(
        bare.subject,
        bare.label,
        bare.declared,
        bare.unit,
        result.computed if same_unit else None,
        result.status,
        result.binding,
        result.rule,
        result.reference,
        tuple(advice),
    )


def _precedence(result: Result) -> tuple[bool, int, bool, bool, float]:
    """Binding rules first, then the worst status, then the figure that leaves the least room.

    A figure equal to the declared one comes last: it may be only that one, rounded.
    """
    gap = _difference(result.declared, result.computed)
    room = -abs(gap or 0) if result.status == "fail" else abs(gap or 0)
    return not result.binding, list(STATUS_NAMES).index(result.status), gap is None, gap == 0, room


def _difference(declared: Figure, computed: Figure) -> float | None:
    """Declared less computed. Of twelve months, that of the month where they differ most."""
    if declared is None or computed is None:
        return None
    first, second = _twelve(declared), _twelve(computed)
    if len(first) != len(second):
        return None
    widest = max((a - b for a, b in zip(first, second, strict=True)), key=abs)
    return round(widest, 9) + 0.0


def _twelve(value: float | tuple[float, ...]) -> Sequence[float]:
    return value if isinstance(value, tuple) else (value,) * 12
