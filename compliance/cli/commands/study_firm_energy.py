from typing import Annotated

import typer

from compliance.cli.application import study_app
from compliance.cli.options import Force, Format, Lang, Out, SubmissionPath
from compliance.language import tr, with_labels
from compliance.problems import InputError


@study_app.command("firm-energy", help=tr("The most energy a year that never falls short over the record."))
def firm_energy(
    submission: SubmissionPath,
    plant: Annotated[
        str | None, typer.Option("--plant", metavar="ID", help=tr("The plant to study."))
    ] = None,
    system: Annotated[bool, typer.Option("--system", help=tr("Study all plants together."))] = False,
    out: Out = None,
    force: Force = False,
    format: Format = "text",
    lang: Lang = None,
) -> None:
    if system == (plant is not None):
        raise InputError.at("--plant", tr("Give either --plant ID or --system."))

    from compliance.api import load
    from compliance.cli.present import present
    from compliance.core.progress import progress
    from compliance.simulator.build import build
    from compliance.studies.reservoir import firm_energy as study
    from compliance.studies.reservoir.demand import chosen

    loaded = load(submission)
    with with_labels(loaded.labels):
        model = build(loaded)
        if plant is not None:
            chosen(model, model.submission.plants, plant, "--plant")
        with progress(tr("Simulating"), None) as tick:
            firm = study.firm_energy(model, plant, tick)
        page, data = study.firm_page(model, firm), study.firm_data(model, firm)
    present("firm-energy", page, data, format=format, out=out, force=force)
