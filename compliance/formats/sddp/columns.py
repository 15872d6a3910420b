"""Fixed-width records. One table of columns reads a line and writes it."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from compliance.language import fold, tr

Record = dict[str, Any]
ENCODING = "cp1252"
MAX_LINE = 1500  # of a record with a tail. Two records that lost their line break are longer
_WORD = re.compile(r"\S+")
_FORMS = {
    "I": re.compile(r"[+-]?\d+", re.ASCII),
    "F": re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?", re.ASCII),
}


class RecordError(ValueError):
    """A line does not follow its layout, or a value does not fit its field."""


@dataclass(frozen=True)
class FixedColumn:
    field: int  # its number in the manual
    key: str
    first: int  # counted from 1, as the manual does
    width: int
    kind: Literal["I", "F", "A"]  # whole number, number, text
    label: str = ""
    unused: int | None = None  # what SDDP's own files hold where there is nothing to say
    in_list: bool = False  # with the other columns of its key
    lead: str = ""  # what may stand, unread, in the blank before the field when its figure fills it

    @property
    def last(self) -> int:
        return self.first + self.width - 1

    def fault(self, problem: str) -> RecordError:
        place = tr(
            "Columns {first}-{last}, field {field} ({key}):",
            first=self.first,
            last=self.last,
            field=self.field,
            key=self.key,
        )
        return RecordError(f"{place} {problem}")

    def starts_early(self, line: str) -> bool:
        """Whether a long figure starts one column before its field.

        A record that was shifted to the left looks alike, but leaves a blank in the field.
        """
        text = line[self.first - 2 : self.last]
        return len(text) > self.width and text[0] in self.lead and " " not in text

    def read(self, line: str) -> Any:
        text = line[self.first - 1 : self.last].strip(" ")
        if not text or self.kind == "A":
            return text or None
        if len(line) < self.last:
            raise self.fault(_cut_off(line))
        if _FORMS[self.kind].fullmatch(text):
            value = int(text) if self.kind == "I" else float(text.lower().replace("d", "e"))
            if abs(value) < 10**self.width and value > -(10 ** (self.width - 1)):  # despite an exponent
                return value
        problem = (
            tr("'{text}' is not a whole number.", text=text)
            if self.kind == "I"
            else tr("'{text}' is not a number with a decimal point.", text=text)
        )
        raise self.fault(f"{problem} {_shifted()}")

    def write(self, value: Any) -> str:
        if value is None:
            return " " * self.width
        if self.kind == "A":
            return name_in(str(value), self.width).ljust(self.width)
        is_number = isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)
        if not is_number or (self.kind == "I" and value != int(value)):
            raise self.fault(tr("'{text}' is not the kind of number that it takes.", text=str(value)[:60]))
        text = str(int(value)) if self.kind == "I" else printed(value, self.width)
        if len(text) > self.width:
            raise self.fault(tr("{value} does not fit. Check the figure and its unit.", value=value))
        return text.rjust(self.width)


class LineLayout:
    """One kind of line. It must reach column `length`; `free` columns hold text that SDDP does not read.

    With `has_tail`, what later versions add after the last field is kept, each word by its last column.
    """

    TAIL = "later_columns"

    def __init__(
        self,
        columns: Iterable[FixedColumn],
        length: int = 0,
        free: Iterable[int] = (),
        has_tail: bool = False,
    ) -> None:
        self.columns = tuple(columns)
        self.length, self.has_tail = length, has_tail
        self.by_key: dict[str, list[FixedColumn]] = {}
        for column in self.columns:
            self.by_key.setdefault(column.key, []).append(column)
        used = {at for column in self.columns for at in range(column.first, column.last + 1)}.union(free)
        self._end = max(used)
        self._gaps = [at for at in range(1, self._end) if at not in used]
        self._after = {column.first - 1: column for column in self.columns}

    def read(self, line: str) -> Record:
        tail = {}
        if self.has_tail and line[self._end : self._end + 1] == " ":
            tail = {str(word.end()): word[0] for word in _WORD.finditer(line, self._end, MAX_LINE)}
            line = line[: self._end] + line[MAX_LINE:]
        if fault := self._misplaced(line):
            raise fault
        record = {
            key: [column.read(line) for column in columns] if columns[0].in_list else columns[0].read(line)
            for key, columns in self.by_key.items()
        }
        return record | {self.TAIL: tail} if tail else record

    def drops_a_digit(self, line: str) -> bool:
        """Whether a line that was read has more than a leading zero between two fields."""
        return any(line[at - 1 : at].strip(" 0") for at in self._gaps)

    def _misplaced(self, line: str) -> RecordError | None:
        spaces = (*self._gaps, *range(self._end + 1, len(line.rstrip(" ")) + 1))
        filled = (at for at in spaces if line[at - 1 : at].strip(" "))
        at = next(
            (at for at in filled if not (at in self._after and self._after[at].starts_early(line))), None
        )
        if at is None and len(line) >= self.length:
            return None
        # A record that slid to the left shows first as a number that stops short of its field's end.
        for column in self.columns:
            text = line[column.first - 1 : column.last]
            if column.kind != "A" and column.last < (at or len(line)) and text.strip(" ") and text[-1] == " ":
                return column.fault(f"{tr('the number stops short of its last column.')} {_shifted()}")
        if at is None:
            return next(column for column in self.columns if column.last > len(line)).fault(_cut_off(line))
        nearest = min(self.columns, key=lambda column: max(column.first - at, at - column.last))
        problem = tr("column {at}, beside it, should be blank but holds '{text}'.", at=at, text=line[at - 1])
        return nearest.fault(f"{problem} {_shifted()}")

    def write(self, record: Mapping[str, Any], start: str = "") -> str:
        """The line, over the text `start`."""
        cells: dict[int, str] = {}
        for key, columns in self.by_key.items():
            given = record.get(key)
            values = [given] * len(columns) if given is None or not columns[0].in_list else given
            if not isinstance(values, list | tuple) or len(values) != len(columns):
                raise columns[0].fault(tr("give a list of {count} numbers.", count=len(columns)))
            for column, value in zip(columns, values, strict=True):
                cells[column.first] = column.write(column.unused if value is None else value)
        line = start
        for first in sorted(cells):
            line = line.ljust(first - 1) + cells[first]
        if self.has_tail:
            line = _with_tail(line.ljust(self._end), record.get(self.TAIL) or {})
        return line.rstrip().ljust(self.length)

    def header(self) -> str:
        line = ""
        for column in self.columns:
            line = line.ljust(column.first - 1) + column.label[: column.width].rjust(column.width)
        return line.rstrip()


def _with_tail(line: str, tail: Any) -> str:
    fault = RecordError(tr("later_columns takes each value under its last column, as an import wrote it."))
    if not (isinstance(tail, dict) and all(re.fullmatch(r"[0-9]{1,4}", str(last)) for last in tail)):
        raise fault
    for last in sorted(tail, key=int):
        word = name_in(str(tail[last]), MAX_LINE)
        if len(line) + len(word) >= int(last):
            raise fault
        line += word.rjust(int(last) - len(line))
    return line


def _cut_off(line: str) -> str:
    return tr("the line is cut off at column {at}. Copy the file again, whole.", at=len(line))


def _shifted() -> str:
    return tr("Correct it, or move the record back to its columns.")


def printed(value: float, width: int) -> str:
    """`value` with as many decimals as `width` holds. Longer than that only if its whole part is."""
    for decimals in range(width - 1, -1, -1):
        text = f"{value:z#.{decimals}f}".rstrip("0")
        if len(text) > width:
            text = re.sub(r"^(-?)0\.", r"\1.", text)
        if len(text) <= width:
            return text
    return f"{value:z.0f}"


def rounding(values: ArrayLike, width: int) -> NDArray[np.float64]:
    """The most that printing figures of this size in a field can move them."""
    digits = np.where(np.abs(values) < 1, 0, np.floor(np.log10(np.abs(values) + 0.5)) + 1)
    return np.asarray(0.5 * 10.0 ** -np.maximum(width - 1 - digits - np.signbit(values), 0))


def name_in(name: str, width: int) -> str:
    """As much of a name as a field holds, one byte a letter."""
    letters = (
        letter if letter.isprintable() and letter.encode(ENCODING, "ignore") else _plain(letter)
        for letter in " ".join(name.split())
    )
    return "".join(letters)[:width].rstrip()


def _plain(letter: str) -> str:
    plain = fold(letter)
    return plain if plain.isascii() and plain.isalnum() else "?"
