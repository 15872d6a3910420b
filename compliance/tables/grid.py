"""A text file or a sheet as rows of cells. Blank rows are left out, and cells are made only on demand."""

import csv
import datetime as dt
import io
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, repeat
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from compliance.core.sheets import Cell, Sheet
from compliance.core.sheets.packed import OTHER, PackedCells, numbers
from compliance.language import tr
from compliance.problems import InputError
from compliance.tables.log import Origin

MAX_ROWS = 3_000_000
MAX_LINE_LENGTH = 50_000
HEAD_ROWS = 100  # the header is among these
SEPARATORS = "\t;,|"
_CELLS_AT_ONCE = 200_000

Objects = NDArray[Any]
Positions = NDArray[np.intp]


@dataclass
class Block:
    cells: Objects  # text, or floats from a sheet
    long: list[int] = field(default_factory=list)  # positions of rows with something past the header's end
    short: list[int] = field(default_factory=list)


class Grid(ABC):
    origin: Origin
    lines: Positions  # each row's line in the file, or row in the sheet, from 0
    encoding: str | None = None
    separator: str | None = None
    epoch_1904 = False

    @abstractmethod
    def row(self, index: int) -> list[str]:
        """One row, as trimmed text."""

    @abstractmethod
    def block(self, rows: Positions, columns: Sequence[int], width: int) -> Block:
        """Some columns of some rows, under a header of `width` cells."""

    @abstractmethod
    def texts(self, rows: Positions, columns: Sequence[int], width: int) -> Objects:
        """The same, with numbers as text."""

    def keys(self, rows: Positions, columns: Sequence[int], width: int) -> Objects:
        """Texts that say when, or whose, a row is. Unlike a value, a merged one holds for all its rows."""
        return self.texts(rows, columns, width)


def split_lines(text: str, name: str) -> list[str]:
    text = text.rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MAX_ROWS:
        raise InputError.at(name, tr("It has over {limit} million rows. Split it.", limit=MAX_ROWS // 10**6))
    lines = text.split("\n")
    if len(longest := max(lines, key=len)) > MAX_LINE_LENGTH:
        message = tr("The line has over {limit} characters. Is this a table?", limit=MAX_LINE_LENGTH)
        raise InputError.at(f"{name}:{lines.index(longest) + 1}", message)
    return lines


class TextGrid(Grid):
    separator: str
    _kept: tuple[Positions, Block] | None = None

    def __init__(
        self, name: str, lines: list[str], separator: str, encoding: str, whole: bool = True
    ) -> None:
        """Unless `whole`, only enough is read to look for the header."""
        self.origin, self.separator, self.encoding = Origin(name), separator, encoding
        records = lines if whole else lines[: 20 * HEAD_ROWS]
        self.is_whole = len(records) == len(lines)
        if any(map(str.__contains__, records, repeat('"'))):
            records, self.is_whole = self._join_quoted(records, whole), whole
        filled = list(map(bool, map(str.strip, records, repeat(f'{separator} \t\xa0"'))))
        self.records = list(compress(records, filled))
        self.lines = np.flatnonzero(np.frombuffer(bytes(filled), bool))

    def _join_quoted(self, lines: list[str], strict: bool) -> list[str]:
        """Put a cell with line breaks on one line. The lines that it took become blank."""
        records = list(lines)
        for start in [at for at, line in enumerate(lines) if line.count('"') % 2]:
            if not records[start]:
                continue
            following = [*lines[start : start + 50], "", ""]
            reader = self._reader(following)
            try:
                cells = next(reader)
            except csv.Error:
                cells = []
            taken = following[: reader.line_num]
            record = " ".join(taken)
            swallows_a_row = any(
                line.count(self.separator) >= max(len(cells) - 1, 1) and line[:1].isdigit()
                for line in taken[1:]
            )
            if (
                cells
                and len(taken) < len(following)
                and not swallows_a_row
                and len(record) <= MAX_LINE_LENGTH
            ):
                records[start : start + len(taken)] = [record] + [""] * (len(taken) - 1)
            elif strict:
                message = tr("A quotation mark opens here and does not close. Remove it.")
                raise InputError.at(self.origin.place(start, 0), message)
        return records

    def _reader(self, lines: Sequence[str]) -> Any:
        return csv.reader(lines, delimiter=self.separator, skipinitialspace=True)

    def _cells(self, record: str) -> list[str]:
        return next(self._reader([record])) if '"' in record else record.split(self.separator)

    def row(self, index: int) -> list[str]:
        return [cell.strip() for cell in self._cells(self.records[index])]

    def block(self, rows: Positions, columns: Sequence[int], width: int) -> Block:
        kept, self._kept = self._kept, None
        if kept and width == 2 and np.array_equal(kept[0], rows):
            return replace(kept[1], cells=kept[1].cells[:, columns])
        block = Block(np.empty((len(rows), len(columns)), dtype=object))
        for start, records in self._batches(rows, _CELLS_AT_ONCE // width):
            target = block.cells[start : start + len(records)]
            joined = self.separator.join(records)
            if '"' not in joined and set(map(str.count, records, repeat(self.separator))) == {width - 1}:
                cells = joined.split(self.separator)
            else:
                cells = []
                for at, record in enumerate(records, start):
                    row = self._cells(record)
                    if len(row) < width:
                        block.short.append(at)
                    elif "".join(row[width:]).strip():
                        block.long.append(at)
                    cells += row[:width] + [""] * (width - len(row))
            for at, column in enumerate(columns):
                target[:, at] = cells[column::width]
        return block

    def _batches(self, rows: Positions, size: int) -> Iterator[tuple[int, list[str]]]:
        for start in range(0, len(rows), size):
            batch = rows[start : start + size]
            if batch[-1] - batch[0] == len(batch) - 1:
                yield start, self.records[batch[0] : batch[-1] + 1]
            else:
                yield start, list(map(self.records.__getitem__, batch.tolist()))

    def texts(self, rows: Positions, columns: Sequence[int], width: int) -> Objects:
        """pandas' parser skips the other columns, and makes each repeated text once."""
        if width == 2 and columns:  # nothing to skip: the other column will be wanted next
            self._kept = rows, self.block(rows, range(width), width)
            return self._kept[1].cells[:, columns]
        cells = np.empty((len(rows), len(columns)), dtype=object)
        header = self.separator.join(map(str, range(width)))
        for start, records in self._batches(rows, 10 * _CELLS_AT_ONCE // width) if columns else ():
            at = slice(start, start + len(records))
            text = "\n".join([header, *records, ""])
            if '"' in text:
                cells[at] = self.block(rows[at], columns, width).cells
                continue
            frame = pd.read_csv(
                io.BytesIO(text.encode()),
                sep=self.separator,
                usecols=sorted(set(columns)),
                index_col=False,
                dtype=object,
                na_filter=False,
                skip_blank_lines=False,
                low_memory=False,
            )
            cells[at] = frame[list(map(str, columns))].to_numpy()
        return cells


class SheetGrid(Grid):
    """A sheet's packed cells. A number is decoded only when its row is asked for."""

    @classmethod
    def of(cls, file: str, sheet: Sheet) -> "SheetGrid":
        return cls(Origin(file, sheet.name), sheet.packed)

    def __init__(self, origin: Origin, cells: PackedCells) -> None:
        self.origin, self.lines = origin, cells.lines
        self.height, self.width = cells.extent
        self.epoch_1904, self._packed = cells.epoch_1904, cells
        self._kinds, self._words = cells.kinds, cells.words
        self._others = np.array([*map(_text, cells.others)], dtype=object)

    def row(self, index: int) -> list[str]:
        cells = self._cells(self._kinds[index], self._words[index])[0].tolist()
        return [cell.strip() if isinstance(cell, str) else f"{cell:.15g}" for cell in cells]

    def block(self, rows: Positions, columns: Sequence[int], width: int) -> Block:
        at = np.ix_(rows, np.array(columns, dtype=np.intp))
        return Block(self._cells(self._kinds[at], self._words[at])[0])

    def texts(self, rows: Positions, columns: Sequence[int], width: int) -> Objects:
        at = np.ix_(rows, np.array(columns, dtype=np.intp))
        cells, numeric = self._cells(self._kinds[at], self._words[at])
        codes, bits = pd.factorize(cells[numeric].astype(float).view(np.uint64))
        cells[numeric] = np.array([f"{number:.15g}" for number in bits.view(float).tolist()], object)[codes]
        return cells

    def keys(self, rows: Positions, columns: Sequence[int], width: int) -> Objects:
        cells = self.texts(rows, columns, width)
        merged_columns = {merged.column for merged in self._packed.merged}
        for at, column in enumerate(columns):
            if column in merged_columns:
                shown = self._packed.rows_shown(column)[rows]
                is_under_the_header = shown >= rows.min(initial=len(self.lines))
                cells[:, at] = self.texts(np.where(is_under_the_header, shown, rows), [column], width)[:, 0]
        return cells

    def _cells(self, kinds: Objects, words: Objects) -> tuple[Objects, Objects]:
        """Texts and floats, and which are the floats."""
        numeric = kinds != OTHER
        cells = self._others[np.where(numeric, 0, words).astype(np.intp)]
        cells[numeric] = numbers(kinds[numeric], words[numeric])
        return cells, numeric


def _text(cell: Cell) -> str:
    if isinstance(cell, dt.timedelta):  # how a sheet holds 24:00
        return "{}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return str(cell).replace("\0", "\ufffd")
