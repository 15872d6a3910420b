"""How a workbook looks, and writing a value so that it stays what it is."""

import math
import textwrap
from datetime import date
from typing import Any

from compliance.formats.workbook.cells import FIRST_SAFE_DAY
from compliance.language import tr
from compliance.problems import InputError

INK, QUIET, RULE = "#1F3A5F", "#5B6573", "#C9CFD6"
# A band's colour, and the tint of the cells under it.
TONES = {
    "identity": ("#1F3A5F", "#FFFFFF"),
    "declared": ("#8A5A00", "#FFF4D6"),
    "evidence": ("#1D5C96", "#E8F1FA"),
    "creg": ("#2F6B4F", "#EAF5EE"),
    "simulation": ("#5B6573", "#F3F4F6"),
}
CHANGED = "#E2BFF5"  # the tint of a cell that was computed
HEADING = {"bold": True, "font_color": "#FFFFFF", "bg_color": INK, "valign": "vcenter", "text_wrap": True}
BOXED = {"border": 1, "border_color": RULE, "valign": "vcenter"}
SMALL = {"font_size": 9, "font_color": QUIET, "text_wrap": True}


class Formats:
    """Each combination of properties as one of the workbook's formats."""

    def __init__(self, book: Any) -> None:
        self.book = book
        self.made: dict[str, Any] = {}

    def __call__(self, *bases: dict[str, Any], **properties: Any) -> Any:
        merged = {key: value for base in (*bases, properties) for key, value in base.items()}
        if (key := repr(merged)) not in self.made:
            self.made[key] = self.book.add_format(merged)
        return self.made[key]


class _Exact(float):
    """XlsxWriter prints 16 digits, and some numbers need 17."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


def put(sheet: Any, row: int, column: int, value: Any, style: Any = None) -> None:
    """Text is never taken for a formula, a link or a number."""
    if value is None or value == "" or (isinstance(value, float) and math.isnan(value)):
        sheet.write_blank(row, column, None, style)
    elif isinstance(value, int | float):
        sheet.write_number(row, column, _Exact(value), style)
    elif isinstance(value, date) and value.toordinal() >= FIRST_SAFE_DAY.toordinal():
        sheet.write_datetime(row, column, value, style)
    else:
        text = str(value).removesuffix(" 00:00:00") if isinstance(value, date) else str(value)
        sheet.write_string(row, column, text, style)


def height_pt(text: str, width_letters: float, line_pt: float = 12) -> float:
    """Room for wrapped text. No program fits a row by itself in every case."""
    return max(18, 6 + line_pt * len(textwrap.wrap(text, int(width_letters))))


def too_large(what: str) -> InputError:
    return InputError.at(what, tr("It is too large for a spreadsheet. Keep this submission as a folder."))
