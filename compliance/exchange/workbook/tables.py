"""The sheets that hold tables."""

import re
from collections.abc import Collection
from typing import Any

import pandas as pd

from compliance.exchange.workbook.style import HEADING, Formats, put, too_large
from compliance.language import fold, later, tr
from compliance.model.base import unit_of, unit_shown
from compliance.model.table import TableKind

COLUMNS: dict[TableKind, tuple[str, ...]] = {
    "bathymetry": ("level_m", "volume_hm3", "area_km2"),
    "metering": ("timestamp", "energy_kwh"),
    "flows": ("month", "flow_m3s"),
    "daily_volumes": ("date", "level_m", "useful_volume_hm3"),
    "seepage_curve": ("volume_hm3", "flow_m3s"),
    "area_curve": ("volume_hm3", "area_km2"),
    "conversion_factor_curve": ("volume_hm3", "factor_mw_per_m3s"),
    "tailwater_curve": ("flow_m3s", "level_m"),
    "recorded_levels": ("month", "level_m"),
    "energy": ("month", "energy_mwh"),
}
_HEADINGS = {
    "timestamp": later("Date and time"),
    "date": later("Date"),
    "month": later("Month"),
    "level_m": later("Level"),
    "volume_hm3": later("Volume"),
    "useful_volume_hm3": later("Useful volume"),
    "area_km2": later("Area"),
    "flow_m3s": later("Flow"),
    "energy_kwh": later("Energy"),
    "energy_mwh": later("Energy"),
    "factor_mw_per_m3s": later("Factor"),
}
_TIME_FORMATS = {"month": "yyyy-mm", "timestamp": "yyyy-mm-dd hh:mm"}
_MAX_ROWS, _MAX_NAME_LETTERS = 1_048_575, 31  # of a spreadsheet


def heading_of(column: str) -> str:
    unit = unit_of(column)
    return tr(_HEADINGS.get(column, column)) + (f" ({unit_shown(unit)})" if unit else "")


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


def write_table(sheet: Any, formats: Formats, frame: pd.DataFrame) -> None:
    if len(frame) > _MAX_ROWS:
        raise too_large(sheet.name)
    for column, name in enumerate(frame.columns):
        is_time = name in ("month", "date", "timestamp") or frame[name].dtype.kind == "M"
        style = formats(num_format=_TIME_FORMATS.get(name, "yyyy-mm-dd") if is_time else "General")
        sheet.set_column(column, column, 10 if name.isdigit() else 20, style)
        put(sheet, 0, column, heading_of(name), formats(HEADING, align="right"))
        for row, value in enumerate(frame[name].tolist(), 1):
            put(sheet, row, column, value, style)
    sheet.set_row(0, 22)
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
