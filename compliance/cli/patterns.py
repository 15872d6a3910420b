"""Wildcards, `~` and variables in arguments, which Windows' shells leave to the program."""

import glob
import os
from collections.abc import Iterator, Sequence

_REPEATABLE = ("--metering", "--trust")


def expand_arguments(arguments: Sequence[str], windows: bool = os.name == "nt") -> Iterator[str]:
    """A path that exists means itself. A repeatable option is repeated for each file of its pattern."""
    remaining = iter(arguments)
    for argument in remaining:
        option, equals, attached = argument.partition("=")
        if option in _REPEATABLE and (value := attached if equals else next(remaining, None)) is not None:
            for path in _paths(value, windows, ranges=True):
                yield from (option, path)
        elif windows:
            yield from _paths(argument, windows, ranges=False)  # `--out hidro[1]` need not exist yet
        else:
            yield argument


def _paths(text: str, windows: bool, ranges: bool) -> list[str]:
    """Brackets are letters of a name. With `ranges`, they are a pattern where no name has them."""
    if windows and not os.path.lexists(text):
        text = os.path.expandvars(os.path.expanduser(text))  # noqa: PTH111
    if os.path.lexists(text):
        return [text]
    return _matches(text.replace("[", "[[]")) or (ranges and _matches(text)) or [text]


def _matches(pattern: str) -> list[str]:
    """Without the lock files that Excel keeps beside open workbooks."""
    found = glob.glob(pattern, recursive=True)  # noqa: PTH207
    return sorted(path for path in found if not os.path.basename(path).startswith("~$"))  # noqa: PTH119
