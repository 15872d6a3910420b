"""The table of declared parameters: each with what was computed for it, the difference and its status."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from compliance.engine.figures import figure
from compliance.engine.report import STATUS_NAMES, Figure, Report, Result, Status
from compliance.language import tr
from compliance.model.base import Asset, unit_of
from compliance.reports.faults import difference, precedence
from compliance.reports.wording import is_advisory_gap


@dataclass(frozen=True, slots=True)
class ParameterRow:
    subject: str
    label: str
    declared: Figure
    unit: str
    computed: Figure = None
    status: Status | None = None  # None where no rule checked it
    binding: bool = False
    rule: str = ""
    reference: str = ""
    computed_by: str = ""  # where that is another rule
    advice: tuple[str, ...] = ()  # other, advisory rules that warn of it

    @property
    def difference(self) -> float | None:
        return difference(self.declared, self.computed)

    @property
    def status_name(self) -> str:
        return tr(STATUS_NAMES[self.status]) if self.status else tr("Not checked")


def declared_parameters(report: Report) -> list[ParameterRow]:
    """One for each figure that was declared, and for a missing one that a binding rule fails or computes."""
    results: dict[str, list[Result]] = defaultdict(list)
    for result in report.results:
        if result.status != "not_applicable" and not is_advisory_gap(result):
            results[result.subject].append(result)
    assets = report.checked.assets if report.checked else ()
    return [parameter for asset in assets for parameter in _parameters(asset, results[asset.id])]


def _parameters(asset: Asset, results: list[Result]) -> Iterator[ParameterRow]:
    for key in dict.fromkeys((*asset.declared_keys(), *(r.checks for r in results if r.checks))):
        holder, checks = asset.holder_of(key), [result for result in results if result.checks == key]
        declared = figure(getattr(holder, key, None))
        if declared is None and not any(r.binding and (r.status == "fail" or r.computed) for r in checks):
            continue
        bare = ParameterRow(asset.id, holder.label(key), declared, unit_of(key))
        if all(result.computed is None for result in checks):  # it rests on the rest of its annex: a study
            annexes = {_annex(result) for result in checks if result.binding}
            checks += [r for r in results if not r.checks and r.status != "pass" and _annex(r) in annexes]
        yield _judged(bare, checks) if checks else bare


def _annex(result: Result) -> str:
    return result.rule.rpartition(".")[0]


def _judged(bare: ParameterRow, results: list[Result]) -> ParameterRow:
    """The row with its worst status, and with the computed figure even if another rule gave that."""
    worst, *others = ranked = sorted(results, key=precedence)
    usable = (r for r in ranked if r.checks and (r.binding, r.unit) == (worst.binding, bare.unit))
    figured = next((result for result in usable if result.computed is not None), None)
    return replace(
        bare,
        computed=figured.computed if figured else None,
        status=worst.status,
        binding=worst.binding,
        rule=worst.rule,
        reference=worst.reference,
        computed_by=figured.rule if figured and figured is not worst else "",
        advice=tuple(r.rule for r in others if not r.binding and r.status == "warning"),
    )
