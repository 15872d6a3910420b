"""`compliance verify`"""

from pathlib import Path
from typing import Annotated

import typer

from compliance.cli.application import Exit, app
from compliance.cli.console import print_json
from compliance.cli.options import Flows, Format, Lang, Metering, Rules
from compliance.language import tr
from compliance.problems import InputError

_EXITS = {
    "verified": Exit.OK,
    "rejected": Exit.FAILED,
    "untrusted": Exit.INCOMPLETE,
    "inconclusive": Exit.INCOMPLETE,
    "cosigned": Exit.INCOMPLETE,
}


@app.command(help=tr("Say whether a report is intact, who signed it, and whether you trust them."))
def verify(
    report: Annotated[
        Path,
        typer.Argument(metavar="REPORT", help=tr("report.pdf, or report.json with its .p7s beside it.")),
    ],
    trust: Annotated[
        list[Path] | None,
        typer.Option(
            "--trust", metavar="CERT", help=tr("A signer's or an authority's certificate. Repeatable.")
        ),
    ] = None,
    submission: Annotated[
        Path | None,
        typer.Option(
            "--submission", metavar="SUBMISSION", help=tr("Compare the report with it, and check it again.")
        ),
    ] = None,
    metering: Metering = None,
    flows: Flows = None,
    previous: Annotated[
        Path | None,
        typer.Option(
            "--previous", metavar="SUBMISSION", help=tr("The earlier submission, if the report used one.")
        ),
    ] = None,
    rules: Rules = None,
    format: Format = "text",
    lang: Lang = None,
) -> None:
    from compliance.cli.verification_view import show_verification
    from compliance.verify.answers import verification_data
    from compliance.verify.recheck import Inputs
    from compliance.verify.verification import verify_report

    if not submission and (metering or flows or previous or rules):
        raise InputError.at(
            "--submission", tr("--metering, --flows, --previous and --rules need this option too.")
        )
    inputs = Inputs(submission, metering or (), previous, rules, flows or ()) if submission else None
    verification = verify_report(report, trust or (), inputs)
    if format == "json":
        print_json(verification_data(verification))
    else:
        show_verification(verification)
    raise typer.Exit(_EXITS[verification.outcome])
