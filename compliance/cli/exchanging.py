"""What the commands for PARATEC and SDDP share: their options, and how they say what they did."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from compliance.cli.console import Screen, print_json
from compliance.core.output import write_files
from compliance.language import tr

if TYPE_CHECKING:
    from compliance.formats.imported import Imported

VespOption = Annotated[
    Literal["storage", "empty"],
    typer.Option(
        "--vesp", help=tr("What the vesp file holds: the highest storage allowed, or the empty space.")
    ),
]


def write_import(imported: "Imported", out: Path, force: bool, format: str) -> None:
    from compliance.model import Submission
    from compliance.model.submission import KINDS

    files = imported.files()
    write_files(out, files, force=force)
    counts = +Counter({kind.block: len(imported.document.get(kind.block, ())) for kind in KINDS})
    if format == "json":
        print_json({"format": 1, "assets": counts, "files": list(files), "notes": imported.notes})
        return
    screen = Screen()
    screen.say(tr("Imported to {folder}", folder=out), "bold")
    for block, count in counts.items():
        screen.say(f"{Submission.label(block)}: {count}", indent=2)
    show_notes(screen, imported.notes)


def show_notes(screen: Screen, notes: Sequence[str]) -> None:
    screen.say()
    for note in notes:
        screen.say(note, label="- ")
