"""What the commands for XM, PARATEC and SDDP share: their options, and how they say what they did."""

from collections import Counter
from collections.abc import Mapping, Sequence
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
    files, counts = imported.files(), count_assets(imported)
    write_files(out, files, force=force)
    if format == "json":
        print_json({"format": 1, "assets": counts, "files": list(files), "notes": imported.notes})
    else:
        show_import(out, counts, imported.notes)


def count_assets(*imports: "Imported") -> dict[str, int]:
    from compliance.model.submission import KINDS

    return +Counter({k.block: sum(len(each.document.get(k.block, ())) for each in imports) for k in KINDS})


def show_import(out: Path, counts: Mapping[str, int], notes: Sequence[str], agents: int = 0) -> None:
    from compliance.model import Submission

    screen = Screen()
    screen.say(tr("Imported to {folder}", folder=out), "bold")
    if agents:
        screen.say(tr("Agents: {count}", count=agents), indent=2)
    for block, count in counts.items():
        screen.say(f"{Submission.label(block)}: {count}", indent=2)
    show_notes(screen, notes)


def show_notes(screen: Screen, notes: Sequence[str]) -> None:
    screen.say()
    for note in notes:
        screen.say(note, label="- ")
