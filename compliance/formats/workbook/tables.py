"""The sheets that hold tables."""

import re
from collections.abc import Collection
from typing import Any

from compliance.formats.rows import Rows
from compliance.formats.workbook.style import HEADING, QUIET, Formats, put, too_large
from compliance.language import fold, later, tr
from compliance.model.base import unit_of, unit_shown
from compliance.model.table import TableKind
from compliance.tables.kinds import KINDS, TIMES

_HEADINGS = {
    "timestamp": later("Date and time"),
    "date": later("Date"),
    "month": later("Month"),
    "code": later("Resource code"),
    "resource": later("Resource"),
    "level_m": later("Level"),
    "volume_hm3": later("Volume"),
    "useful_volume_hm3": later("Useful volume"),
    "total_volume_hm3": later("Total volume"),
    "area_km2": later("Area"),
    "flow_m3s": later("Flow"),
    "energy_kwh": later("Energy"),
    "energy_mwh": later("Energy"),
    "factor_mw_per_m3s": later("Factor"),
}
_TIME_FORMATS = {"month": "yyyy-mm", "timestamp": "yyyy-mm-dd hh:mm"}
_MAX_ROWS, _MAX_NAME_LETTERS = 1_048_575, 31  # of a spreadsheet


def columns_of(kind: TableKind) -> list[str]:
    """Those of a blank form. Only XM's own files give a daily total."""
    return [name for name in KINDS[kind].names if name != "total_volume_hm3"]


def heading_of(column: str) -> str:
    unit = unit_of(column)
    return tr(_HEADINGS.get(column, column)) + (f" ({unit_shown(unit)})" if unit else "")


def headings() -> dict[str, str]:
    return {column: heading_of(column) for column in _HEADINGS}


def sheet_name(label: str, id: str, taken: Collection[str]) -> str:
    """A name that spreadsheets accept, and that is not among the folded names `taken`."""
    id = re.sub(r"[^\w -]|[^\0-\uffff]", "_", id)[:18]
    words = label.split()
    while len(words) > 1 and len(" ".join([*words, id])) > _MAX_NAME_LETTERS:
        words.pop()
    while len(words) > 1 and len(words[-1]) <= 3 and len(words) < len(label.split()):  # "Curva de"
        words.pop()
    name = wanted = " ".join([*words, id])[:_MAX_NAME_LETTERS].strip()
    count = 1
    while fold(name) in taken:
        count += 1
        name = f"{wanted[: _MAX_NAME_LETTERS - 6]} {count}"
    return name


def write_table(sheet: Any, formats: Formats, rows: Rows) -> None:
    top = len(rows.titles)
    if top + len(rows.frame) > _MAX_ROWS:
        raise too_large(sheet.name)
    for row, title in enumerate(rows.titles):
        put(sheet, row, 0, title, formats(italic=True, font_color=QUIET))
    for column, name in enumerate(rows.frame.columns):
        style = formats(
            num_format=_TIME_FORMATS.get(name, "yyyy-mm-dd") if name in TIMES else "General", align="right"
        )
        sheet.set_column(column, column, 20 if name in _HEADINGS else 11, style)
        put(sheet, top, column, heading_of(name), formats(HEADING, align="right"))
        for row, value in enumerate(rows.frame[name].tolist(), top + 1):
            put(sheet, row, column, value, style)
    sheet.set_row(top, 22)
    sheet.freeze_panes(top + 1, 0 if top else 1)
    sheet.repeat_rows(top)
