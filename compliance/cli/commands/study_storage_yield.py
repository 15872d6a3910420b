from typing import Annotated

import typer

from compliance.cli.application import study_app
from compliance.cli.options import Force, Format, Lang, Out, SubmissionPath
from compliance.language import tr, with_labels


@study_app.command("storage-yield", help=tr("The useful volume that each yearly energy needs."))
def storage_yield(
    submission: SubmissionPath,
    plant: Annotated[
        str, typer.Option("--plant", metavar="ID", help=tr("The plant whose reservoir is sized."))
    ],
    energy: Annotated[
        list[str],
        typer.Option("--energy", metavar="MWH...", help=tr("One or more energies, in MWh a year.")),
    ],
    # An option takes one value, so those after the first arrive as arguments.
    more: Annotated[list[str] | None, typer.Argument(metavar="[MWH...]", hidden=True)] = None,
    system: Annotated[
        bool, typer.Option("--system", help=tr("Count the energy of all plants together."))
    ] = False,
    out: Out = None,
    force: Force = False,
    format: Format = "text",
    lang: Lang = None,
) -> None:
    from compliance.api import load
    from compliance.cli.present import present
    from compliance.core.progress import progress
    from compliance.simulator.build import build
    from compliance.studies.reservoir import storage_yield as study
    from compliance.studies.reservoir.demand import chosen

    energies = [study.typed_energy(text) for text in energy + (more or [])]
    loaded = load(submission)
    with with_labels(loaded.labels):
        model = build(loaded)
        asset = chosen(model, model.submission.plants, plant, "--plant")
        with progress(tr("Simulating"), None) as tick:
            found = study.storage_yield(model, asset, energies, system, tick)
        page, data = study.yield_page(model, found), study.yield_data(found)
    present("storage-yield", page, data, format=format, out=out, force=force)
