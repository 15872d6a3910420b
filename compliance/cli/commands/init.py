"""`compliance init`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from compliance.cli.application import app
from compliance.cli.console import Screen, say_written
from compliance.cli.options import Force, Lang
from compliance.cli.targets import names_a_file
from compliance.core.output import write_files
from compliance.language import tr
from compliance.problems import InputError


@app.command(help=tr("Start a submission: a workbook or a folder to fill in."))
def init(
    path: Annotated[
        Path, typer.Argument(metavar="PATH", help=tr("A workbook if it ends in .xlsx; otherwise a folder."))
    ],
    sample: Annotated[
        Literal["compliant", "faulty", "arenal"] | None,
        typer.Option("--sample", help=tr("Start from this sample, already filled in.")),
    ] = None,
    force: Force = False,
    lang: Lang = None,
) -> None:
    from compliance.formats import starter

    if path.suffix.lower() == ".xlsx":
        write_files(path.parent, {path.name: starter.workbook(sample)}, force=force)
        say_written(path)
    elif names_a_file(path):
        raise InputError.at(path, tr("Give a folder, or the name of a workbook that ends in .xlsx."))
    else:
        files = starter.folder(sample)
        write_files(path, files, force=force)
        say_written(path, files)
    command = f'compliance check "{path}"' if " " in str(path) else f"compliance check {path}"
    Screen(errors=True).say(
        tr("Now run: {command}", command=command)
        if sample
        else tr("Fill it in, then run: {command}", command=command)
    )
