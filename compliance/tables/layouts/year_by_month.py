import re

import numpy as np

from compliance.core.numbers import FIRST_YEAR, LAST_YEAR
from compliance.language import later, tr
from compliance.tables.clock import Clock
from compliance.tables.layouts import HeaderRow, Layout, Match, Turn
from compliance.tables.layouts._year_blocks import months_across
from compliance.tables.log import shown
from compliance.tables.times import Instants

_YEAR = re.compile(r"\s*(\d)[., ]?(\d{3})(?:[.,]0+)?(?: ?[-/] ?(?:\d\d)?(\d\d))?\s*\*?", re.ASCII)


class Years(Clock):
    roles = ("year",)

    def read(self) -> Instants:
        """A year that starts in another month must be written as 1990-91, or it could be either."""
        self.monthly, spans = True, self.match.across.astype(int).max() > 11  # type: ignore[union-attr]
        values = np.full(len(self.texts), np.datetime64("NaT", "s"))
        for at, text in enumerate(self.texts):
            if (found := _YEAR.fullmatch(text)) and FIRST_YEAR <= (
                year := int(found[1] + found[2])
            ) <= LAST_YEAR:
                if spans and not found[3]:
                    raise self.stop(at, tr("The months do not start in January. Write each year as 1990-91."))
                if not found[3] or (spans and int(found[3]) == (year + 1) % 100):
                    values[at] = np.datetime64(str(year))
        return values

    def complaint(self, text: str) -> str:
        return tr('"{text}" is not a year. Correct it.', text=shown(text))


class YearByMonth(Layout):
    """A row for each year, and `ENE` to `DIC`, `E` to `D` or `1` to `12`. If it starts in another month,
    write years as `1990-91`."""

    name, title = "year_by_month", later("grid of years by months")
    kinds = ("flows", "flows_as_given", "recorded_levels", "energy")
    turn, clock, notes_unused_columns = Turn.SHAPE, Years, True

    def match(self, header: HeaderRow) -> Match | None:
        months = months_across(header)
        if len(months) < 6 or header.wanted.column:
            return None
        if sorted(months.values()) != list(range(1, 13)):
            raise header.fault(tr("A table of years by months needs the twelve months, each once."))
        year = header.roles.get("year", min(months) - 1)
        if year < 0 or header.cells[min(months) - 1].name.startswith(("dia", "day")):
            raise header.missing(tr("year"))
        first = next(iter(months.values()))
        rolls_over = list(months.values()) == [(first - 1 + step) % 12 + 1 for step in range(12)]
        in_next_year = range(1, first) if rolls_over else ()
        offsets = [number + 11 if number in in_next_year else number - 1 for number in months.values()]
        across = np.array(offsets, "timedelta64[M]")
        return header.match({header.wanted.kind.main.name: list(months)}, across, year=year)
