from compliance.cli.application import app
from compliance.cli.options import Force, Format, Lang, Out, SubmissionPath
from compliance.language import tr


@app.command(help=tr("Run the reservoirs and plants month by month over the submission's inflows."))
def simulate(
    submission: SubmissionPath,
    out: Out = None,
    force: Force = False,
    format: Format = "text",
    lang: Lang = None,
) -> None:
    from compliance.api import load
    from compliance.cli.present import present
    from compliance.simulator.result import Outputs

    run = Outputs(load(submission))
    data = run.data() if out or format == "json" else {}
    present("simulation", run.page, data, format=format, out=out, force=force, more_files=run.csv_files)
