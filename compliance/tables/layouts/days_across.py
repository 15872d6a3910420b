import re

import numpy as np

from compliance.language import later, tr
from compliance.tables.layouts import HeaderRow, Layout, Match, Turn
from compliance.tables.layouts._year_blocks import YearBlocks, month_of
from compliance.tables.times import Instants

_DAY = re.compile(r"(?:d|dia|day|q|valor|value)? ?(\d\d?)(?: 0)?")


class Months(YearBlocks):
    def read(self) -> Instants:
        if any(starts := [(month, 1) if (month := month_of(text)) else None for text in self.texts]):
            return self.in_their_years(starts)
        return np.asarray(super().read().astype("datetime64[M]").astype("datetime64[s]"))


class DaysAcross(Layout):
    """A row for each month, under `Año` and `Mes` or as `2024-03`, and days `1` to `31` across."""

    name, title = "month_by_day", later("grid of months by days")
    kinds = ("flows", "flows_as_given", "daily_volumes", "recorded_levels")
    turn, clock, notes_unused_columns = Turn.SHAPE, Months, True

    def match(self, header: HeaderRow) -> Match | None:
        days = {at: int(day[1]) for at, cell in header.free.items() if (day := _DAY.fullmatch(cell.name))}
        if len(days) < 28 or not {"time", "month"} & set(header.roles) or header.wanted.column:
            return None
        if list(days.values()) != list(range(1, min(len(days), 31) + 1)):
            raise header.fault(tr("The days must run from 1 to 31, each once."))
        return header.match(
            {header.wanted.kind.main.name: list(days)}, np.arange(len(days), dtype="timedelta64[D]")
        )
