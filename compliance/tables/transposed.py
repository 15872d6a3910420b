"""A table with its dates or levels across one row, transposed so that they run down."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from compliance.core.places import Place
from compliance.language import fold
from compliance.tables.grid import Block, Grid, Objects, Positions
from compliance.tables.log import Origin

MAX_ROWS_TRANSPOSED = 60
_A_DATE = re.compile(r"\d{1,4}[-/]\w|[a-z]{3,10}[-/ .]+\d{2,4}$", re.I)
_HEADS_DATES = re.compile(r"\d|.*(fecha|date|mes|month|time)", re.I)


@dataclass(frozen=True)
class TransposedOrigin(Origin):
    lines: tuple[int, ...] = ()  # in the file, of each column of the transposed table

    def place(self, line: int, column: int) -> Place:
        return super().place(self.lines[min(column, len(self.lines) - 1)], line)


class TransposedGrid(Grid):
    """Rows of one or two cells are titles, and stay above the table."""

    @classmethod
    def of(cls, grid: Grid) -> "TransposedGrid | None":
        """None if the grid is too long or too narrow to be such a table."""
        if len(grid.lines) > MAX_ROWS_TRANSPOSED:
            return None
        rows = [grid.row(index) for index in range(len(grid.lines))]
        filled = [sum(map(bool, cells)) for cells in rows]
        body = [index for index, count in enumerate(filled) if count > 2]
        titles = [
            " ".join(filter(None, cells)) for cells, count in zip(rows, filled, strict=True) if count < 3
        ]
        width = max(map(len, rows), default=0)
        return cls(grid, np.array(body, np.intp), width, titles) if len(body) > 1 else None

    def __init__(self, grid: Grid, body: Positions, width: int, titles: list[str]) -> None:
        self.origin = TransposedOrigin(grid.origin.file, grid.origin.sheet, tuple(grid.lines[body].tolist()))
        self.encoding, self.separator, self.epoch_1904 = grid.encoding, grid.separator, grid.epoch_1904
        texts = np.array([(grid.row(index) + [""] * width)[:width] for index in body], dtype=object).T
        columns = np.flatnonzero((texts != "").any(axis=1))
        self._texts, self._cells = texts[columns], grid.block(body, range(width), width).cells.T[columns]
        corner = self._texts[0, 0]
        if all(map(_A_DATE.match, self._texts[1:3, 0])) and not _HEADS_DATES.match(corner):
            titles, self._texts[0, 0] = [*titles, corner], "Date"  # "Río" heads the names below it
        self._titles = titles
        self.lines = np.concatenate([np.full(len(titles), columns[0]), columns])

    def row(self, index: int) -> list[str]:
        below = index - len(self._titles)
        return [self._titles[index]] if below < 0 else list(self._texts[below])

    def block(self, rows: Positions, columns: Sequence[int], width: int) -> Block:
        return Block(self._cells[rows - len(self._titles)][:, list(columns)])

    def texts(self, rows: Positions, columns: Sequence[int], width: int) -> Objects:
        return self._texts[rows - len(self._titles)][:, list(columns)]

    def keys(self, rows: Positions, columns: Sequence[int], width: int) -> Objects:
        """A year is written once, over its months."""
        texts = self.texts(rows, columns, width)
        for at, column in enumerate(columns):
            if fold(self._texts[0, column]) in ("ano", "year"):
                texts[:, at] = list(accumulate(texts[:, at], lambda last, year: year or last))
        return texts
