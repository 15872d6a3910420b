"""`compliance import sddp`."""

from pathlib import Path
from typing import Annotated

import typer

from compliance.cli.application import import_app
from compliance.cli.exchanging import VespOption, write_import
from compliance.cli.options import Folder, Force, Format, Lang
from compliance.language import tr


@import_app.command("sddp", help=tr("Read the hydro files of an SDDP case."))
def import_sddp(
    source: Annotated[Path, typer.Argument(metavar="SOURCE", help=tr("The folder with chidroXX.dat."))],
    out: Folder,
    vesp: VespOption = "storage",
    force: Force = False,
    format: Format = "text",
    lang: Lang = None,
) -> None:
    from compliance.formats.sddp import importer

    write_import(importer.import_sddp(source, vesp), out, force, format)
