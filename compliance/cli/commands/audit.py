"""`compliance audit`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from compliance.cli.application import VERDICT_EXITS, app
from compliance.cli.console import Screen, print_json
from compliance.cli.options import (
    Folder,
    Force,
    Format,
    Lang,
    Metering,
    Only,
    Rules,
    Sign,
    Strict,
    Tolerances,
)
from compliance.cli.password import key_password
from compliance.language import tr

if TYPE_CHECKING:
    from compliance.audit.summary import Fleet


@app.command(help=tr("Check every submission in a folder, and write the reports and a summary."))
def audit(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help=tr("Holds the submissions: folders, workbooks or zips."))
    ],
    out: Folder,
    sign: Sign = None,
    only: Only = None,
    strict: Strict = False,
    metering: Metering = None,
    previous: Annotated[
        Path | None,
        typer.Option("--previous", metavar="FOLDER", help=tr("Last round's submissions, paired by name.")),
    ] = None,
    rules: Rules = None,
    tolerances: Tolerances = None,
    jobs: Annotated[
        int | None,
        typer.Option(
            "--jobs", metavar="N", min=1, help=tr("How many to check at once. Default: one a core.")
        ),
    ] = None,
    force: Force = False,
    format: Format = "text",
    lang: Lang = None,
) -> None:
    from compliance.audit.run import Terms, audit_fleet
    from compliance.audit.summary import fleet_data
    from compliance.signing.keys import open_key

    key = open_key(sign, key_password()) if sign else None
    terms = Terms(only or (), metering or (), previous, rules, tolerances, key)
    fleet = audit_fleet(folder, out, terms, jobs, force)
    if format == "json":
        print_json(fleet_data(fleet))
    else:
        _show(fleet)
    Screen(errors=True).say(tr("Start with {file}.", file=out / "index.html"))
    earned = set(fleet.tally())
    if strict and (fleet.shared_meters or any("warning" in entry.counts for entry in fleet.entries)):
        earned.add("warning")
    raise typer.Exit(next(code for outcome, code in VERDICT_EXITS.items() if outcome in earned))


def _show(fleet: "Fleet") -> None:
    from compliance.audit.summary import FINDING_STATUSES, OUTCOME_NAMES
    from compliance.cli.report_view import STYLES
    from compliance.engine.report import STATUS_NAMES

    screen = Screen()
    for verdict, count in fleet.tally().items():
        screen.say(f"{tr(OUTCOME_NAMES[verdict])}: {count}", STYLES.get(verdict, "bad"))
        for entry in (entry for entry in fleet.entries if entry.verdict == verdict):
            counts = [
                f"{tr(STATUS_NAMES[s])}: {entry.counts[s]}" for s in FINDING_STATUSES if s in entry.counts
            ]
            if caveats := [caveat for caveat in entry.caveats if caveat not in fleet.common_caveats]:
                counts.append(f"{tr('Caveats')}: {len(caveats)}")
            screen.say(f"{entry.name} ({'; '.join(counts)})" if counts else entry.name, indent=2)
            for problem in entry.problems[:1]:
                screen.say(f"{problem.source}: {problem.message}", indent=4)
            for caveat in (caveat for caveat in caveats if caveat.code == "no_previous"):
                screen.say(caveat.message, indent=4)
    if remarks := [*(caveat.message for caveat in fleet.common_caveats), *fleet.notes()]:
        screen.say()
    for remark in remarks:
        screen.say(remark, label="- ")
    for meter in fleet.shared_meters:
        screen.say(meter.message(), "doubt", label="! ")
