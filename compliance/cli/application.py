"""The command groups, and the one boundary where errors become exit codes."""

import os
import traceback
from dataclasses import asdict
from enum import IntEnum
from typing import Annotated, Any

import typer

from compliance.cli.console import Screen, print_json
from compliance.cli.usage import Commands, Group, usage_problem
from compliance.core.output import OutputError
from compliance.language import tr, using_language
from compliance.problems import InputError
from compliance.version import VERSION


class Exit(IntEnum):
    OK = 0
    FAILED = 1
    UNUSABLE = 2
    INCOMPLETE = 3
    BUG = 70
    INTERRUPTED = 130


# Worst first: an audit exits with the first that any submission earned. "warning" counts under --strict.
VERDICT_EXITS = {
    "error": Exit.BUG,
    "invalid": Exit.UNUSABLE,
    "non_compliant": Exit.FAILED,
    "warning": Exit.FAILED,
    "incomplete": Exit.INCOMPLETE,
    "compliant": Exit.OK,
}


class _Boundary(Group):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except typer.TyperException as error:  # a mistake before the command's name
            if not (problem := usage_problem(error)):
                raise
            _show_problems(problem, as_json=False)
            raise typer.Exit(Exit.UNUSABLE) from error

    def invoke(self, ctx: Any) -> Any:
        ctx.ensure_object(dict)  # the shared options note the language and the format here
        try:
            return self._invoke(ctx)
        except InputError as error:
            with using_language(ctx.obj.get("lang")):
                _show_problems(error, as_json=ctx.obj.get("format") == "json")
                for note in getattr(error, "__notes__", ()):
                    Screen(errors=True).say(note)
            raise typer.Exit(Exit.UNUSABLE) from error
        except KeyboardInterrupt as error:
            with using_language(ctx.obj.get("lang")):
                Screen(errors=True).say(tr("Interrupted."))
            raise typer.Exit(Exit.INTERRUPTED) from error
        except Exception as error:
            if isinstance(error, BrokenPipeError) or type(error).__module__.startswith(("typer", "click")):
                raise  # exits and usage errors, which typer reports
            with using_language(ctx.obj.get("lang")):
                _show_bug(error)
            raise typer.Exit(Exit.BUG) from error

    def _invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except typer.TyperException as error:
            with using_language(ctx.obj.get("lang")):
                raise usage_problem(error) or error from None


def _show_problems(error: InputError, as_json: bool) -> None:
    if as_json:
        print_json(
            {"format": 1, "verdict": "invalid", "problems": [asdict(problem) for problem in error.problems]}
        )
        return
    screen = Screen(errors=True)
    for problem in error.problems:
        screen.say(problem.source, "bold")
        screen.say(problem.message, indent=2)
    screen.say()
    if isinstance(error, OutputError):
        screen.say(tr("The results could not be written. That says nothing about the input."), "bad")
    else:
        screen.say(tr("Unusable input. Problems to fix: {count}.", count=len(error.problems)), "bad")


def _show_bug(error: Exception) -> None:
    screen = Screen(errors=True)
    if os.environ.get("COMPLIANCE_DEBUG"):
        traceback.print_exception(error)
    screen.say(f"{type(error).__name__}: {error}")
    message = tr(
        "This is a fault in the tool or in a rule pack, and says nothing about the submission. "
        "Set COMPLIANCE_DEBUG=1 for the details, and report it."
    )
    screen.say(message, "bad")


app = Commands(
    tr(
        "Audit a hydro generator's declared parameters and firm energy (ENFICC) "
        "under Acuerdo CNO 512 de 2010 and Resolución CREG 071 de 2006."
    ),
    cls=_Boundary,
    context_settings={"help_option_names": ["--help", "-h"]},
)
study_app = Commands(tr("Work out the ENFICC of CREG 071, or study firm energy, recovery, sizing or runoff."))
import_app = Commands(tr("Turn XM's or SDDP's files into submissions."))
export_app = Commands(tr("Write a submission as the forms of CREG 071, a workbook, YAML or SDDP files."))
app.add_typer(study_app, name="study")
app.add_typer(import_app, name="import")
app.add_typer(export_app, name="export")


def _show_version(asked: bool) -> None:
    if asked:
        Screen().say(f"compliance {VERSION}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help=tr("Show the version."))
    ] = False,
) -> None:
    """Holds the options that come before a command."""
