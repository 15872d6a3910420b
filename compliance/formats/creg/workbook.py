"""The forms as one workbook in Spanish, with the cells that could not be filled."""

import io
import math
import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from itertools import groupby, zip_longest
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from compliance.formats.creg.diagram import PIXELS_PER_INCH, diagrams
from compliance.formats.creg.form import CregForm, Gap
from compliance.formats.creg.forms import forms_of
from compliance.formats.workbook.style import BOXED, HEADING, INK, SMALL, Formats, height_pt, put, too_large
from compliance.language import later, tr, using_language, with_labels
from compliance.model import Submission

OUR_READING = later(
    "These are the tables of Anexos 4 and 5 of Resolución CREG 071 de 2006, as we read them. "
    "They are not CREG's program, nor the templates of its filing system."
)
FIRST_ROW = 4  # of a form's data, from 0: under its title, the agent, and two rows for headings
_MOST_ROWS = 1_000_000
_MARKED = {"bg_color": "#FFE699"}
_TITLE = {"bold": True, "font_size": 13, "font_color": INK}
_ROW_INCHES = 15 / 72
_CLASSES = "Clases: P planta, E embalse, AD arco de descarga, B bombeo, F filtraciones, OU otros usos."


@dataclass(frozen=True)
class Unfilled:
    sheet: str
    cell: str
    column: str
    subject: str  # an asset's id, or the name of a fixed row
    remedy: str


@dataclass(frozen=True)
class FilledForms:
    workbook: bytes
    unfilled: list[Unfilled]
    notes: list[str]


def fill_forms(submission: Submission) -> FilledForms:
    """The workbook is in Spanish. The remedies and the notes are in the active language."""
    with with_labels(submission.labels):
        forms = forms_of(submission)
        with using_language("es"):
            in_spanish = forms_of(submission)
    with using_language("es"):
        workbook = _Book(submission).written(in_spanish)
    notes = [tr(OUR_READING), *(f"{form.sheet}. {note}" for form in forms for note in form.notes)]
    return FilledForms(workbook, list(_unfilled(forms)), notes)


def _placed(forms: Sequence[CregForm]) -> Iterator[tuple[CregForm, int]]:
    """Each form with the row of its first data. Those that share a sheet stand one below another."""
    for _, on_one_sheet in groupby(forms, lambda form: form.sheet):
        first_row = FIRST_ROW
        for form in on_one_sheet:
            yield form, first_row
            first_row += len(form.rows) + FIRST_ROW


def _unfilled(forms: Sequence[CregForm]) -> Iterator[Unfilled]:
    for form, first_row in _placed(forms):
        for row, cells in enumerate(form.rows, first_row):
            for index, (column, cell) in enumerate(zip(form.columns, cells, strict=True)):
                if isinstance(cell, Gap):
                    heading = f"{column.group} {column.heading}".strip()
                    yield Unfilled(
                        form.sheet, xl_rowcol_to_cell(row, index), heading, cell.subject, cell.remedy
                    )


class _Book:
    def __init__(self, submission: Submission) -> None:
        self.submission, self.buffer = submission, io.BytesIO()
        self.book = xlsxwriter.Workbook(self.buffer, {"in_memory": True})
        self.book.set_properties({"created": datetime(2006, 10, 3)})  # the same input gives the same bytes
        self.formats = Formats(self.book)

    def written(self, forms: Sequence[CregForm]) -> bytes:
        for _, on_one_sheet in groupby(forms, lambda form: form.sheet):
            self._add_sheet(list(on_one_sheet))
        self._add_pending(list(_unfilled(forms)))
        self.book.close()
        return self.buffer.getvalue()

    def _sheet(self, name: str, title: str, widths: Sequence[float], one_table: bool = True) -> Any:
        sheet, agent = self.book.add_worksheet(name), self.submission.agent
        sheet.hide_gridlines(2)
        sheet.set_paper(1)  # letter
        if sum(widths) > 100:
            sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&R&P / &N")
        if one_table:
            sheet.freeze_panes(FIRST_ROW, 0)
            sheet.repeat_rows(0, FIRST_ROW - 1)
        for index, width in enumerate(widths):
            sheet.set_column(index, index, width)
        put(sheet, 0, 0, title, self.formats(_TITLE))
        who = " · ".join(filter(None, (agent.name, agent.code, str(self.submission.declared_on))))
        put(sheet, 1, 0, who, self.formats(SMALL, text_wrap=False))
        return sheet

    def _add_sheet(self, forms: Sequence[CregForm]) -> None:
        name, rows = forms[0].sheet, [cells for form in forms for cells in form.rows]
        if len(rows) > _MOST_ROWS:
            raise too_large(name)
        widths = [max(each) for each in zip_longest(*map(_widths, forms), fillvalue=0)]
        title = " y ".join(form.title for form in forms)
        sheet = self._sheet(name, f"{name}. {title}", widths, one_table=len(forms) == 1)
        for form, first_row in _placed(forms):
            self._add_headings(sheet, form, first_row)
            self._add_rows(sheet, form, first_row)
        is_topology = name == "Formato 2"
        notes = [_CLASSES] if is_topology else []
        notes += [*(note for form in forms for note in form.notes), tr(OUR_READING)]
        if any(isinstance(cell, Gap) for cells in rows for cell in cells):
            sheet.set_tab_color(_MARKED["bg_color"])
            notes.insert(0, tr("The yellow cells could not be filled. The sheet Pendientes lists them."))
        if not rows:
            notes.insert(0, tr("The submission has nothing for this form."))
        row = self._add_notes(sheet, FIRST_ROW * len(forms) + len(rows) + 1, notes, widths)
        if is_topology:
            self._add_diagrams(sheet, row + 1)

    def _add_rows(self, sheet: Any, form: CregForm, first_row: int) -> None:
        for index, column in enumerate(form.columns):
            shown = "General" if column.decimals is None else f"{0:.{column.decimals}f}"
            shown = f"#,##{shown}" if column.marks_thousands else shown
            plain = self.formats(BOXED, num_format=shown, text_wrap=True)
            styles = {
                Gap: self.formats(BOXED, _MARKED, num_format=shown),
                date: self.formats(BOXED, num_format="mm/yyyy"),
            }
            for row, cells in enumerate(form.rows, first_row):
                cell = cells[index]
                put(sheet, row, index, None if isinstance(cell, Gap) else cell, styles.get(type(cell), plain))

    def _add_headings(self, sheet: Any, form: CregForm, first_row: int) -> None:
        style, first = self.formats(HEADING, BOXED, align="center"), 0
        for group, columns in groupby(form.columns, lambda column: column.group):
            count = len(list(columns))
            if group:
                sheet.merge_range(first_row - 2, first, first_row - 2, first + count - 1, group, style)
            first += count
        sheet.write_row(first_row - 1, 0, [column.heading for column in form.columns], style)
        sheet.set_row(first_row - 1, 32)

    def _add_notes(self, sheet: Any, first: int, notes: Sequence[str], widths: Sequence[float]) -> int:
        for row, note in enumerate(notes, first):
            sheet.merge_range(row, 0, row, len(widths) - 1, "", style := self.formats(SMALL, valign="top"))
            put(sheet, row, 0, note, style)
            sheet.set_row(row, height_pt(note, sum(widths)))
        return first + len(notes)

    def _add_diagrams(self, sheet: Any, row: int) -> None:
        breaks = []
        for png, caption in diagrams(self.submission):
            breaks.append(row)
            put(sheet, row, 0, "Diagrama topológico", self.formats(_TITLE))
            put(sheet, row + 1, 0, caption, self.formats(SMALL, text_wrap=False))
            scale = 96 / PIXELS_PER_INCH
            placing = {"x_scale": scale, "y_scale": scale, "object_position": 3, "description": caption}
            sheet.insert_image(row + 2, 0, "diagrama.png", {"image_data": io.BytesIO(png), **placing})
            (height_px,) = struct.unpack_from(">I", png, 20)
            row += 3 + math.ceil(height_px / PIXELS_PER_INCH / _ROW_INCHES)
        sheet.set_h_pagebreaks(breaks[1:])

    def _add_pending(self, unfilled: Sequence[Unfilled]) -> None:
        widths = (12, 8, 36, 26, 70)
        sheet = self._sheet("Pendientes", f"Casillas por diligenciar: {len(unfilled)}", widths)
        headings = ("Hoja", "Casilla", "Columna", "Elemento", "Qué hacer")
        sheet.write_row(FIRST_ROW - 1, 0, headings, self.formats(HEADING, BOXED))
        style = self.formats(BOXED, text_wrap=True)
        for row, gap in enumerate(unfilled, FIRST_ROW):
            for index, text in enumerate(vars(gap).values()):
                put(sheet, row, index, text, style)


def _widths(form: CregForm) -> list[float]:
    """In letters. Text has room up to a point, and then wraps. A narrow form is widened to its title."""
    widths: list[float] = []
    for index, column in enumerate(form.columns):
        texts = (cells[index] for cells in form.rows)
        longest = max((len(text) for text in texts if isinstance(text, str)), default=0)
        widths.append(min(longest + 2, 22 if column.group else 40) if longest else 0)
        widths[-1] = max(widths[-1], max(9, len(column.heading) * 0.7) if column.group else 21)
    return [width * max(1, 1.25 * (len(form.title) + 12) / sum(widths)) for width in widths]
