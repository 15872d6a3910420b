"""One cell to the value that the model takes."""

import json
import re
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any
from unicodedata import normalize

from compliance.core.numbers import entries_in
from compliance.core.sheets import BadCell, Cell, Percent
from compliance.formats.workbook.layout import Item, in_any_language, option_label
from compliance.formats.workbook.typed import TICKS, figure_of, refuse_a_doubtful_dot
from compliance.formats.yaml.reader import MAX_DEPTH
from compliance.language import fold, tr
from compliance.problems import nearest

FIRST_SAFE_DAY = date(1906, 1, 9)  # a spreadsheet's day 2,201; earlier dates are kept as text


def text_of(cell: Cell) -> str:
    """The cell as trimmed text. A code that the spreadsheet took for a number gives "12", not "12.0"."""
    return normalize("NFC", str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)).strip()


def split(text: str, separators: str = ";") -> list[str]:
    """The entries of a list. One in double quotes may hold a separator."""
    entry = rf'\s*"((?:[^"]|"")*+)"[ \t]*(?![^{separators}\n])|([^{separators}\n]+)'
    found = (quoted.replace('""', '"') or bare.strip() for quoted, bare in re.findall(entry, text))
    return [entry for entry in found if entry]


def joined(entries: list[str]) -> str:
    return "; ".join('"' + e.replace('"', '""') + '"' if re.search(r'[;,"\n]', e) else e for e in entries)


def value_of(item: Item, cell: Cell) -> Any:
    """Raises ValueError, with the cure, for what the model could not tell from a sound value."""
    if isinstance(cell, BadCell):
        raise ValueError(cell.message)
    _refuse_slips(item, cell)
    if item.shape == "number":
        return _figures(cell, item.unit) if item.several and isinstance(cell, str) else _number(item, cell)
    if item.shape == "flag" and fold(str(cell)) in TICKS:
        return True
    if item.shape == "free":
        return _free(str(cell))
    if item.shape in ("day", "flag") or not (item.several or item.options):
        return cell
    return _words(item, text_of(cell))


def _figures(text: str, unit: str) -> list[str | float]:
    if re.search(r"\d, \d", text):  # two figures, or a decimal with a stray space
        raise ValueError(tr("Separate several with semicolons."))
    return [figure_of(entry, unit) for part in split(text) for entry in entries_in(part)]


def _words(item: Item, text: str) -> str | list[str]:
    """An option, or several options, ids or names."""
    # Commas part ids too, but not numbers or the names of files.
    entries = split(text, ";" if item.path == ("file",) else ";,") if item.several else [text]
    values = [_option(item.options, entry) for entry in entries] if item.options else entries
    return values if item.several else values[0]


def _refuse_slips(item: Item, cell: Cell) -> None:
    """What a spreadsheet makes of a pasted 1.240, and of a year typed where a date goes."""
    takes_a_number = (item.shape == "number" or item.monthly) and not item.several
    if takes_a_number and isinstance(cell, str):
        refuse_a_doubtful_dot(cell)
    if item.shape == "day" and isinstance(cell, date) and cell.toordinal() < FIRST_SAFE_DAY.toordinal():
        raise ValueError(tr("A year alone turns into a day of 1905. Write the whole date, as YYYY-MM-DD."))


def _number(item: Item, cell: Cell) -> Cell:
    if item.unit == "%" and isinstance(cell, Percent):
        return float(Decimal(str(float(cell))) * 100)
    if isinstance(cell, str):
        return figure_of(cell, item.unit)
    if item.unit and isinstance(cell, Percent):
        raise ValueError(
            tr("The cell is shown as a percentage. Format it as a number, and type the value again.")
        )
    return cell


@cache
def _spellings(option: str) -> set[str]:
    return in_any_language(lambda: [option, option_label(option)])


def _option(options: tuple[str, ...], text: str) -> str:
    for option in options:
        if fold(text) in _spellings(option):
            return option
    wrong = tr("{value} is not an option.", value=text[:60])
    raise ValueError(f"{wrong} {nearest(text, map(option_label, options))}")


def _free(text: str) -> dict[str, Any]:
    try:
        data = json.loads(text, parse_constant=str)
    except (ValueError, RecursionError):
        data = None
    if not isinstance(data, dict):
        raise ValueError(tr("Write a JSON object here, such as {example}.", example='{"code": 12}'))
    level = [data]
    for _ in range(MAX_DEPTH - 3):  # as deep as YAML allows under an asset
        inner = (v for node in level for v in (node.values() if isinstance(node, dict) else node))
        level = [value for value in inner if isinstance(value, dict | list)]  # type: ignore[misc]
    if level:
        raise ValueError(tr("It nests over {limit} levels deep. Flatten it.", limit=MAX_DEPTH))
    return data
