"""`compliance diff`."""

from pathlib import Path
from typing import Annotated

import typer

from compliance.cli.application import Exit, app
from compliance.cli.console import print_json
from compliance.cli.options import Format, Lang
from compliance.language import tr
from compliance.problems import InputError, Problem


@app.command(help=tr("Show what moved between two submissions, or from one to an imported SDDP case."))
def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help=tr("The earlier submission, in any form."))],
    new: Annotated[Path, typer.Argument(metavar="NEW", help=tr("The later submission, in any form."))],
    format: Format = "text",
    lang: Lang = None,
) -> None:
    from compliance.api import load
    from compliance.cli.diff_view import comparison_data, show_comparison
    from compliance.diff.compare import compare

    submissions, problems = [], []
    for path in (old, new):
        try:
            submissions.append(load(path))
        except InputError as error:  # both sides have a submission.yaml, so say whose it is
            problems += [
                problem
                if problem.source.startswith(str(path))
                else Problem(f"{path}: {problem.source}", problem.message)
                for problem in error.problems
            ]
    if problems:
        raise InputError(problems)
    comparison = compare(*submissions)
    if format == "json":
        print_json(comparison_data(comparison))
    else:
        show_comparison(comparison, str(old), str(new))
    raise typer.Exit(Exit.FAILED if comparison.differences else Exit.OK)
