"""Arguments and options that several commands share, so that they read and act alike."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from compliance.language import tr, using_language


def _use_language(ctx: typer.Context, lang: str | None) -> str | None:
    ctx.ensure_object(dict)["lang"] = lang
    ctx.with_resource(using_language(lang))
    return lang


def _note_format(ctx: typer.Context, format: str) -> str:
    ctx.ensure_object(dict)["format"] = format
    return format


SubmissionPath = Annotated[
    Path,
    typer.Argument(
        metavar="SUBMISSION", help=tr("A folder with submission.yaml, that file, a workbook or a zip.")
    ),
]
# Declaring these two is enough: the language is then active, and errors come in the chosen format.
Lang = Annotated[
    Literal["en", "es"] | None,
    typer.Option(
        "--lang",
        callback=_use_language,
        is_eager=True,
        help=tr("Language. Default: COMPLIANCE_LANG, then the system's."),
    ),
]
Format = Annotated[
    Literal["text", "json"],
    typer.Option("--format", callback=_note_format, is_eager=True, help=tr("Form of the output.")),
]
_OUT = typer.Option("--out", metavar="DIR", help=tr("Write the results to this folder."))
Out = Annotated[Path | None, _OUT]
Folder = Annotated[Path, _OUT]  # where it is required
Force = Annotated[bool, typer.Option("--force", help=tr("Replace files that are already there."))]
Verbose = Annotated[bool, typer.Option("--verbose", "-v", help=tr("Show every result with its working."))]
Only = Annotated[
    list[str] | None,
    typer.Option(
        "--only",
        metavar="PREFIX",
        help=tr("Run only the rules under this id, such as cno512.a1. Repeatable."),
    ),
]
Strict = Annotated[bool, typer.Option("--strict", help=tr("Exit with 1 on a warning too."))]
Rules = Annotated[
    Path | None,
    typer.Option("--rules", metavar="DIR", help=tr("Add your own rule packs. Their code is run.")),
]
Tolerances = Annotated[
    Path | None,
    typer.Option("--tolerances", metavar="FILE", help=tr("A TOML file that changes the tolerances.")),
]
Metering = Annotated[
    list[Path] | None,
    typer.Option(
        "--metering",
        metavar="PATH",
        help=tr("Your own metering, in place of the agent's: a file, a folder or a pattern. Repeatable."),
    ),
]
Flows = Annotated[
    list[Path] | None,
    typer.Option(
        "--flows",
        metavar="PATH",
        help=tr("Your own record of flows, to check the agent's: a file, a folder or a pattern. Repeatable."),
    ),
]
Bind = Annotated[
    list[str] | None,
    typer.Option(
        "--bind", metavar="PACK", help=tr("Make an advisory pack count towards the verdict. Repeatable.")
    ),
]
Rulings = Annotated[
    list[Path] | None,
    typer.Option(
        "--rulings",
        metavar="FILE",
        help=tr("Your rulings on the claims: rulings.xlsx, filled in. Repeatable."),
    ),
]
Sign = Annotated[
    Path | None,
    typer.Option(
        "--sign",
        metavar="KEY.p12",
        help=tr("Sign the report. The password comes from COMPLIANCE_KEY_PASSWORD or a prompt."),
    ),
]
