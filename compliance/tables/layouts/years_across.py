import re
from contextlib import suppress

import numpy as np

from compliance.core.numbers import FIRST_YEAR, LAST_YEAR
from compliance.language import later, tr
from compliance.tables.clock import Clock
from compliance.tables.layouts import HeaderRow, Layout, Match, Turn
from compliance.tables.layouts._year_blocks import month_of, whole
from compliance.tables.log import shown
from compliance.tables.times import Instants

_DAY_AND_MONTH = re.compile(r"(\d\d?)(?: de |[-/ ])([A-Za-z]+\.?)")
_LEAP_YEAR = 2000  # rows are dated in it, and each column moves them to its own


class WithinAYear(Clock):
    roles = ("month",)

    def read(self) -> Instants:
        named = [_DAY_AND_MONTH.fullmatch(text.strip()) for text in self.texts]
        self.monthly = "day" not in self.keys and not any(named)
        values = np.full(len(self.texts), np.datetime64("NaT", "s"))
        days = self.keys.get("day", ["1" if self.monthly else ""] * len(values))
        for at, both in enumerate(named):
            day, month = (
                whole(both[1] if both else days[at], 1, 31),
                month_of(both[2] if both else self.texts[at]),
            )
            if month and day:
                self.no_such_day[at] = True
                with suppress(ValueError):
                    values[at] = np.datetime64(f"{_LEAP_YEAR}-{month:02}-{day:02}")
        known = values[~np.isnat(values)]
        if (known[1:] < known[:-1]).any():  # in a water year, January would belong to the next column
            raise self.stop(0, tr("The months must run from January to December, each once."))
        return values

    def complaint(self, text: str) -> str:
        return tr('"{text}" is not a month, or has no such day. Correct it.', text=shown(text))


class YearsAcross(Layout):
    """A row for each `Mes`, each `Mes` and `Día`, or each `01-ene`, from January, and a column for
    each year."""

    name, title = "month_by_year", later("grid of months by years")
    kinds = ("flows", "flows_as_given", "recorded_levels", "energy")
    turn, clock, notes_unused_columns = Turn.SHAPE, WithinAYear, True

    def match(self, header: HeaderRow) -> Match | None:
        years = {
            at: year for at, cell in header.free.items() if (year := whole(cell.name, FIRST_YEAR, LAST_YEAR))
        }
        month = header.find("(mes(es)?|months?)( anos?| years?)?")
        month = header.roles.get("time") if month is None and _has_days_with_no_year(header) else month
        if len(years) < 2 or month is None or "year" in header.roles or header.wanted.column:
            return None
        across = np.array([12 * (year - _LEAP_YEAR) for year in years.values()], "timedelta64[M]")
        return header.match({header.wanted.kind.main.name: list(years)}, across, month=month)


def _has_days_with_no_year(header: HeaderRow) -> bool:
    below = header.grid.row(header.first_row) if header.first_row < len(header.grid.lines) else []
    return any(_DAY_AND_MONTH.fullmatch(cell) for cell in below[:3])
