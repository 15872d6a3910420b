"""`compliance import paratec`."""

from pathlib import Path
from typing import Annotated

import typer

from compliance.cli.application import import_app
from compliance.cli.exchanging import write_import
from compliance.cli.options import Folder, Force, Format, Lang
from compliance.language import tr


@import_app.command("paratec", help=tr("Read the reservoirs or the units of XM's PARATEC registry."))
def import_paratec(
    source: Annotated[Path, typer.Argument(metavar="SOURCE", help=tr("The registry's JSON file."))],
    out: Folder,
    force: Force = False,
    format: Format = "text",
    lang: Lang = None,
) -> None:
    from compliance.formats.xm import paratec

    write_import(paratec.import_paratec(source), out, force, format)
