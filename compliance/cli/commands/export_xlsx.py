"""`compliance export xlsx`."""

from pathlib import Path
from typing import Annotated

import typer

from compliance.cli.application import export_app
from compliance.cli.console import say_written
from compliance.cli.options import Force, Lang, SubmissionPath
from compliance.core.output import write_files
from compliance.language import tr
from compliance.problems import InputError


@export_app.command("xlsx", help=tr("Write a submission as one workbook, with its tables inside."))
def export_xlsx(
    submission: SubmissionPath,
    out: Annotated[Path, typer.Option("--out", metavar="FILE.xlsx", help=tr("The workbook to write."))],
    force: Force = False,
    lang: Lang = None,
) -> None:
    from compliance.api import load
    from compliance.formats.conversion import as_workbook

    if out.suffix.lower() != ".xlsx":
        raise InputError.at(out, tr("Give the name of a workbook that ends in .xlsx."))
    write_files(out.parent, {out.name: as_workbook(load(submission))}, force=force)
    say_written(out)
