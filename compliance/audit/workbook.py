"""An audit as a workbook: a row for each finding, submission, declared parameter and ENFICC."""

from collections.abc import Iterator
from typing import Any

from compliance.audit.entry import BriefFinding, Entry
from compliance.audit.summary import Fleet
from compliance.core.dates import one_or_twelve
from compliance.engine.figures import quantity
from compliance.engine.report import STATUS_NAMES, Figure, Status
from compliance.language import listed, tr
from compliance.model.base import unit_shown
from compliance.reports.sheets import Cell, add_sheet, workbook_bytes
from compliance.reports.wording import caveat_lines

_ADVICE: tuple[Status, ...] = ("warning", "not_evaluated")


def fleet_workbook(fleet: Fleet) -> bytes:
    def fill(book: Any) -> None:
        whose = {tr("Submission"): 20, tr("Agent"): 26}
        figures = {tr("Asset"): 20, tr("Parameter"): 26, tr("Declared"): 14, tr("Computed"): 14}
        basis = {tr("Clause"): 30, tr("Rule"): 32, tr("Kind of rule"): 14}

        columns = whose | {tr("Status"): 16} | figures | {tr("Unit"): 10}
        columns |= {tr("Finding"): 55, tr("What to do"): 45} | basis | {tr("Place"): 24}
        add_sheet(book, tr("Findings"), columns, _finding_rows(fleet))

        columns = whose | {tr("Verdict"): 20}
        columns |= {f"{tr('Binding rules')}: {tr(name)}": 16 for name in STATUS_NAMES.values()}
        columns |= {f"{tr('Advice')}: {tr(STATUS_NAMES[status])}": 16 for status in _ADVICE}
        columns |= {tr("Awaits a ruling"): 14, tr("Figures that fail"): 60, tr("Caveats"): 90}
        add_sheet(book, tr("Submissions"), columns, map(_submission_row, fleet.entries))

        columns = whose | figures | {tr("Difference"): 14, tr("Unit"): 10, tr("Status"): 16}
        add_sheet(
            book,
            tr("Parameters"),
            columns | basis | {f"{tr('Advice')}: {tr('Warning')}": 34},
            _parameter_rows(fleet),
        )

        per_day = unit_shown("kWh/day")
        columns = whose | {tr("Plant or chain"): 22, f"{tr('Base ENFICC')} ({per_day})": 18}
        columns |= {f"{tr('Declared ENFICC')} ({per_day})": 18, tr("Why there is no base"): 80}
        add_sheet(book, "ENFICC", columns, _firm_energy_rows(fleet))

    return workbook_bytes(fill)


def _kind(binding: bool | None) -> str | None:
    return None if binding is None else tr("binding") if binding else tr("advisory")


def _finding_rows(fleet: Fleet) -> Iterator[list[Cell]]:
    for entry in fleet.entries:
        names = {key: tr(name) for key, name in STATUS_NAMES.items()}
        names_of_faults = {entry.verdict: entry.outcome_name, "unfiled": tr("Not written")}
        problems = [
            BriefFinding(entry.verdict, problem.message, problem.source) for problem in entry.problems
        ]
        problems += [BriefFinding("unfiled", problem.message, problem.source) for problem in entry.unfiled]
        warnings = [BriefFinding("warning", message, subject=id) for id, message in fleet.warnings_of(entry)]
        for finding in (*problems, *entry.findings, *warnings):
            yield [
                entry.name,
                entry.agent,
                (names | names_of_faults)[finding.status],
                finding.subject,
                finding.parameter,
                _figure(finding.declared),
                _figure(finding.computed),
                unit_shown(finding.unit),
                finding.message,
                finding.remedy,
                finding.reference,
                finding.rule,
                _kind(finding.binding),
                finding.source,
            ]


def _parameter_rows(fleet: Fleet) -> Iterator[list[Cell]]:
    for entry in fleet.entries:
        for parameter in entry.parameters:
            yield [
                entry.name,
                entry.agent,
                parameter.subject,
                parameter.label,
                _figure(parameter.declared),
                _figure(parameter.computed),
                parameter.difference,
                unit_shown(parameter.unit),
                parameter.status_name,
                parameter.reference,
                listed(filter(None, (parameter.rule, parameter.computed_by))),
                _kind(parameter.binding if parameter.status else None),
                listed(parameter.advice),
            ]


def _firm_energy_rows(fleet: Fleet) -> Iterator[list[Cell]]:
    for entry in fleet.entries:
        for each in entry.firm_energy:
            figures = each.base_kwh_per_day, each.declared_kwh_per_day
            yield [entry.name, entry.agent, each.subject, *figures, each.missing]


def _figure(value: Figure) -> Cell:
    shown = one_or_twelve(value) if isinstance(value, tuple) else value
    return quantity(value) if isinstance(shown, list) else shown


def _submission_row(entry: Entry) -> list[Cell]:
    counts = [entry.binding_counts.get(status, 0) for status in STATUS_NAMES]
    counts += [*(entry.advice_counts.get(status, 0) for status in _ADVICE), entry.awaiting]
    caveats = caveat_lines(entry.caveats, {})
    return [
        entry.name,
        entry.agent,
        entry.outcome_name,
        *(None if entry.problems else count for count in counts),
        " | ".join(fault.in_brief for fault in entry.failing),
        " | ".join([*caveats, *entry.assumptions]),
    ]
