"""What a cell can hold, and how to name its place."""

import datetime as dt
from dataclasses import dataclass, field
from typing import NamedTuple

from compliance.core.places import Place
from compliance.language import tr
from compliance.problems import InputError

MAX_CELLS = 10_000_000


@dataclass(frozen=True)
class BadCell:
    """A cell that failed, as with #DIV/0!, or was never calculated. It must not pass for a blank."""

    error: str = ""

    def __str__(self) -> str:
        return self.error or "=?"

    @property
    def message(self) -> str:
        if self.error:
            return tr("The cell holds the error {error}. Correct it, or type the value.", error=self.error)
        return tr("The formula has no saved value. Open the workbook, recalculate it and save it.")


class Percent(float):
    """A number shown as a percentage. It is the stored fraction: 80 % is 0.8."""


Cell = str | float | bool | dt.date | dt.time | dt.timedelta | BadCell  # a blank is ""


class MergedRows(NamedTuple):
    """Cells of one column that are shown as one. The top one holds the value. All count from 0."""

    column: int
    top: int
    bottom: int


@dataclass
class SheetScan:
    """What calamine does not report, and so is scanned for first: size, errors, percentages and merges."""

    file: str
    sheet: str
    height: int = 0
    width: int = 0
    bad: dict[tuple[int, int], BadCell] = field(default_factory=dict)
    percent: list[tuple[int, int]] = field(default_factory=list)
    merged: list[MergedRows] = field(default_factory=list)

    def reach(self, row: int, column: int) -> None:
        """Note a filled cell. The whole rectangle from A1 takes memory, however empty it is."""
        if row >= self.height or column >= self.width:
            self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
            if self.height * self.width > MAX_CELLS:
                raise too_many_cells(cell_place(self.file, self.sheet, row, column))


def too_many_cells(place: str, limit: int = MAX_CELLS) -> InputError:
    message = tr(
        "It spans over {limit} million cells. Split it, or delete stray cells far from the data.",
        limit=limit // 10**6,
    )
    return InputError.at(place, message)


def unusual_workbook(name: str) -> InputError:
    """The file is whole, and other programs may well open it."""
    message = tr(
        "The workbook is written in a way that cannot be read here. "
        "Open it in Excel or LibreOffice, and save it again as .xlsx."
    )
    return InputError.at(name, message)


def cell_place(file: str, sheet: str, row: int, column: int) -> Place:
    """Counting from 0, as `Sheet.rows` does: row 6 and column 1 give "file:Sheet!B7"."""
    letters = ""
    while column >= 0:
        letters = chr(ord("A") + column % 26) + letters
        column = column // 26 - 1
    return Place.of(file, cell=f"{sheet}!{letters}{row + 1}")
