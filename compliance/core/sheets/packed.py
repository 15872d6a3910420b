"""A sheet's cells packed into two arrays, at nine bytes a cell."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from compliance.core.sheets.cells import Cell, MergedRows

# What a cell's word holds: a position in `others`, a float's bits, or the digits of a number as it was
# written. DECIMAL + n is for n decimals, and its digits have a 0 in place of the point.
OTHER, FLOAT, WHOLE, DECIMAL = range(4)
_POWERS = 10 ** np.arange(20, dtype=np.uint64)


@dataclass(frozen=True)
class PackedCells:
    """Blank rows are left out, and so are blank columns on the right. A blank cell is all zeros."""

    lines: NDArray[np.intp]  # each row's place in the sheet, from 0
    kinds: NDArray[np.uint8]
    words: NDArray[np.uint64]
    others: list[Cell]  # whatever is not a number. The first is ""
    merged: tuple[MergedRows, ...] = ()
    epoch_1904: bool = False  # whether a date that is left as a number counts its days from 1904

    @classmethod
    def of(cls, rows: list[list[Cell]]) -> "PackedCells":
        lines = np.flatnonzero([row.count("") < len(row) for row in rows])
        shape = len(lines), len(rows[0]) if rows else 0
        kinds, words, others = pack(np.array([rows[line] for line in lines], dtype=object).reshape(-1))
        return cls(lines, kinds.reshape(shape), words.reshape(shape), others).trimmed()

    def trimmed(self) -> "PackedCells":
        filled = (self.kinds != OTHER) | (self.words != 0)
        width = np.flatnonzero(filled.any(axis=0)).max(initial=-1) + 1
        rows = filled.any(axis=1)
        if rows.all() and width == filled.shape[1]:
            return self
        return replace(
            self, lines=self.lines[rows], kinds=self.kinds[rows, :width], words=self.words[rows, :width]
        )

    def rows_shown(self, column: int) -> NDArray[np.intp]:
        """For each row, the one whose cell it shows in this column: itself, or the top of a merged cell."""
        shown = np.arange(len(self.lines))
        for merged in self.merged:
            if merged.column == column:
                top, end = self.lines.searchsorted([merged.top, merged.bottom + 1])
                if top < end and self.lines[top] == merged.top:
                    shown[top:end] = top
        is_blank = (self.kinds[:, column] == OTHER) & (self.words[:, column] == 0)
        return np.where(is_blank, shown, np.arange(len(shown)))  # a merge may only hide a row's own value

    @property
    def extent(self) -> tuple[int, int]:
        """Rows and columns, from A1 to the last value."""
        return int(self.lines.max(initial=-1)) + 1, self.kinds.shape[1]


def pack(cells: NDArray[Any]) -> tuple[NDArray[np.uint8], NDArray[np.uint64], list[Cell]]:
    """The kinds, the words and the others of a flat array of cells."""
    codes, types = pd.factorize(np.fromiter(map(type, cells), dtype=object, count=len(cells)))
    numeric = np.array([issubclass(kind, float | int) and kind is not bool for kind in types], bool)[codes]
    words = np.zeros(len(cells), np.uint64)
    words[numeric] = cells[numeric].astype(float).view(np.uint64)
    others: dict[Cell, int] = {"": 0}
    words[~numeric] = [others.setdefault(cell, len(others)) for cell in cells[~numeric]]
    return np.where(numeric, FLOAT, OTHER).astype(np.uint8), words, list(others)


def numbers(kinds: NDArray[np.uint8], words: NDArray[np.uint64]) -> NDArray[np.float64]:
    """The numbers in flat arrays with no OTHER. Each is the very float that `float(text)` gives."""
    scale = _POWERS[np.maximum(kinds, DECIMAL) - DECIMAL]
    digits = np.where(kinds >= DECIMAL, words // scale // 10 * scale + words % scale, words)
    values = np.where(kinds == FLOAT, words.view(float), digits / scale)
    long = (kinds != FLOAT) & (digits > 2**53)  # as floats they would be rounded twice
    values[long] = digits[long].astype(object) / scale[long].astype(object)
    return values
