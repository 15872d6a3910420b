"""A report in the terminal: failures first, the verdict last."""

from collections import Counter
from collections.abc import Iterable, Sequence

from compliance.cli.console import Screen, Style
from compliance.engine.figures import quantity
from compliance.engine.report import (
    STATUS_NAMES,
    TOLERANCE_NOTICE,
    VERDICT_NAMES,
    Caveat,
    Report,
    Step,
    count_statuses,
)
from compliance.language import tr
from compliance.model.base import unit_shown
from compliance.reports.faults import Fault, faults, severity
from compliance.reports.firm_energy import firm_energy_table
from compliance.reports.wording import assumptions, awaits_a_ruling, is_advisory_gap, verdict_name

STYLES: dict[str, Style] = {
    "fail": "bad",
    "not_evaluated": "doubt",
    "warning": "doubt",
    "pass": "good",
    "not_applicable": "dim",
    "invalid": "bad",
    "non_compliant": "bad",
    "incomplete": "doubt",
    "compliant": "good",
}


def show_report(report: Report, verbose: bool = False) -> None:
    screen = Screen()
    who = report.submission
    screen.say(tr("{agent}, declared on {day}", agent=who.agent, day=who.declared_on), "bold")
    if verbose:
        for result in sorted(report.results, key=severity):
            screen.say()
            show_fault(screen, Fault((result,)), verbose)
        _show_basis(screen, report)
    else:
        for fault in faults(report.results):
            screen.say()
            show_fault(screen, fault, verbose)
    _show_firm_energy(screen, report)
    screen.say()
    for label, binding in ((tr("Binding rules"), True), (tr("Advice"), False)):
        if counts := count_statuses(result for result in report.results if result.binding == binding):
            parts = (f"{tr(STATUS_NAMES[status]).lower()} {count}" for status, count in counts.items())
            screen.say(", ".join(parts), label=f"{label}: ")
    gaps = Counter(result.rule.partition(".")[0] for result in report.results if is_advisory_gap(result))
    if gaps and not verbose:
        packs = ", ".join(f"{pack} {count}" for pack, count in gaps.items())
        screen.say(tr("Advice not evaluated (see --verbose): {packs}", packs=packs), "dim")
    screen.say(tr(TOLERANCE_NOTICE), "dim")
    for assumption in assumptions(report):
        screen.say(assumption, "doubt", label=tr("Assumed: "))
    if awaiting := sum(map(awaits_a_ruling, report.claims)):
        message = tr(
            "Claims that await an auditor's ruling: {count}. See --out and --rulings.", count=awaiting
        )
        screen.say(message, "doubt")
    show_verdict(screen, report.verdict, report.caveats)


def _show_firm_energy(screen: Screen, report: Report) -> None:
    """Nothing where no plant has a figure, since the advice not evaluated already says so."""
    table = firm_energy_table(report.firm_energy, {})
    if not table.rows:
        return
    screen.say()
    screen.say(table.title, "bold")
    screen.table(table.header, table.rows, indent=2)
    for note in table.notes:
        screen.say(note, "dim", indent=2)


def show_verdict(screen: Screen, verdict: str, caveats: Sequence[Caveat]) -> None:
    """The caveats, then the verdict with their count."""
    for caveat in caveats:
        screen.say(
            f"{caveat.subject}: {caveat.message}" if caveat.subject else caveat.message, label=tr("Caveat: ")
        )
    name = verdict_name(verdict, [caveat.code for caveat in caveats])
    name = name.upper() if name == tr(VERDICT_NAMES[verdict]) else name.lower()  # a sentence is not shouted
    remark = tr(" (caveats: {count})", count=len(caveats)) if caveats else ""
    screen.say(tr("Verdict: {verdict}", verdict=name) + remark, STYLES[verdict])


def show_steps(screen: Screen, steps: Iterable[Step], indent: int = 4) -> None:
    for step in steps:
        place = f"  [{step.source}]" if step.source else ""
        screen.say(f"{step.label}: {quantity(step.value, step.unit)}{place}", "dim", indent, label="- ")


def show_fault(screen: Screen, fault: Fault, verbose: bool) -> None:
    result = fault.lead
    status = tr(STATUS_NAMES[result.status]).upper()
    screen.say(f"{status}  {result.subject}  {result.rule}", STYLES[result.status])
    named = result.parameter and result.status in ("pass", "fail", "warning")
    screen.say(f"{result.parameter}. {result.message}" if named else result.message, indent=2)
    screen.facts(
        (tr("Declared"), quantity(result.declared, result.unit)),
        (tr("Computed"), quantity(result.computed, result.unit)),
        (tr("Clause"), fault.clauses),
        (tr("Where"), result.source),
        (tr("Fix"), result.remedy),
        *((tr("Also"), words) for words in fault.further_words),
        (tr("Likewise"), ", ".join(other.rule for other in fault.results[1:])),
    )
    if verbose:
        show_steps(screen, result.steps)


def _show_basis(screen: Screen, report: Report) -> None:
    """How each table was read, and what we took the regulation to mean."""
    if report.submission.tables:
        screen.say()
        screen.say(tr("How each table was read"), "bold")
    for table in report.submission.tables:
        facts = tr(
            "header on row {row}, decimal mark '{decimal}', units {units}, rows used {rows}.",
            row=table.header_row,
            decimal=table.decimal,
            units=", ".join(map(unit_shown, table.units.values())) or "-",
            rows=table.rows_used,
        )
        name = ", ".join(filter(None, (table.file, table.sheet, table.selected)))
        screen.say(" ".join((f"{name}: {facts}", *table.notes)), indent=2, label="- ")
    if report.interpretations:
        screen.say()
        screen.say(tr("Our readings, which are not the regulation's"), "bold")
    for reading in report.interpretations:
        screen.say(f"{reading.rule}: {reading.message}", indent=2, label="- ")
