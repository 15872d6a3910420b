from typing import Annotated

import typer

from compliance.cli.application import study_app
from compliance.cli.options import Force, Format, Lang, Out, SubmissionPath
from compliance.language import tr, with_labels


@study_app.command("recovery", help=tr("How many months a drawn-down reservoir takes to fill again."))
def recovery(
    submission: SubmissionPath,
    reservoir: Annotated[str, typer.Option("--reservoir", metavar="ID", help=tr("The reservoir to refill."))],
    start: Annotated[str, typer.Option("--start", metavar="YYYY-MM", help=tr("The first month."))],
    level: Annotated[
        str, typer.Option("--level", metavar="M", help=tr("Its level when that month starts, in metres."))
    ],
    by: Annotated[
        str | None,
        typer.Option(
            "--by", metavar="YYYY-MM", help=tr("Also find the most energy that refills it by then.")
        ),
    ] = None,
    out: Out = None,
    force: Force = False,
    format: Format = "text",
    lang: Lang = None,
) -> None:
    from compliance.api import load
    from compliance.cli.present import present
    from compliance.core.progress import progress
    from compliance.model.values import Measure
    from compliance.simulator.build import build
    from compliance.studies.figures import typed
    from compliance.studies.reservoir import recovery as study
    from compliance.studies.reservoir.demand import chosen

    level_m = typed(level, Measure, "--level")
    loaded = load(submission)
    with with_labels(loaded.labels):
        model = build(loaded)
        asset = chosen(model, model.submission.reservoirs, reservoir, "--reservoir")
        with progress(tr("Simulating"), None) as tick:
            found = study.recovery(model, asset, start, level_m, by, tick)
        page, data = study.recovery_page(model, found), study.recovery_data(found)
    present("recovery", page, data, format=format, out=out, force=force)
