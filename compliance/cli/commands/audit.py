"""`compliance audit`"""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from compliance.audit.options import TIMEOUT_S
from compliance.cli.application import VERDICT_EXITS, app
from compliance.cli.console import Screen, print_json
from compliance.cli.options import (
    Bind,
    Flows,
    Folder,
    Force,
    Format,
    Lang,
    Metering,
    Only,
    Rules,
    Rulings,
    Sign,
    Strict,
    Tolerances,
)
from compliance.language import tr

if TYPE_CHECKING:
    from compliance.audit.entry import Entry
    from compliance.audit.summary import Fleet


@app.command(help=tr("Check every submission in a folder, and write the reports and a summary."))
def audit(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help=tr("Holds the submissions: folders, workbooks or zips."))
    ],
    out: Folder,
    sign: Sign = None,
    only: Only = None,
    bind: Bind = None,
    rulings: Rulings = None,
    year: Annotated[
        int | None,
        typer.Option(
            "--year", metavar="YEAR", min=1900, max=2200, help=tr("The round's year. Default: the commonest.")
        ),
    ] = None,
    strict: Strict = False,
    metering: Metering = None,
    flows: Flows = None,
    previous: Annotated[
        Path | None,
        typer.Option(
            "--previous", metavar="FOLDER", help=tr("Last round's submissions, paired by name or agent.")
        ),
    ] = None,
    rules: Rules = None,
    tolerances: Tolerances = None,
    jobs: Annotated[
        int | None,
        typer.Option(
            "--jobs", metavar="N", min=1, help=tr("How many to check at once. Default: one a core.")
        ),
    ] = None,
    timeout: Annotated[
        int,
        typer.Option(
            "--timeout",
            metavar="SECONDS",
            min=1,
            max=10**6,
            help=tr("Stop the check of a submission after this long."),
        ),
    ] = TIMEOUT_S,
    force: Force = False,
    format: Format = "text",
    lang: Lang = None,
) -> None:
    from compliance.audit.run import audit_fleet
    from compliance.audit.summary import fleet_data
    from compliance.cli.check_options import check_options

    chosen = check_options(sign, only, bind, rulings, metering, flows, previous, rules, tolerances)
    fleet = audit_fleet(folder, out, replace(chosen, year=year, timeout_s=timeout), jobs, force)
    if format == "json":
        print_json(fleet_data(fleet))
    else:
        _show(fleet)
    Screen(errors=True).say(tr("Start with {file}.", file=out / "index.html"))
    earned = {"error" if e.unfiled else "invalid" if e.bad_option else e.verdict for e in fleet.entries}
    if strict and any("warning" in entry.counts or fleet.warnings_of(entry) for entry in fleet.entries):
        earned.add("warning")
    raise typer.Exit(next(code for outcome, code in VERDICT_EXITS.items() if outcome in earned))


def _show(fleet: "Fleet") -> None:
    from compliance.cli.report_view import STYLES

    screen = Screen()
    if fleet.year:
        screen.say(tr("Round of {year}", year=fleet.year), "bold")
    for verdict, entries in fleet.by_outcome().items():
        screen.say(f"{entries[0].outcome_name}: {len(entries)}", STYLES.get(verdict, "bad"))
        for entry in entries:
            _show_entry(screen, entry, fleet)
    remarks = [*(caveat.message for caveat in fleet.common_caveats), *fleet.notes()]
    if fleet.workbook.name:
        remarks.append(f"{fleet.claims_line()} {tr('Rule on them in')} {fleet.workbook.name}.")
    warnings = [each.message() for each in fleet.shared_meters] + [u.message() for u in fleet.undeclared]
    if remarks or warnings:
        screen.say()
    for remark in remarks:
        screen.say(remark, label="- ")
    for warning in warnings:
        screen.say(warning, "doubt", label="! ")


def _show_entry(screen: Screen, entry: "Entry", fleet: "Fleet") -> None:
    from compliance.audit.summary import counted

    caveats = [caveat for caveat in entry.caveats if caveat not in fleet.common_caveats]
    parts = [counted(entry.binding_counts)]
    if advice := counted(entry.advice_counts, ("warning",)):
        parts.append(f"{tr('Advice').lower()}: {advice}")
    if caveats:
        parts.append(f"{tr('Caveats').lower()} {len(caveats)}")
    details = "; ".join(filter(None, parts))
    screen.say(f"{entry.name} ({details})" if details else entry.name, indent=2)
    for fault in entry.failing:
        screen.say(fault.in_brief, indent=4, label="- ")
    for name, base, declared, _ in entry.firm_energy_table.rows:
        figures = tr(
            "{name}: ENFICC in kWh a day, base {base}, declared {declared}",
            name=name,
            base=base,
            declared=declared,
        )
        screen.say(figures, indent=4, label="- ")
    for problem in entry.problems[:1]:
        screen.say(f"{problem.source}: {problem.message}", indent=4)
    for problem in entry.unfiled[:1]:
        screen.say(f"{tr('Not written')}. {problem.source}: {problem.message}", "doubt", indent=4)
    for caveat in (caveat for caveat in caveats if caveat.code == "no_previous"):
        screen.say(caveat.message, indent=4)
    for assumption in entry.assumptions:
        screen.say(assumption, indent=4, label=tr("Assumed: "))
