"""Help and mistakes on the command line, in the user's language. Typer's own are in English only."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import typer
from typer.core import TyperCommand, TyperGroup

from compliance.cli.console import WIDTH, Screen
from compliance.language import tr
from compliance.problems import InputError, nearest

F = TypeVar("F", bound=Callable[..., Any])
_ORDER = "app check compute init simulate study audit diff import export keygen verify rules schema"


class Command(TyperCommand):
    allow_extra_args = True  # so that `invoke` refuses them, once the language is known

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except BaseException:
            ctx.close()  # typer does not, and the language of --lang would outlast the command
            raise

    def invoke(self, ctx: Any) -> Any:
        if ctx.args:
            message = tr("It is an extra argument. Put quotes around a path or a name that has spaces.")
            raise InputError.at(ctx.args[0], message)
        return super().invoke(ctx)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write_help(self, ctx, formatter, [])


class Group(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        names = sorted(self.commands, key=_ORDER.find)
        _write_help(self, ctx, formatter, [(name, _translated(self.commands[name].help)) for name in names])

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        if args[0] not in self.commands and not args[0].startswith("-"):
            raise InputError.at(
                args[0], f"{tr('There is no such command.')} {nearest(args[0], self.commands)}"
            )
        return super().resolve_command(ctx, args)


class Commands(typer.Typer):
    def __init__(self, help: str, cls: type[Group] = Group, **settings: Any) -> None:
        # Plain help starts several times sooner than rich's.
        super().__init__(
            help=help, cls=cls, no_args_is_help=True, add_completion=False, rich_markup_mode=None, **settings
        )

    def command(self, name: str | None = None, **settings: Any) -> Callable[[F], F]:
        return super().command(name, cls=Command, **settings)


def usage_problem(error: Any) -> InputError | None:
    """Typer's complaint as one of ours, where we have the words for it."""
    kind, parameter = type(error).__name__, getattr(error, "param", None)
    if kind == "NoSuchOption" and error.option_name == "--lang":  # every command has it, and no group
        return InputError.at("--lang", tr("Put it after the command's name."))
    if kind == "NoSuchOption":
        flags = [flag for option in error.ctx.command.params for flag in option.opts if flag.startswith("--")]
        message = f"{tr('There is no such option.')} {nearest(error.option_name, flags)}"
        return InputError.at(error.option_name, message)
    if kind == "BadOptionUsage":
        return InputError.at(error.option_name, tr("It has too few values, or too many. See --help."))
    if parameter is None:
        return None
    missing = kind == "MissingParameter"
    words = [tr("It is required. Add it.") if missing else tr("This value cannot be used here.")]
    if choices := _choices(parameter):
        words.append(tr("Choose from: {names}.", names=", ".join(choices)))
    else:
        words += [_translated(parameter.help)] if missing else _cure(parameter)
    return InputError.at(_name(parameter), " ".join(words))


def _cure(parameter: Any) -> Iterator[str]:
    """The cure for a value that typer refused. Besides choices, it checks only whole numbers and paths."""
    if parameter.type_descriptor.annotation is not int:
        yield tr("Check that you may read it.")
        return
    yield tr("Give a whole number.")
    if parameter.min is not None:
        yield tr("The least is {least}.", least=parameter.min)
    if parameter.max is not None:
        yield tr("The most is {most}.", most=parameter.max)


def _write_help(command: Any, ctx: Any, formatter: Any, commands: list[tuple[str, str]]) -> None:
    shown = [parameter for parameter in command.params if not parameter.hidden]
    arguments = [parameter for parameter in shown if parameter.param_type_name == "argument"]
    options = [parameter for parameter in shown if parameter not in arguments]
    words = [tr("COMMAND")] if commands else [*map(_name, arguments), tr("[OPTIONS]")]
    formatter.width = WIDTH
    formatter.write_usage(ctx.command_path, " ".join(words), prefix=tr("Usage: "))
    formatter.write_paragraph()
    formatter.write_text(_translated(command.help))
    for title, rows in (
        (tr("Commands"), commands),
        (tr("Arguments"), [(_name(argument), _translated(argument.help)) for argument in arguments]),
        (tr("Options"), [*map(_option_row, options), ("--help, -h", tr("Show this help."))]),
    ):
        if rows:
            with formatter.section(title):
                formatter.write_dl(rows, col_max=24)


def _option_row(option: Any) -> tuple[str, str]:
    value = "" if option.is_flag else option.metavar or "|".join(_choices(option))
    remark = tr("Required.") if option.required else ""
    if not option.is_flag and option.default is not None and not option.required:
        remark = tr("Default: {value}.", value=option.default)
    flags = f"{', '.join(option.opts)} {value}".strip()
    return flags, f"{_translated(option.help)} {_translated(remark)}".strip()


def _translated(text: str | None) -> str:
    """Translates a help text now. It was first worded at start-up, before --lang had been read."""
    return Screen().safe(tr(text or ""))


def _name(parameter: Any) -> str:
    return str(parameter.metavar if parameter.param_type_name == "argument" else parameter.opts[0])


def _choices(parameter: Any) -> list[str]:
    described = getattr(parameter, "type_descriptor", None)
    return [str(choice) for choice in getattr(described, "choices", None) or ()]
