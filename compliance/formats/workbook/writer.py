"""Writing a submission as one workbook, in the active language."""

import io
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import xlsxwriter

from compliance.formats.rows import Rows
from compliance.formats.workbook.forms import Entry, FormWriter
from compliance.formats.workbook.instructions import write_instructions
from compliance.formats.workbook.layout import INSTRUCTIONS, OWNER, Form, forms
from compliance.formats.workbook.style import INK, QUIET, TONES, Formats
from compliance.formats.workbook.tables import write_table
from compliance.language import tr


def workbook_bytes(document: Mapping[str, Any], tables: Mapping[str, Rows]) -> bytes:
    """`document` names each table by its sheet, or by an entry of its block `tables`."""
    buffer = io.BytesIO()
    book = xlsxwriter.Workbook(buffer, {"in_memory": True})
    book.set_properties({"created": datetime(2010, 12, 2)})  # the same input gives the same bytes
    formats = Formats(book)

    def add(name: str, colour: str, grid_lines: bool = False) -> Any:
        sheet = book.add_worksheet(name)
        sheet.set_tab_color(colour)
        sheet.hide_gridlines(0 if grid_lines else 2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    write_instructions(add(tr(INSTRUCTIONS), QUIET), formats)
    for form in forms().values():
        FormWriter(add(tr(form.title), INK), formats, form, _entries(form, document), list(tables)).write()
    for name, rows in tables.items():
        write_table(add(name, TONES["evidence"][0], grid_lines=True), formats, rows)
    book.close()
    return buffer.getvalue()


def _entries(form: Form, document: Mapping[str, Any]) -> Sequence[Entry]:
    if form.key == "submission":
        return [document]
    assets = [asset for block in form.owners for asset in document.get(block, ())]
    inner = [{OWNER[0]: asset["id"]} | entry for asset in assets for entry in asset.get(form.key, ())]
    return inner if form.owners else list(document.get(form.key, ()))
