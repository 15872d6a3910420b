"""Workbooks of plain lists, for auditors: a header row, a filter, and text that stays text."""

import io
import textwrap
import zipfile
from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import xlsxwriter

from compliance.reports.lettering import plain

Cell = str | float | None
_AUTHOR = "compliance"
_MAX_CELL_LETTERS = 32_767
_LINE_POINTS = 15
_MOST_LINES = 12


def workbook_bytes(fill: Callable[[Any], object]) -> bytes:
    """`fill` adds the sheets to an XlsxWriter workbook. The same sheets give the same bytes."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"author": _AUTHOR, "created": datetime(2010, 1, 1)})
        fill(book)
    return content.getvalue()


def is_untouched_workbook(path: Path) -> bool:
    """Ours, and not saved by anyone since: a spreadsheet program stamps its own version on saving."""
    try:
        with zipfile.ZipFile(path) as book:
            author, program = book.read("docProps/core.xml"), book.read("docProps/app.xml")
    except (zipfile.BadZipFile, KeyError, OSError):
        return False
    return f">{_AUTHOR}</cp:lastModifiedBy>".encode() in author and b"<AppVersion>12.0000<" in program


def add_sheet(
    book: Any,
    name: str,
    columns: dict[str, int],
    rows: Iterable[Sequence[Cell]],
    to_fill: Collection[int] = (),
) -> Any:
    """`columns` gives each title's width. Those numbered in `to_fill` are tinted, and take only text."""
    sheet = book.add_worksheet(name)
    heading = book.add_format(
        {"bold": True, "font_color": "white", "bg_color": "#17456e", "text_wrap": True, "valign": "top"}
    )
    ruled = {"valign": "top", "border": 1, "border_color": "#dde2e8"}
    body = book.add_format(ruled | {"text_wrap": True})
    blank = book.add_format(ruled | {"text_wrap": True, "bg_color": "#fff8dc", "num_format": "@"})
    figures = book.add_format(ruled | {"align": "center"})
    sheet.set_row(0, _LINE_POINTS * max(_lines(title, width - 2) for title, width in columns.items()))
    for column, (title, width) in enumerate(columns.items()):
        sheet.set_column(column, column, width)
        sheet.write_string(0, column, title, heading)
    line = 0
    for line, row in enumerate(rows, 1):
        sheet.set_row(line, _LINE_POINTS * max(map(_lines, row, columns.values())))
        for column, cell in enumerate(row):
            style = blank if column in to_fill else body
            if isinstance(cell, int | float):
                sheet.write_number(line, column, round(cell, 6), figures)
            elif cell:
                sheet.write_string(line, column, plain(cell)[:_MAX_CELL_LETTERS], style)
            else:
                sheet.write_blank(line, column, None, style)
    if len(columns) > 1:
        sheet.autofilter(0, 0, line, len(columns) - 1)
        sheet.freeze_panes(1, 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    return sheet


def _lines(cell: Cell, width: int) -> int:
    """Not every program fits a row to its wrapped text."""
    return len(textwrap.wrap(cell, width, max_lines=_MOST_LINES)) or 1 if isinstance(cell, str) else 1
