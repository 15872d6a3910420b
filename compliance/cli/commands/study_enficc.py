"""`compliance study enficc`."""

from typing import Annotated

import typer

from compliance.cli.application import study_app
from compliance.cli.options import Force, Format, Lang, Out, SubmissionPath
from compliance.language import tr
from compliance.problems import InputError


@study_app.command("enficc", help=tr("Firm energy under CREG 071, and what each wrong figure is worth."))
def enficc(
    submission: SubmissionPath,
    plant: Annotated[
        str | None, typer.Option("--plant", metavar="ID", help=tr("Study only this plant, or this chain."))
    ] = None,
    pss: Annotated[
        str | None,
        typer.Option(
            "--pss", metavar="PCT", help=tr("Also give the energy with this probability of being exceeded.")
        ),
    ] = None,
    out: Out = None,
    force: Force = False,
    format: Format = "text",
    lang: Lang = None,
) -> None:
    from compliance.api import load
    from compliance.cli.present import present
    from compliance.compute.values import changes, compute
    from compliance.core.progress import progress
    from compliance.model.values import Number
    from compliance.studies.enficc.data import enficc_data
    from compliance.studies.enficc.page import enficc_page
    from compliance.studies.enficc.study import study
    from compliance.studies.figures import typed

    pss_pct = None if pss is None else typed(pss.rstrip("% "), Number, "--pss")
    if pss_pct is not None and not 0 <= pss_pct <= 100:
        raise InputError.at("--pss", tr("Give a percentage from 0 to 100, such as 95."))
    loaded = load(submission)
    with progress(tr("Working out ENFICC"), None) as tick:
        found = study(loaded, plant, pss_pct, lambda: changes(compute(loaded)), tick)
    present("enficc", enficc_page(found), enficc_data(found), format=format, out=out, force=force)
