"""The cells of an .xlsx or .xls workbook, at their true addresses."""

import io
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import cast

from compliance.core.archive import damaged
from compliance.core.sheets.cells import MAX_CELLS, BadCell, Cell, Percent, cell_place, too_many_cells
from compliance.language import tr
from compliance.problems import InputError

__all__ = ["BadCell", "Cell", "Percent", "Sheet", "cell_place", "is_workbook", "read_sheets"]

_XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass
class Sheet:
    name: str
    hidden: bool
    _load: Callable[[], list[list[Cell]]]

    @cached_property
    def rows(self) -> list[list[Cell]]:
        """Rows of one length, with A1 at [0][0]. Read on first use, which may raise InputError."""
        return self._load()


def is_workbook(content: bytes) -> bool:
    return content.startswith((_XLSX, _XLS))


def read_sheets(content: bytes, name: str) -> list[Sheet]:
    """The worksheets, in order. No formula, macro or link is ever run."""
    if not is_workbook(content):
        raise not_a_workbook(name)
    with _guarded(name):
        return _Workbook(content, name).sheets


def not_a_workbook(name: str) -> InputError:
    message = tr("This is not an Excel workbook, or it has a password. Save it as .xlsx, with no password.")
    return InputError.at(name, message)


class _Workbook:
    def __init__(self, content: bytes, name: str) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        from compliance.core.sheets import xls, xlsx

        self.name, self.cells = name, 0
        survey = (xlsx.surveyor if content.startswith(_XLSX) else xls.surveyor)(content, name)
        if survey is None:
            raise not_a_workbook(name)
        self.survey = survey
        with _hushed():
            self.book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.sheets = [
            Sheet(sheet.name, sheet.visible != SheetVisibleEnum.Visible, partial(self.rows, at, sheet.name))
            for at, sheet in enumerate(self.book.sheets_metadata)
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]

    def rows(self, index: int, sheet: str) -> list[list[Cell]]:
        with _guarded(self.name):
            survey = self.survey(index, sheet)
            self.cells += survey.height * survey.width
            if self.cells > MAX_CELLS:
                raise too_many_cells(self.name)
            loaded = self.book.get_sheet_by_index(index)
            with _hushed():
                rows = cast(list[list[Cell]], loaded.to_python(skip_empty_area=False))
        if survey.bad:  # calamine leaves out a formula with no value
            rows += [[] for _ in range(survey.height - len(rows))]
            width = max(survey.width, len(rows[0]))
            for cells in rows:
                cells += [""] * (width - len(cells))
        for (row, column), bad in survey.bad.items():
            rows[row][column] = bad
        for row, column in survey.percent:
            if row < len(rows) and column < len(rows[row]) and type(rows[row][column]) in (int, float):
                rows[row][column] = Percent(rows[row][column])  # type: ignore[arg-type]
        return rows


@contextmanager
def _hushed() -> Iterator[None]:
    """On a damaged .xls or an absurd date, calamine may write its own trace straight to standard error."""
    with ExitStack() as stack:
        with suppress(OSError):  # a program with no console has nothing to hush
            kept = os.dup(2)
            stack.callback(os.close, kept)
            stack.callback(os.dup2, kept, 2)
            os.dup2(stack.enter_context(Path(os.devnull).open("wb")).fileno(), 2)
        yield


@contextmanager
def _guarded(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise damaged(name) from error
