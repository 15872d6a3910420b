"""`compliance import xm`."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from compliance.cli.application import import_app
from compliance.cli.console import print_json
from compliance.cli.exchanging import count_assets, show_import
from compliance.cli.options import Folder, Force, Format, Lang
from compliance.core.output import write_files
from compliance.language import tr
from compliance.problems import InputError


@import_app.command("xm", help=tr("Turn XM's public files into a submission for each agent."))
def import_xm(
    sources: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help=tr(
                "In any order: the list of resources, PARATEC's reservoirs and units, yearly capacities."
            ),
        ),
    ],
    on: Annotated[
        str, typer.Option("--on", metavar="DATE", help=tr("The day of the declarations, as YYYY-MM-DD."))
    ],
    out: Folder,
    force: Force = False,
    format: Format = "text",
    lang: Lang = None,
) -> None:
    from compliance.formats.xm.fleet import import_fleet
    from compliance.formats.yaml.writer import DOCUMENT

    fleet = import_fleet(sources, _day(on))
    files = {
        f"{folder}/{name}": content
        for folder, imported in fleet.submissions.items()
        for name, content in imported.files().items()
    }
    write_files(out, files, force=force)
    notes = list(fleet.notes)
    if others := sorted({path.parent.name for path in out.glob(f"*/{DOCUMENT}")} - set(fleet.submissions)):
        remark = tr(
            "The folder also holds {folders}, which audit will read and this import did not write.",
            folders=", ".join(others),
        )
        notes.append(remark)
    counts = count_assets(*fleet.submissions.values())
    if format == "json":
        agents = [
            {"name": imported.document["agent"]["name"], "folder": folder, "assets": count_assets(imported)}
            for folder, imported in fleet.submissions.items()
        ]
        print_json({"format": 1, "agents": agents, "assets": counts, "files": list(files), "notes": notes})
    else:
        show_import(out, counts, notes, agents=len(fleet.submissions))


def _day(text: str) -> date:
    from pydantic import TypeAdapter, ValidationError

    from compliance.model.values import Day

    try:
        return TypeAdapter[date](Day).validate_python(text)
    except ValidationError as error:
        raise InputError.at("--on", str(error.errors()[0]["ctx"]["error"])) from error
