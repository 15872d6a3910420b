"""The two lists that follow the first page: the claims with their rulings, and the declared parameters."""

from dataclasses import dataclass
from itertools import groupby

from compliance.engine.figures import quantity
from compliance.engine.report import Claim, Report, Ruling
from compliance.language import tr
from compliance.reports.findings import Badge, dotted, figure_text, subject_names
from compliance.reports.parameters import ParameterRow, declared_parameters
from compliance.reports.wording import claim_state

_LOOKS = {"accepted": "pass", "rejected": "fail"}


@dataclass(frozen=True)
class ClaimLine:
    badge: Badge
    heading: str
    message: str
    ruling: str
    origin: str


@dataclass(frozen=True)
class ParameterLine:
    label: str
    basis: str
    declared: str
    computed: str
    difference: str
    badge: Badge


@dataclass(frozen=True)
class ParameterGroup:
    name: str
    lines: list[ParameterLine]


def claim_lines(report: Report) -> list[ClaimLine]:
    names, rulings = subject_names(report), {ruling.claim: ruling for ruling in report.rulings}
    return [_claim(c, names.get(c.subject, c.subject), rulings.get(c.id)) for c in report.claims]


def _claim(claim: Claim, name: str, ruling: Ruling | None) -> ClaimLine:
    look = _LOOKS[claim.decision] if claim.decision else "not_evaluated" if claim.doubt else "warning"
    return ClaimLine(
        badge=Badge(look, claim_state(claim)),
        heading=dotted(name, claim.item),
        message=claim.doubt if claim.statement in claim.doubt else f"{claim.statement} {claim.doubt}".strip(),
        ruling=tr("Ruled by {name}: {reason}", name=ruling.name, reason=ruling.reason) if ruling else "",
        origin=dotted(claim.source, claim.kind, claim.id),
    )


def parameter_groups(report: Report) -> list[ParameterGroup]:
    names = subject_names(report)
    groups = groupby(declared_parameters(report), lambda parameter: parameter.subject)
    return [ParameterGroup(names[id], list(map(_parameter, parameters))) for id, parameters in groups]


def _parameter(parameter: ParameterRow) -> ParameterLine:
    gap, unit = parameter.difference, parameter.unit
    difference = quantity(gap if gap is None or abs(gap) >= 0.0005 else 0.0, unit)
    return ParameterLine(
        label=parameter.label,
        basis=dotted(
            parameter.reference,
            tr("advisory") if parameter.status and not parameter.binding else "",
            tr("it also has a warning") if parameter.advice else "",
        ),
        declared=figure_text(parameter.declared, unit) or "—",
        computed=figure_text(parameter.computed, unit) or "—",
        difference=f"+{difference}" if gap and gap >= 0.0005 else difference or "—",
        badge=Badge(parameter.status or "not_applicable", parameter.status_name),
    )
