"""The rows near the top of a sheet that may be a header, each joined to the rows that continue it."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, zip_longest

from compliance.core.numbers import month_number
from compliance.tables.grid import HEAD_ROWS, Grid
from compliance.tables.header_row import HeaderRow
from compliance.tables.headers import Header
from compliance.tables.kinds import Wanted
from compliance.tables.numbers import is_number

MAX_COLUMNS = 1_000
_CELLS_SEARCHED = 5_000


def header_rows(grid: Grid, wanted: Wanted) -> Iterator[tuple[HeaderRow, bool]]:
    """Each row near the top, with the rows of subheadings and units below it, and whether it has figures."""
    cells_left, index = _CELLS_SEARCHED, 0

    def row(at: int) -> list[str]:
        return grid.row(at)[:MAX_COLUMNS] if 0 <= at < len(grid.lines) else []

    while index < min(HEAD_ROWS, len(grid.lines)) and cells_left > 0:
        cells, first_row = row(index), index + 1
        has_figures = any(re.match(r"[-+']?\d", cell) for cell in cells)
        filled = sum(map(bool, cells))
        cells_left -= filled
        if filled > 1 and _spans_a_grid(cells, row(first_row), wanted):  # and so is the grid's title
            pairs = zip_longest(cells, row(first_row), fillvalue="")
            cells, index, first_row = [under or cell for cell, under in pairs], first_row, first_row + 1
        elif filled > 1 and _is_row_of_subheadings(cells, row(first_row), wanted):
            cells, first_row = list(_stacked(cells, row(first_row))), first_row + 1
        if filled > 1 and _is_row_of_units(row(first_row)):
            cells, first_row = list(_stacked(cells, row(first_row))), first_row + 1
        headers = _grouped(cells, row(index - 1)) if filled > 1 else []
        yield HeaderRow(grid, wanted, index, first_row, headers), has_figures
        index = first_row


def _grouped(cells: list[str], above: list[str]) -> list[Header]:
    """Headers that repeat, each under the label of its group: "Batimetría 2004", "Batimetría 2021"."""
    repeats = max(Counter(filter(None, cells)).values())
    labels: Iterator[str] = accumulate(above + [""] * len(cells), lambda last, label: label or last)
    grouped = [Header(cell, label if cell else "") for cell, label in zip(cells, labels, strict=False)]
    are_told_apart = max(Counter(cell for cell in grouped if cell.text).values()) == 1
    return grouped if are_told_apart and sum(map(bool, above)) == repeats > 1 else list(map(Header, cells))


def _is_row_of_subheadings(cells: list[str], below: list[str], wanted: Wanted) -> bool:
    """Words or years under a merged header, and nothing under the first header."""
    pairs = list(zip_longest(cells, below, fillvalue=""))
    first = next(at for at, cell in enumerate(cells) if cell)
    if pairs[first][1] or not any(under and not cell for cell, under in pairs[first:]):
        return False
    kind = wanted.kind
    known = sum(
        bool(h.role(kind) or any(map(h.score, kind.columns))) for h in map(Header, filter(None, cells))
    )
    is_figure = (is_number(under) and not re.fullmatch(r"(19|20)\d\d", under) for under in below)
    return known > 1 and sum(map(bool, below)) > 1 and not any(is_figure)


def _spans_a_grid(cells: list[str], below: list[str], wanted: Wanted) -> bool:
    """As "Caudal (m³/s)" does, merged over the twelve months, with "Año" beside it."""
    if not wanted.kind.time or wanted.column:
        return False
    under_a_blank = (under for cell, under in zip_longest(cells, below, fillvalue="") if under and not cell)
    periods = sum(1 for under in under_a_blank if re.fullmatch(r"(19|20)\d\d", under) or month_number(under))
    return periods > 2 and _is_row_of_subheadings(cells, below, wanted)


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
