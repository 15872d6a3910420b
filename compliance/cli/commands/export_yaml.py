"""`compliance export yaml`."""

from pathlib import Path
from typing import Annotated

import typer

from compliance.cli.application import export_app
from compliance.cli.console import say_written
from compliance.cli.options import Force, Lang, SubmissionPath
from compliance.cli.targets import names_a_file
from compliance.core.output import write_files
from compliance.language import tr
from compliance.problems import InputError


@export_app.command("yaml", help=tr("Write a submission as a folder of YAML and CSV files."))
def export_yaml(
    submission: SubmissionPath,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help=tr("The folder to write."))],
    force: Force = False,
    lang: Lang = None,
) -> None:
    from compliance.api import load
    from compliance.formats.conversion import as_folder

    if names_a_file(out):
        raise InputError.at(out, tr("Give a folder. It will hold submission.yaml and the tables."))
    files = as_folder(load(submission))
    write_files(out, files, force=force)
    say_written(out, files)
