from pathlib import Path
from typing import Annotated

import typer

from compliance.cli import options
from compliance.cli.application import VERDICT_EXITS, app
from compliance.cli.console import print_json, say_written
from compliance.language import tr
from compliance.problems import InputError


@app.command(help=tr("Check a submission against the regulation."))
def check(
    submission: options.SubmissionPath,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="DIR", help=tr("Write report.json, report.html and report.pdf here.")),
    ] = None,
    sign: options.Sign = None,
    force: options.Force = False,
    only: options.Only = None,
    strict: options.Strict = False,
    metering: options.Metering = None,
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
    from compliance import api
    from compliance.cli.report_view import show_report

    key = None
    if sign:
        if not out:
            raise InputError.at("--sign", tr("Add --out with the folder for the signed report."))
        from compliance.cli.password import key_password
        from compliance.signing.keys import open_key

        key = open_key(sign, key_password())
    report = api.check(
        submission,
        only=only or (),
        metering=metering or (),
        previous=previous,
        rules=rules,
        tolerances=tolerances,
    )
    if out:
        from compliance.reports.filing import file_report

        names = file_report(report, out, key, force)
        say_written(out, names)
    if format == "json":
        print_json(report.model_dump(mode="json"))
    else:
        show_report(report, verbose)
    warned = any(result.status == "warning" for result in report.results)
    raise typer.Exit(VERDICT_EXITS["warning" if strict and warned else report.verdict])
