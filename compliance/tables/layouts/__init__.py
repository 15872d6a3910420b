"""Table layouts. Each file here defines one, and is found by being here: see docs/dev/adding-a-layout.md."""

import pkgutil
from enum import IntEnum
from functools import cache
from importlib import import_module

from compliance.language import label_of, listed, tr
from compliance.tables.clock import Clock
from compliance.tables.grid import Grid
from compliance.tables.header_candidates import header_rows
from compliance.tables.header_row import HeaderRow, Match, Nearness, NoTable
from compliance.tables.kinds import KINDS, Wanted

__all__ = ["HeaderRow", "Layout", "Match", "Turn", "find_table", "layouts", "title_of"]


class Turn(IntEnum):
    """The first layout to match a row has it, so the most particular go first."""

    PUBLISHER = 0
    SHAPE = 1
    LAST = 2


class Layout:
    name: str  # in reports' JSON, so it never changes
    title: str  # inside `later`
    kinds: tuple[str, ...] = tuple(KINDS)
    turn = Turn.PUBLISHER
    clock = Clock  # reads each row's time
    notes_unused_columns = False

    def match(self, header: HeaderRow) -> Match | list[Match] | None:
        """None if the row is not this layout's header. Raises `header.fault` if it is, and is faulty."""
        raise NotImplementedError


@cache
def layouts() -> tuple[Layout, ...]:
    modules = [import_module(f"{__name__}.{file.name}") for file in pkgutil.iter_modules(__path__)]
    found = (
        member()
        for module in modules
        for member in vars(module).values()
        if isinstance(member, type) and issubclass(member, Layout) and member.__module__ == module.__name__
    )
    return tuple(sorted(found, key=lambda layout: layout.turn))


def title_of(name: str) -> str:
    return next((tr(layout.title) for layout in layouts() if layout.name == name), name)


def find_table(grid: Grid, wanted: Wanted) -> tuple[Layout, list[Match]]:
    names = filter(None, (wanted.kind.time, *(column.name for column in wanted.kind.required)))
    message = tr(
        "No header row was found. Put {names} above the values, each in its own column.",
        names=listed(label_of(name) or name for name in names),
    )
    nearest, found = NoTable(str(grid.origin), message, Nearness()), None
    for header, has_figures in header_rows(grid, wanted):
        if found and has_figures:
            break
        try:  # a title may look like a header: the last one above the figures counts
            tried = ((each, each.match(header)) for each in layouts() if wanted.name in each.kinds)
            found = next((layout, match) for layout, match in tried if match)
        except NoTable as failure:
            nearest = max(nearest, failure, key=lambda fault: fault.nearness)
    if found is None:
        raise nearest
    layout, match = found
    return layout, match if isinstance(match, list) else [match]
