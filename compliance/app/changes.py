"""The one list of changes: `compute`'s values, each with its cell and what it does to the ENFICC."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from compliance import api
from compliance.audit.options import CheckOptions
from compliance.compute.values import Value, changes
from compliance.engine.figures import quantity
from compliance.engine.report import Report, Verdict
from compliance.language import typeable
from compliance.model import Asset, Submission
from compliance.model.base import unit_of
from compliance.problems import InputError
from compliance.reports.faults import Fault, faults
from compliance.studies.enficc.judged import ENFICC
from compliance.studies.enficc.study import study


@dataclass(frozen=True)
class ProposedChange:
    value: Value
    cell: str
    gain_kwh_per_day: float | None = None  # by making this change alone. None if it cannot be worked out

    @property
    def effect(self) -> str:
        if self.gain_kwh_per_day is None:
            return ""
        sign = "+" if self.gain_kwh_per_day > 0 else "−" if self.gain_kwh_per_day < 0 else ""
        return sign + quantity(abs(self.gain_kwh_per_day), unit_of(ENFICC))

    @property
    def declared(self) -> str:
        return quantity(self.value.declared, self.value.unit, _in_full)

    @property
    def to_declare(self) -> str:
        return quantity(self.value.value, self.value.unit, _in_full)


@dataclass(frozen=True)
class ChangeList:
    changes: list[ProposedChange]
    unsettled: list[ProposedChange]
    remaining: list[Fault]  # what else a check would hold against it, once the changes are made
    advice: list[Fault]  # what it would only warn of
    verdict_after: Verdict


def list_changes(
    submission: Submission, values: Sequence[Value], report: Report, options: CheckOptions
) -> ChangeList:
    gains = _gains_kwh_per_day(submission, values)

    def with_status(status: str) -> list[ProposedChange]:
        return [
            ProposedChange(value, _cell_of(value, submission), gains.get((value.subject, value.key)))
            for value in values
            if value.status == status
        ]

    after = _check_with(submission, values, options) if changes(values) else report
    unsettled = with_status("unsettled")
    told = {(each.value.subject, each.value.key) for each in unsettled}
    others = [f for f in faults(after.results) if any((r.subject, r.checks) not in told for r in f.results)]
    remaining = [fault for fault in others if fault.lead.binding and fault.lead.status != "warning"]
    advice = [fault for fault in others if fault not in remaining]
    return ChangeList(with_status("computed"), unsettled, remaining, advice, after.verdict)


def _check_with(submission: Submission, values: Sequence[Value], options: CheckOptions) -> Report:
    for id, figures in changes(values).items():
        submission = submission.declaring(id, figures)
    return api.check(submission, previous=options.previous, bind=options.bind, flows=options.flows)


def _gains_kwh_per_day(submission: Submission, values: Sequence[Value]) -> dict[tuple[str, str], float]:
    """By asset and key: how the plants' base ENFICC moves. For the declared ENFICC, how it moves itself."""
    gains: dict[tuple[str, str], float] = {
        (value.subject, ENFICC): value.value - value.declared
        for value in values
        if value.key == ENFICC and isinstance(value.value, float) and isinstance(value.declared, float)
    }
    if not any(value.status == "computed" and value.key != ENFICC for value in values):
        return gains
    with suppress(InputError):  # the submission lacks what ENFICC needs
        studied = study(submission, changes=lambda: changes(values))
        for worth in studied.figures:
            ((id, (key,)),) = worth.changes.items()
            if not worth.problem:
                gains[id, key] = -sum(studied.gains_kwh_per_day(worth).values())
    return gains


def _cell_of(value: Value, submission: Submission) -> str:
    """Such as "Centrales!D7". In YAML it is the file and its line."""
    place = submission.get(Asset, value.subject).where_declared(value.key)
    return place.partition(".xlsx:")[2] or str(place)


def _in_full(value: float) -> str:
    """The value with all its decimals, since the user will type it back. A conversion factor has four."""
    return typeable(value, decimals=9)
