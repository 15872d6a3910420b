"""`compliance export creg`."""

from collections import defaultdict
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from compliance.cli.application import export_app
from compliance.cli.console import Screen, print_json, say_written
from compliance.cli.exchanging import show_notes
from compliance.cli.options import Force, Format, Lang, SubmissionPath
from compliance.core.output import write_files
from compliance.language import listed, tr
from compliance.problems import InputError

if TYPE_CHECKING:
    from compliance.formats.creg.workbook import Unfilled


@export_app.command(
    "creg", help=tr("Fill in the forms of Anexos 4 and 5 of Resolución CREG 071, as a workbook.")
)
def export_creg(
    submission: SubmissionPath,
    out: Annotated[Path, typer.Option("--out", metavar="FILE.xlsx", help=tr("The workbook to write."))],
    force: Force = False,
    format: Format = "text",
    lang: Lang = None,
) -> None:
    from compliance.api import load
    from compliance.formats.creg.discrepancies import discrepancies
    from compliance.formats.creg.workbook import fill_forms

    if out.suffix.lower() != ".xlsx":
        raise InputError.at(out, tr("Give the name of a workbook that ends in .xlsx."))
    if out.exists() and submission.exists() and out.samefile(submission):
        raise InputError.at(out, tr("This is the submission itself. Give the forms another name."))
    loaded = load(submission)
    forms, failures = fill_forms(loaded), discrepancies(loaded)
    write_files(out.parent, {out.name: forms.workbook}, force=force)
    say_written(out)
    notes = [
        *forms.notes,
        tr("The figures are as declared. Before you file them, run compliance check --bind creg071."),
    ]
    if format == "json":
        unfilled = list(map(asdict, forms.unfilled))
        found = [r.model_dump(include={"rule", "subject", "message", "remedy"}) for r in failures]
        print_json({"format": 1, "unfilled": unfilled, "discrepancies": found, "notes": notes})
    else:
        _show_unfilled(screen := Screen(), forms.unfilled)
        show_notes(screen, notes)
        if failures:
            screen.say()
            screen.say(
                tr("Do not file these yet. As we read it, CREG's audit would find discrepancies:"), "bad"
            )
        for result in failures:
            screen.say(
                f"{result.subject}, {result.parameter or result.rule}: {result.message} {result.remedy}",
                label="- ",
            )


def _show_unfilled(screen: Screen, unfilled: "list[Unfilled]") -> None:
    screen.say(tr("Cells left blank, and marked in yellow: {count}.", count=len(unfilled)), "bold")
    alike: dict[tuple[str, str], list[Unfilled]] = defaultdict(list)
    for gap in unfilled:
        alike[gap.sheet, gap.remedy].append(gap)
    for (sheet, remedy), gaps in alike.items():
        cells, subjects = listed(g.cell for g in gaps), listed(dict.fromkeys(g.subject for g in gaps))
        screen.say(f"{cells} ({subjects}). {remedy}", indent=2, label=f"{sheet}: ".ljust(12))
