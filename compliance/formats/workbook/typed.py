"""What people type in a cell where it has one meaning: a figure with its unit, a tick, or "N/A"."""

import re
from decimal import Decimal

from compliance.core.numbers import read_number
from compliance.core.sheets import Cell
from compliance.language import fold, tr
from compliance.model.base import unit_shown
from compliance.tables.units import PLAIN, split_unit

_NOTHING = re.compile(
    r"n ?[/.]? ?a\.?|[ns] ?[/.] ?d\.?|no aplica|sin datos?|ningun[oa]|not applicable|none|[-–—]{1,3}"
)
_WITH_A_UNIT = re.compile(r"(?s)\s*([-+−]?[\d.,' \xa0]*\d(?:[eE][-+]?\d+)?)\s*([^\d\s.,eE].*)")
_OTHER_UNITS = {"h": r"h|horas?|hours?", "GWh/hm3": r"gwh ?/ ?[hm]m3"}
_PERIODS = {"day": "dia|day|d", "year": "ano|year"}
TICKS = ("x", "✓", "✔")


def says_nothing(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_NOTHING.fullmatch(fold(cell[:40])))


def figure_of(text: str, unit: str) -> str | float:
    """In `unit`, if the text names a unit. Otherwise the text, for the model to read or refuse."""
    if not (found := _WITH_A_UNIT.fullmatch(text[:100])) or (size := _size(found[2], unit)) is None:
        return text
    refuse_a_doubtful_dot(found[1])
    value = read_number(found[1])
    return text if value is None else float(Decimal(str(value)) * Decimal(f"{size:.12g}"))


def refuse_a_doubtful_dot(text: str) -> None:
    """What a spreadsheet makes of a pasted 1.240."""
    if re.fullmatch(r"\s*-?[1-9]\d{0,2}\.\d{3}\s*", text):
        message = tr(
            '"{text}" is stored as text, and its dot could mark decimals or thousands. Type it as a number.',
            text=text.strip(),
        )
        raise ValueError(message)


def _size(typed: str, unit: str) -> float | None:
    """How many of `unit` the typed one is. None if it is no unit that we know."""
    if re.fullmatch(_OTHER_UNITS.get(unit, re.escape(fold(unit))), fold(typed)):
        return 1
    energy, _, period = unit.partition("/")
    if period in _PERIODS and (
        each := re.fullmatch(rf"(\w+)(?: ?[-/] ?| | al | por )({_PERIODS[period]})", fold(typed))
    ):
        return _size(each[1], energy)
    rest, given = split_unit(typed)
    if rest or given is None or (given.measures == "energy" and "/" in typed):
        return None
    if given.name == "%" and not unit:
        return 0.01
    wanted = PLAIN.get(unit)
    if wanted and wanted.measures == given.measures != "other":
        return given.size / wanted.size
    if given.name == unit:
        return 1
    expected = (
        tr("This field is in {unit}.", unit=unit_shown(unit)) if unit else tr("This field has no unit.")
    )
    raise ValueError(f"{expected} {tr('Convert {typed}, and type the number.', typed=typed.strip())}")
