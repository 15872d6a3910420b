"""Wildcards, `~` and variables in arguments, which Windows' shells leave to the program."""

import os
from collections.abc import Iterator, Sequence

from compliance.core.patterns import paths_matching

_REPEATABLE = ("--metering", "--flows", "--trust")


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
    if windows and not os.path.lexists(text):
        text = os.path.expandvars(os.path.expanduser(text))  # noqa: PTH111
    return paths_matching(text, ranges)
