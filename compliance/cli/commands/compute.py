from pathlib import Path
from typing import Annotated, Any

import typer

from compliance.cli import options
from compliance.cli.application import app
from compliance.cli.console import Screen, print_json, say_written
from compliance.core.output import write_files
from compliance.language import tr


@app.command(help=tr("Work out the values that the evidence supports."))
def compute(
    submission: options.SubmissionPath,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="DIR|FILE.xlsx", help=tr("Write a copy of the submission that declares them.")
        ),
    ] = None,
    force: options.Force = False,
    verbose: options.Verbose = False,
    format: options.Format = "text",
    lang: options.Lang = None,
) -> None:
    from compliance.cli.compute_view import show_values
    from compliance.compute.values import compute as settle
    from compliance.compute.values import other_failures
    from compliance.core.files import open_files
    from compliance.formats.loading import read_submission
    from compliance.model.table import assumptions_in

    files = open_files(submission)
    loaded = read_submission(files)
    values = settle(loaded)
    failures = other_failures(loaded, values)
    if out:
        from compliance.compute.copy import computed_copy

        workbook = out.name if out.suffix.lower() == ".xlsx" and not out.is_dir() else None
        copy = computed_copy(files, loaded, values, workbook)
        write_files(folder := out.parent if workbook else out, copy, force=force)
        say_written(folder, copy)
    if format == "json":
        parts: dict[str, list[Any]] = {"values": values, "failures": failures}
        print_json(
            {"format": 1}
            | {key: [item.model_dump(mode="json") for item in part] for key, part in parts.items()}
        )
    else:
        show_values(values, failures, verbose)
        for assumption in assumptions_in(table for *_, table in loaded.tables()):
            Screen().say(assumption, "doubt", label=tr("Assumed: "))
