"""A row tried as a table's header, and the match that a layout makes of it: which column holds what."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple

from compliance.language import listed, tr
from compliance.problems import InputError, Problem, nearest
from compliance.tables.grid import HEAD_ROWS, Grid, Objects
from compliance.tables.headers import Claim, Header
from compliance.tables.kinds import Column, Wanted
from compliance.tables.lookalikes import not_metered
from compliance.tables.numbers import is_number
from compliance.tables.preamble import Preamble
from compliance.tables.units import words

MAX_COLUMNS = 1_000
_CELLS_SEARCHED = 5_000


class Nearness(NamedTuple):
    """How near a row came to being the header. The nearest one's fault is reported."""

    is_the_table: bool = False
    columns_known: int = 0


class NoTable(InputError):
    def __init__(self, place: str, message: str, nearness: Nearness) -> None:
        super().__init__([Problem(place, message)])
        self.nearness = nearness

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:  # it may cross from one process to another
        return InputError, (self.problems,)


@dataclass
class Match:
    """All that the later stages know of a layout. Columns are given by their position."""

    header: "HeaderRow"
    roles: dict[str, int]  # the time or its parts, the resource's code or name, and so on
    columns: dict[str, list[int]]  # each plain column's; many where hours or months run across
    across: Objects | None = None  # for each of those, its distance from the start of the row
    unit: str | None = None  # the publisher's, where the file gives none
    usual_unit: str | None = None  # the same, but only assumed
    blank_is_zero: bool = False
    notes: list[str] = field(default_factory=list)


@dataclass
class HeaderRow:
    grid: Grid
    wanted: Wanted
    row: int  # in the grid
    first_row: int  # of the data
    cells: list[Header]

    @cached_property
    def preamble(self) -> Preamble:
        return Preamble(" ".join(filter(None, self.grid.row(index))) for index in range(self.row))

    @property
    def names(self) -> list[str]:
        """Those of the sheet and the file."""
        origin = self.grid.origin
        return [origin.sheet or "", origin.file.rpartition("/")[2].rsplit(".", 1)[0]]

    @property
    def claims_hours(self) -> bool:
        """Whether the format's own columns for metering, or a declaration, say that a row is one hour."""
        return bool(self.preamble.declared["hourly_metering"]) or {"timestamp", "energy_kwh"} <= {
            cell.text for cell in self.cells
        }

    def find(self, pattern: str) -> int | None:
        """The first column whose words, with no unit, accents or capitals, are `pattern`."""
        return next((at for at, cell in enumerate(self.cells) if re.fullmatch(pattern, cell.name)), None)

    @cached_property
    def free(self) -> dict[int, Header]:
        """The columns that have no role."""
        cells, kind = enumerate(self.cells), self.wanted.kind
        return {at: cell for at, cell in cells if cell.text and (at == self._chosen or not cell.role(kind))}

    @cached_property
    def roles(self) -> dict[str, int]:
        roles: dict[str, int] = {}
        for at, cell in enumerate(self.cells):
            if at in self.free or not (role := cell.text and cell.role(self.wanted.kind)):
                continue
            if role in roles and cell.name == self.cells[roles[role]].name:
                message = tr("The column {name} appears twice. Keep one table on each sheet.", name=cell.text)
                raise self.fault(message)
            if role not in roles or (role == "time" and "hora" in cell.name):
                roles[role] = at
        for part in ("hour", "day"):  # "Periodo" alone holds the whole date
            if part in roles and not {"time", "month"} & set(roles):
                roles["time"] = roles.pop(part)
        return roles

    @cached_property
    def _chosen(self) -> int | None:
        if (column := self.wanted.column) is None:
            return None
        cells = {at: cell for at, cell in enumerate(self.cells) if cell.text}
        found = [at for at, cell in cells.items() if words(cell.text) == words(column)]
        found = found or [at for at, cell in cells.items() if cell.name == Header(column).name != ""]
        if len(found) != 1:
            message = tr("There is no single column {name}.", name=column)
            known = sum(bool(cell.role(self.wanted.kind) or cell.unit) for cell in cells.values())
            raise self.fault(f"{message} {nearest(column, (c.text for c in cells.values()))}", known)
        return found[0]

    def by_words(self) -> Match:
        """A reading to a row, with each column known by its header's words."""
        kind, free = self.wanted.kind, dict(self.free)
        if any(is_number(cell.text) for cell in free.values()) and not self.roles:
            raise self.fault("", 0)
        found = {} if self._chosen is None else {kind.main.name: [self._chosen]}
        free.pop(-1 if self._chosen is None else self._chosen, None)
        for column in kind.columns:
            if column.name not in found and (rivals := self._rivals(column, free)):
                found[column.name] = rivals
                del free[rivals[0]]
        for column in kind.required:
            if column.name not in found:
                raise self.missing(column.name, len(found))
        for name, rivals in found.items():
            if rivals[1:]:
                names = listed(self.cells[at].text for at in rivals)
                cure = tr("Set column to one of them.") if name == kind.main.name else tr("Keep only one.")
                raise self.fault(
                    f"{tr('Any of {names} could be {column}.', names=names, column=name)} {cure}"
                )
        return self.match(
            {column.name: found[column.name] for column in kind.columns if column.name in found}
        )

    def match(self, columns: dict[str, list[int]], across: Objects | None = None, **roles: int) -> Match:
        """`roles` add to those that the headers' words give."""
        time = self.wanted.kind.time
        if time and not roles and not {"time", "month"} & set(self.roles):
            raise self.missing(time, len(columns))
        return Match(self, self.roles | roles, columns, across)

    def _rivals(self, column: Column, free: dict[int, Header]) -> list[int]:
        """The columns with the best claim. With a unit or without, two that bear the name are rivals."""
        claims = {at: cell.claim(column) for at, cell in free.items()}
        best = max([Claim.FAINT if column is self.wanted.kind.main else Claim.UNIT, *claims.values()])
        equal = {best, Claim.NAME} if best == Claim.NAME_AND_UNIT else {best}
        found = [at for at, claim in claims.items() if claim in equal]
        for pattern in column.preferred:
            found = [at for at in found if re.search(pattern, free[at].name)] or found
        if not found and self.wanted.kind.is_metering:  # it loads, to say what it holds
            return [at for at, cell in free.items() if not_metered(cell.text)][:1]
        return found

    def missing(self, column: str, found: int = 0) -> NoTable:
        headers = listed((cell.text[:40] for cell in self.cells if cell.text), 8)
        message = tr(
            "No column here is {column}. The headers are: {headers}.", column=column, headers=headers
        )
        if column == self.wanted.kind.main.name:
            cure = tr("Rename the one that is, or set column to its header.")
        else:
            cure = tr("Rename the one that is, or add it.")
        return self.fault(f"{message} {cure}", len(self.roles) + found)

    def fault(self, message: str, columns_known: int | None = None) -> NoTable:
        """With no `columns_known`, this row is surely the header."""
        first = next((at for at, cell in enumerate(self.cells) if cell.text), 0)
        return NoTable(self.place(first), message, Nearness(columns_known is None, columns_known or 0))

    def place(self, column: int) -> str:
        return self.grid.origin.place(self.grid.lines[self.row], column)


def header_rows(grid: Grid, wanted: Wanted) -> Iterator[tuple[HeaderRow, bool]]:
    """Each row near the top, with any row of units below it, and whether it holds figures."""
    budget, index = _CELLS_SEARCHED, 0
    while index < min(HEAD_ROWS, len(grid.lines)) and budget > 0:
        cells = grid.row(index)[:MAX_COLUMNS]
        below = grid.row(index + 1)[:MAX_COLUMNS] if index + 1 < len(grid.lines) else []
        has_figures = any(re.match(r"[-+']?\d", cell) for cell in cells)
        filled = sum(map(bool, cells))
        budget -= filled
        if has_units := filled > 1 and _is_row_of_units(below):
            cells = list(_stacked(cells, below))
        headers = [Header(cell) for cell in cells] if filled > 1 else []
        yield HeaderRow(grid, wanted, index, index + 1 + has_units, headers), has_figures
        index += 1 + has_units


def _stacked(cells: list[str], below: list[str]) -> Iterator[str]:
    """A header merged over several columns is stored in the first: "Volumen" over "Parcial", "Acumulado"."""
    merged = ""
    for cell, under in zip_longest(cells, below, fillvalue=""):
        merged = cell or (merged if Header(under).name else "")
        yield f"{merged} {under}".strip()


def _is_row_of_units(cells: list[str]) -> bool:
    filled = [Header(cell) for cell in cells if cell]
    return any(cell.unit and not cell.name.removeprefix("en") for cell in filled) and not any(
        re.match(r"[-+]?\d", cell.text) and not cell.unit for cell in filled
    )
