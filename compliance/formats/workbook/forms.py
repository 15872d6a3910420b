"""The sheets that hold the assets: labels, notes, drop-down lists and values."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_range_abs

from compliance.formats.guidance import SECTIONS, Section, note_of, section_of
from compliance.formats.workbook.cells import joined
from compliance.formats.workbook.layout import CORNER, NOTE, OWNER, Form, Item, forms, option_label
from compliance.formats.workbook.style import (
    BOXED,
    HEADING,
    SMALL,
    TONES,
    Formats,
    height_pt,
    put,
    too_large,
)
from compliance.formats.yaml.text import figure
from compliance.language import tr
from compliance.model.submission import KINDS

Entry = Mapping[str, Any]
_FIRST = 2  # entries start after the labels and the notes
_LABEL_WIDTH, _NOTE_WIDTH, _VALUE_WIDTH, _ROW_FORM_WIDTH = 42, 46, 25, 27
_MAX_COLUMNS, _MAX_LETTERS, _MAX_LIST_LETTERS = 16_384, 32_767, 255  # of a spreadsheet


class FormWriter:
    def __init__(
        self, sheet: Any, formats: Formats, form: Form, entries: Sequence[Entry], tables: list[str]
    ) -> None:
        self.tables = tables  # the names of their sheets
        self.sheet, self.formats, self.form, self.entries = sheet, formats, form, entries
        spare = 0 if form.key == "submission" else 12 if form.in_rows else max(1, 3 - len(entries))
        self.shown = range(_FIRST, _FIRST + len(entries) + spare)
        self.last = min(self.shown[-1] + (200 if spare else 0), 10**6 if form.in_rows else _MAX_COLUMNS - 1)
        self.line = 0
        if self.last < self.shown[-1]:
            raise too_large(tr(form.title))

    def write(self) -> None:
        self._frame()
        for section, items in self._sections():
            if SECTIONS[section] and items and not self.form.in_rows:
                self._band(section)
            for item in items:
                self._field(item, TONES[section][1])

    def _sections(self) -> Iterator[tuple[Section, list[Item]]]:
        items = [i for i in self.form.fields if i.shape != "free" or any(_at(e, i) for e in self.entries)]
        if self.form.in_rows:
            yield "evidence", items
        else:
            yield from ((section, [i for i in items if section_of(i) == section]) for section in SECTIONS)

    def _put(self, at: int, value: Any, style: Any) -> None:
        put(self.sheet, *((at, self.line) if self.form.in_rows else (self.line, at)), value, style)

    def _frame(self) -> None:
        """The first line, which tells the reader where the labels and the notes are."""
        sheet, heading = self.sheet, self.formats(HEADING)
        self._put(0, tr(CORNER), heading)
        self._put(1, tr(NOTE), heading)
        noun = next((tr(kind.noun) for kind in KINDS if kind.block == self.form.key), "")
        for count, at in enumerate(self.shown, 1):
            title = tr("Value") if self.form.key == "submission" else f"{noun} {count}" if noun else count
            self._put(at, title, self.formats(HEADING, align="center"))
        if self.form.in_rows:
            sheet.set_column(0, 0, 8)
            sheet.set_row(0, 34)
            sheet.set_row(1, max(height_pt(_note(item), _ROW_FORM_WIDTH * 1.1) for item in self.form.fields))
            sheet.freeze_panes(2, 1)
            sheet.set_selection(_FIRST, 1, _FIRST, 1)
        else:
            sheet.set_column(0, 0, _LABEL_WIDTH)
            sheet.set_column(1, 1, _NOTE_WIDTH)
            sheet.set_column(_FIRST, self.last, 44 if self.form.key == "submission" else _VALUE_WIDTH)
            sheet.set_row(0, 22)
            sheet.freeze_panes(1 if self.form.key == "submission" else 2, _FIRST)
            sheet.set_selection(1, _FIRST, 1, _FIRST)
            sheet.outline_settings(True, False)  # a group's + sits on the row above it
            sheet.repeat_columns(0, 1)
        sheet.repeat_rows(0, 1)
        self.line += 1

    def _band(self, section: Section) -> None:
        style = self.formats(HEADING, bg_color=TONES[section][0], text_wrap=False)
        for at in range(self.shown.stop):
            self._put(at, None if at else tr(SECTIONS[section]), style)
        self.sheet.set_row(self.line, 20)
        self.line += 1

    def _field(self, item: Item, tint: str) -> None:
        values = [_at(entry, item) for entry in self.entries]
        by_month = [value if item.monthly and isinstance(value, list | tuple) else None for value in values]
        folded = bool(item.monthly) and not any(by_month)
        whole = [None if months else value for value, months in zip(values, by_month, strict=True)]
        self._line(item, whole, tint, {})  # marked as collapsed, it makes LibreOffice hide the months above
        for index, month in enumerate(item.months):
            self._line(
                month, [m[index] if m else None for m in by_month], tint, {"level": 1, "hidden": folded}
            )

    def _line(self, item: Item, values: list[Any], tint: str, outline: dict[str, Any]) -> None:
        label = f"{item.label} *" if item.required else item.label
        note = _note(item) if item.month is None else ""
        kind = {"num_format": _number_format(item), "align": "center"}
        cells = [_cell(item, value) for value in values]
        if self.form.in_rows:
            self.sheet.set_column(self.line, self.line, _ROW_FORM_WIDTH, self.formats(kind))
            self._put(0, label, self.formats(HEADING, align="center"))
        else:
            longest = max(
                (cell for cell in cells if isinstance(cell, str) and item.shape != "free"),
                key=len,
                default="",
            )
            heights = (
                height_pt(note, _NOTE_WIDTH * 1.15),
                height_pt(label, _LABEL_WIDTH, 14),
                height_pt(longest[:150], _VALUE_WIDTH, 14),
            )
            self.sheet.set_row(self.line, max(heights), self.formats(kind), outline)
            indent = 0 if item.month is None else 1
            self._put(
                0, label, self.formats(BOXED, bold=item.required, indent=indent, text_wrap=True, align="left")
            )
        self._put(1, note, self.formats(BOXED, SMALL))
        style = self.formats(BOXED, kind, bg_color=tint, text_wrap=True)
        for at, cell in zip(self.shown, cells + [None] * len(self.shown), strict=False):
            self._put(at, cell, style)
        if offered := _offered(item, self.tables):
            ends = (
                (_FIRST, self.line, self.last, self.line)
                if self.form.in_rows
                else (self.line, _FIRST, self.line, self.last)
            )
            # It never stops an entry: the reader takes more than a spreadsheet could list, such as N/A.
            self.sheet.data_validation(*ends, {"validate": "list", "source": offered, "show_error": False})
        self.line += 1


def _at(entry: Entry, item: Item) -> Any:
    value: Any = entry
    for key in item.path:
        value = (value or {}).get(key)
    return value


def _cell(item: Item, value: Any) -> Any:
    if value is None:
        return None
    if item.shape == "flag":
        return tr("Yes") if value else tr("No")
    if item.shape == "free":
        value = json.dumps(value, ensure_ascii=False).encode(errors="backslashreplace").decode()
    elif item.several:
        value = joined([figure(entry) if item.shape == "number" else _word(item, entry) for entry in value])
    elif item.options:
        value = option_label(value)
    if isinstance(value, str) and len(value) > _MAX_LETTERS:
        raise too_large(item.label)
    return value


def _word(item: Item, entry: str) -> str:
    return option_label(entry) if item.options else entry


def _number_format(item: Item) -> str:
    """Text cells keep a code such as 010, and take nothing for a date or a formula."""
    if item.shape == "day":
        return "yyyy-mm-dd"
    return "General" if (item.shape == "number" or item.monthly) and not item.several else "@"


def _note(item: Item) -> str:
    sentences = note_of(item)
    if item.link and item.path != OWNER:
        sheets = ", ".join(tr(forms()[block].title) for block in item.link.blocks)
        sentences.append(tr("An id from: {blocks}.", blocks=sheets))
    if item.path == ("file",):
        sentences.append(tr("Blank for a sheet of this workbook."))
    if item.default is not None:
        sentences.append(tr("If blank: {value}.", value=_cell(item, item.default)))
    if item.table:
        sentences.append(tr("The name of its sheet, or of a file beside the workbook."))
    if item.monthly:
        sentences.append(tr("One value for all months, or twelve in the rows below (open them with +)."))
    if item.several:
        sentences.append(tr("Separate several with semicolons."))
    if item.several and item.shape == "number":
        sentences.append(tr("3 x 22 is three of 22."))
    return " ".join(sentences if item.path == OWNER else [*sentences, f"[{item.path[-1]}]"])


def _offered(item: Item, tables: list[str]) -> list[str] | str:
    """A drop-down list's entries, or the formula that gives them."""
    if item.shape == "flag":
        return [tr("Yes"), tr("No")]
    if item.table and len(",".join(tables)) <= _MAX_LIST_LETTERS:
        return tables
    if item.link:
        # A list can come from one sheet only. It offers the likeliest.
        sheet = quote_sheetname(tr(forms()[item.link.blocks[0]].title))
        return f"={sheet}!{xl_range_abs(1, _FIRST, 1, 200)}"
    return list(map(option_label, item.options))
