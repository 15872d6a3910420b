from pathlib import Path
from typing import Annotated

import typer

from compliance.cli import options
from compliance.cli.application import VERDICT_EXITS, app
from compliance.cli.console import Screen, print_json, say_written
from compliance.language import tr
from compliance.problems import InputError


@app.command(help=tr("Check a submission against the regulation."))
def check(
    submission: options.SubmissionPath,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            metavar="DIR",
            help=tr("Write the report here as JSON, HTML and PDF, with the workbook of claims."),
        ),
    ] = None,
    sign: options.Sign = None,
    force: options.Force = False,
    only: options.Only = None,
    bind: options.Bind = None,
    rulings: options.Rulings = None,
    strict: options.Strict = False,
    metering: options.Metering = None,
    flows: options.Flows = None,
    previous: Annotated[
        Path | None,
        typer.Option(
            "--previous", metavar="SUBMISSION", help=tr("The last declaration, to check what changed.")
        ),
    ] = None,
    rules: options.Rules = None,
    tolerances: options.Tolerances = None,
    verbose: options.Verbose = False,
    format: options.Format = "text",
    lang: options.Lang = None,
) -> None:
    from compliance.audit.single import check_one
    from compliance.cli.check_options import check_options
    from compliance.cli.report_view import show_report

    if sign and not out:
        raise InputError.at("--sign", tr("Add --out with the folder for the signed report."))
    chosen = check_options(sign, only, bind, rulings, metering, flows, previous, rules, tolerances)
    checked = check_one(submission, out, chosen, force)
    report = checked.report
    if checked.written:
        say_written(out, checked.written)
    for note in checked.notes:
        Screen(errors=True).say(note)
    if format == "json":
        print_json(report.model_dump(mode="json"))
    else:
        show_report(report, verbose)
    warned = any(result.status == "warning" for result in report.results)
    raise typer.Exit(VERDICT_EXITS["warning" if strict and warned else report.verdict])
