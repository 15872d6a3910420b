"""Tables that come in a block for each year, with the year above the block or beside its first row."""

import re
from collections.abc import Sequence

import numpy as np

from compliance.core.numbers import FIRST_YEAR, LAST_YEAR, month_number
from compliance.language import tr
from compliance.tables.clock import Clock
from compliance.tables.header_row import HeaderRow
from compliance.tables.numbers import is_number
from compliance.tables.times import Instants
from compliance.tables.units import words

_SHORT_MONTHS = ("1 2 3 4 5 6 7 8 9 10 11 12", "e f m a m j j a s o n d", "j f m a m j j a s o n d")
_LONGEST_TITLE = 6  # in figures: a row with more is a summary


def whole(text: str, first: int, last: int) -> int | None:
    found = re.fullmatch(r"\s*(\d{1,4})(?:[.,]0+)?\s*", text, re.ASCII)
    return int(found[1]) if found and first <= int(found[1]) <= last else None


def month_of(text: str) -> int | None:
    return whole(text, 1, 12) or month_number(text)


def months_across(header: HeaderRow) -> dict[int, int]:
    """Each month's column. Numbers and initials count only as a whole year, beside a year or a day."""
    short = {
        at: cell.text.lower() for at, cell in header.free.items() if re.fullmatch(r"\d\d?|\w", cell.text)
    }
    if (
        " ".join(text.lstrip("0") for text in short.values()) in _SHORT_MONTHS
        and header.find("anos?|year|dia|day") is not None
    ):
        return dict(zip(short, range(1, 13), strict=True))
    return {at: number for at, cell in header.free.items() if (number := month_number(cell.name))}


class YearBlocks(Clock):
    def in_their_years(self, starts: Sequence[tuple[int, int] | None]) -> Instants:
        """`starts` has each row's month and day, or None if it holds no data."""
        header, year, last = self.match.header, None, (0, 0)
        above = [*header.names[::-1], *header.preamble.titles]
        values = np.full(len(starts), np.datetime64("NaT", "s"))
        for at, start in enumerate(starts):
            if start is None:
                cells = header.grid.row(int(header.grid.lines.searchsorted(self.lines[at])))
                if sum(map(is_number, cells)) < _LONGEST_TITLE:
                    above.append(" ".join(cells))
                continue
            beside = self.keys["year"][at].strip() if "year" in self.keys else ""
            named = whole(beside, FIRST_YEAR, LAST_YEAR) if beside else _year_in(above)
            year = named or (year if start > last and not beside else None)
            if year is None:
                message = tr("Nothing shows the year of this row. Write it above the block, as Year 2024.")
                raise self.stop(at, message)
            values[at] = np.datetime64(f"{year}-{start[0]:02}-{start[1]:02}")
            above, last = [], start
        return values


def _year_in(lines: list[str]) -> int | None:
    """The last one called a year, else that of the last line to have only one."""
    text = [words(line) for line in lines]
    called = re.findall(r"\b(?:ano|anio|year)\W{0,4}(\d{4})\b(?! ?[-/a] ?\d)", "\n".join(text))
    each = (re.findall(r"(?<![\d/,-])\b(?:19|20)\d\d\b(?![/,-]\d| ?m\b| ?m ?s ?n)", line) for line in text)
    years = called or [found[0] for found in each if len(found) == 1]
    return whole(years[-1], FIRST_YEAR, LAST_YEAR) if years else None
