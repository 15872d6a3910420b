from pathlib import Path
from typing import Annotated, Literal

import typer

from compliance.cli import study_options as shared
from compliance.cli.application import study_app
from compliance.cli.options import Force, Format, Lang, Out
from compliance.cli.study_options import option
from compliance.language import tr
from compliance.problems import InputError, Problem


@study_app.command("runoff", help=tr("Model a river's flows from its basin's rain."))
def runoff(
    table: Annotated[
        Path,
        typer.Argument(
            metavar="TABLE", help=tr("Rows of date, rain_mm, pet_mm and, where measured, runoff_mm.")
        ),
    ],
    model: Annotated[
        Literal["two-bucket", "sma"] | None,
        typer.Option("--model", help=tr("two-bucket is monthly; sma is daily.")),
    ] = None,
    calibrate: Annotated[
        str | None, option("--calibrate", "FROM:TO", tr("The months to fit on, such as 1981-10:1991-09."))
    ] = None,
    validate: Annotated[
        str | None, option("--validate", "FROM:TO", tr("Other months, to test the fit on."))
    ] = None,
    parameters: Annotated[
        Path | None,
        option("--parameters", "FILE", tr("Run a saved parameters.json in place of calibrating.")),
    ] = None,
    area_km2: Annotated[
        str | None,
        option(
            "--area-km2",
            "KM2",
            tr("The basin's area. It turns measured flows into depths. With --out, flows.csv is written."),
        ),
    ] = None,
    seed: Annotated[
        int,
        typer.Option(
            "--seed", metavar="N", min=0, max=2**32 - 1, help=tr("The same seed gives the same fit.")
        ),
    ] = 0,
    sheet: shared.Sheet = None,
    unit: Annotated[
        str | None,
        option(
            "--unit",
            "UNIT",
            tr("The unit of the depths if not mm, or of a flow that has none, such as m3/s."),
        ),
    ] = None,
    decimal: shared.Decimal = None,
    date_order: shared.DateOrder = None,
    out: Out = None,
    force: Force = False,
    format: Format = "text",
    lang: Lang = None,
) -> None:
    from compliance.cli.present import present
    from compliance.studies.figures import Large, typed
    from compliance.studies.runoff.climate import check_periods, climate_for, read_period, require_area
    from compliance.studies.runoff.page import runoff_answer
    from compliance.studies.runoff.parameters import MODELS, read_parameters
    from compliance.studies.runoff.study import calibrate_on, run_model
    from compliance.tables import read_standalone

    _check_flags(parameters is not None, {"--model": model, "--calibrate": calibrate, "--validate": validate})
    calibration = None if calibrate is None else read_period("--calibrate", calibrate)
    validation = None if validate is None else read_period("--validate", validate)
    area = None if area_km2 is None else typed(area_km2, Large, "--area-km2")
    calibrated = read_parameters(parameters) if parameters else None
    chosen = calibrated.model if calibrated else MODELS[str(model)]
    if model not in (None, chosen.name):
        raise InputError.at(
            "--model", tr("The saved parameters are for {model}. Leave this out.", model=chosen.name)
        )

    rows = read_standalone(table, "climate", sheet=sheet, unit=unit, decimal=decimal, date_order=date_order)
    if calibration:
        require_area(rows, area)
    climate = climate_for(chosen, rows, area)
    check_periods(climate, calibration, validation)
    if calibration:
        calibrated = calibrate_on(chosen, climate, calibration, seed)
    assert calibrated is not None
    modelled = run_model(calibrated, climate)
    files = {"parameters.json": calibrated.as_file()} if calibration else {}
    files |= {"flows.csv": modelled.flows_table(area)} if area else {}
    answer = runoff_answer(modelled, calibration, validation, seed, area, rows)
    present("runoff", *answer, format=format, out=out, force=force, more_files=lambda: files)


def _check_flags(saved: bool, flags: dict[str, str | None]) -> None:
    if saved and flags["--calibrate"] is not None:
        raise InputError.at("--calibrate", tr("Give this or {flag}, not both.", flag="--parameters"))
    message = tr("A calibration needs this. Add it, or run saved parameters with --parameters.")
    if not saved and (absent := [Problem(flag, message) for flag, value in flags.items() if value is None]):
        raise InputError(absent)
