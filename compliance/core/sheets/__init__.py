"""The cells of an .xlsx or .xls workbook, at their true addresses."""

import io
import math
import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, cast
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from compliance.core.archive import damaged
from compliance.core.sheets.cells import (
    MAX_CELLS,
    BadCell,
    Cell,
    Percent,
    SheetScan,
    cell_place,
    too_many_cells,
    unusual_workbook,
)
from compliance.language import tr
from compliance.problems import InputError

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

    from compliance.core.sheets.packed import PackedCells

__all__ = ["BadCell", "Cell", "Percent", "Sheet", "cell_place", "guarded", "is_workbook", "read_sheets"]

_XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_STDERR_LOCK = threading.Lock()  # two threads at once could leave standard error silenced for good


@dataclass
class Sheet:
    """Ask for its `rows` or for its `packed` cells. Either is read on first use, and may raise InputError."""

    name: str
    hidden: bool
    _book: "_Workbook | None"
    _index: int

    @cached_property
    def rows(self) -> list[list[Cell]]:
        """Rows of one length, with A1 at [0][0]."""
        assert self._book, "the sheet was packed"
        return self._book.rows(self._index, self.name)[0]

    @cached_property
    def packed(self) -> "PackedCells":
        """The same cells for a table, which may be large. Once all its sheets are packed, a file is freed."""
        assert self._book
        cells, self._book = self._book.packed(self._index, self.name), None
        return cells


def is_workbook(content: bytes) -> bool:
    return content.startswith((_XLSX, _XLS))


def read_sheets(content: bytes, name: str) -> list[Sheet]:
    """The worksheets, in order. No formula, macro or link is ever run."""
    if not is_workbook(content):
        raise not_a_workbook(name)
    with guarded(name, is_zip=content.startswith(_XLSX)):
        return _Workbook(content, name).sheets()


def not_a_workbook(name: str) -> InputError:
    message = tr("This is not an Excel workbook, or it has a password. Save it as .xlsx, with no password.")
    return InputError.at(name, message)


class _Workbook:
    """The general reader: calamine reads the values, after a scan of ours for limits and errors."""

    def __init__(self, content: bytes, name: str) -> None:
        from compliance.core.sheets import xls, xlsx

        self.name, self.content, self.cells = name, content, 0
        self.package = xlsx.Package(content, name) if content.startswith(_XLSX) else None
        self.scanner = self.package or xls.OldWorkbook(content, name)
        if not self.scanner.sheets:
            raise not_a_workbook(name)

    @cached_property
    def book(self) -> "CalamineWorkbook":
        return _opened(self.package.zipped() if self.package else self.content)

    def sheets(self) -> list[Sheet]:
        from python_calamine import SheetTypeEnum, SheetVisibleEnum

        book = _opened(self.package.zipped({})) if self.package else self.book  # calamine copies its input
        return [
            Sheet(sheet.name, sheet.visible != SheetVisibleEnum.Visible, self, at)
            for at, sheet in enumerate(book.sheets_metadata)
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]

    def rows(self, index: int, sheet: str) -> tuple[list[list[Cell]], SheetScan]:
        with guarded(self.name, is_zip=bool(self.package)):
            scan = self.scanner.scan(index, sheet)
            self.cells += scan.height * scan.width
            if self.cells > MAX_CELLS:
                raise too_many_cells(self.name)
            return _rows(self.book, index, scan), scan

    def packed(self, index: int, sheet: str) -> "PackedCells":
        from compliance.core.sheets.bulk import is_large
        from compliance.core.sheets.packed import PackedCells

        cells = self.in_bulk(index, sheet) if self.package and is_large(self.package, index) else None
        if cells is None:
            rows, scan = self.rows(index, sheet)
            cells = replace(PackedCells.of(rows), merged=tuple(scan.merged))
        return replace(cells, epoch_1904=self.scanner.epoch_1904)

    def in_bulk(self, index: int, sheet: str) -> "PackedCells | None":
        """None where the sheet is unusual or faulty. The general reader then has the last word."""
        from compliance.core.sheets.bulk import read_in_bulk
        from compliance.core.sheets.tokens import Unusual

        if not (package := self.package):
            return None

        def read(xml: bytes) -> list[list[Cell]]:
            with guarded(self.name):
                scan = package.walk(xml, sheet)
                return _rows(_opened(package.zipped({package.sheets[index][1]: xml})), index, scan)

        try:
            cells = read_in_bulk(package, index, read, MAX_CELLS - self.cells)
        except (Unusual, InputError):
            return None
        self.cells += math.prod(cells.extent)
        return cells


def _opened(content: bytes) -> "CalamineWorkbook":
    from python_calamine import CalamineWorkbook

    with _stderr_silenced():
        return CalamineWorkbook.from_filelike(io.BytesIO(content))


def _rows(book: "CalamineWorkbook", index: int, scan: SheetScan) -> list[list[Cell]]:
    loaded = book.get_sheet_by_index(index)
    with _stderr_silenced():
        rows = cast(list[list[Cell]], loaded.to_python(skip_empty_area=False))
    if scan.bad:  # calamine leaves out a formula with no value
        rows += [[] for _ in range(scan.height - len(rows))]
        width = max(scan.width, len(rows[0]))
        for cells in rows:
            cells += [""] * (width - len(cells))
    for (row, column), bad in scan.bad.items():
        rows[row][column] = bad
    for row, column in scan.percent:
        if row < len(rows) and column < len(rows[row]) and type(rows[row][column]) in (int, float):
            rows[row][column] = Percent(rows[row][column])  # type: ignore[arg-type]
    return rows


@contextmanager
def _stderr_silenced() -> Iterator[None]:
    """Silences standard error, where calamine writes a trace on a damaged .xls or an absurd date."""
    with _STDERR_LOCK, ExitStack() as stack:
        with suppress(OSError):  # a program with no console has no standard error
            kept = os.dup(2)
            stack.callback(os.close, kept)
            stack.callback(os.dup2, kept, 2)
            os.dup2(stack.enter_context(Path(os.devnull).open("wb")).fileno(), 2)
        yield


@contextmanager
def guarded(name: str, is_zip: bool = True) -> Iterator[None]:
    """Turns whatever a parser raises on this file into a message.

    A zip has checksums, and `Archive` tells of its damage. Past them, only broken XML is surely damage.
    """
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        is_damaged = not is_zip or isinstance(error, ExpatError | ParseError)
        raise (damaged(name) if is_damaged else unusual_workbook(name)) from error
