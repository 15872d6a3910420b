"""`compliance export sddp`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from compliance.cli.application import VERDICT_EXITS, export_app
from compliance.cli.console import Screen, print_json, say_written
from compliance.cli.exchanging import VespOption, show_notes
from compliance.cli.options import Folder, Format, Lang, SubmissionPath
from compliance.core.output import write_files
from compliance.language import tr

_OURS = re.compile(r"(?i)([cm]hidro\w\w?|(vmin|vmxo|vesp|rieg|mnto)me\w\w?|sistem|htopol|hinflw)\.dat")


@export_app.command("sddp", help=tr("Write a compliant submission as the hydro files of SDDP 16."))
def export_sddp(
    submission: SubmissionPath,
    out: Folder,
    vesp: VespOption = "storage",
    allow_noncompliant: Annotated[
        bool, typer.Option("--allow-noncompliant", help=tr("Export even if it is not compliant."))
    ] = False,
    force: Annotated[
        bool,
        typer.Option(
            "--force", help=tr("Export even if it is not compliant, and replace files already there.")
        ),
    ] = False,
    format: Format = "text",
    lang: Lang = None,
) -> None:
    from compliance import api
    from compliance.cli.report_view import show_verdict
    from compliance.formats.sddp import exporter

    loaded = api.load(submission)
    report = api.check(loaded, only=["cno512"])  # the other packs only advise
    caveats = [caveat for caveat in report.caveats if caveat.code != "only"]
    refused = report.verdict != "compliant" and not (allow_noncompliant or force)
    files: dict[str, bytes] = {}
    if refused:
        notes = [
            tr(
                "Nothing was written. Run compliance check to see why, or add --allow-noncompliant to export "
                "it as it is. --force does that too, and replaces files already there."
            )
        ]
    else:
        files, notes = exporter.export_sddp(loaded, vesp)
        write_files(out, files, force=force)
        notes += _leftovers(out, files)
        if report.verdict != "compliant":
            flag = "--allow-noncompliant" if allow_noncompliant else "--force"
            notes.insert(0, tr("Exported under {flag}: these figures have not passed the check.", flag=flag))
    if format == "json":
        verdict = {"verdict": report.verdict, "caveats": [caveat.model_dump() for caveat in caveats]}
        print_json({"format": 1, **verdict, "files": list(files), "notes": notes})
    else:
        screen = Screen(errors=refused)
        if files:
            say_written(out, files)
        show_verdict(screen, report.verdict, caveats)
        show_notes(screen, notes)
    if refused:
        raise typer.Exit(VERDICT_EXITS[report.verdict])


def _leftovers(out: Path, files: dict[str, bytes]) -> list[str]:
    names = sorted(path.name for path in out.iterdir() if _OURS.fullmatch(path.name))
    stale = [name for name in names if name not in files and not _same_file(out, name, files)]
    remark = tr(
        "The folder also holds {files}, which SDDP will read and this export did not write.",
        files=", ".join(stale),
    )
    return [remark] if stale else []


def _same_file(out: Path, name: str, files: dict[str, bytes]) -> bool:
    """Whether `name` is one of the files just written. On Windows a replaced file keeps its letter case."""
    return name.lower() in files and (out / name).samefile(out / name.lower())
