import numpy as np

from compliance.language import later, tr
from compliance.tables.layouts import HeaderRow, Layout, Match, Turn
from compliance.tables.layouts._year_blocks import YearBlocks, months_across, whole
from compliance.tables.log import shown
from compliance.tables.times import Instants


class Days(YearBlocks):
    roles = ("day",)

    def read(self) -> Instants:
        return self.in_their_years([(1, day) if (day := whole(text, 1, 31)) else None for text in self.texts])

    def complaint(self, text: str) -> str:
        return tr('"{text}" is not a day of the month. Correct it.', text=shown(text))


class DaysDown(Layout):
    """`Día` 1 to 31 down, and `ENE` to `DIC` across, in a block for each year. The year is in a column, above
    each block, or in the name of the sheet or file."""

    name, title = "day_by_month", later("grid of days by months")
    kinds = ("flows", "flows_as_given", "daily_volumes", "recorded_levels")
    turn, clock, notes_unused_columns = Turn.SHAPE, Days, True

    def match(self, header: HeaderRow) -> Match | None:
        months = months_across(header)
        day = header.find("(dias?|days?)( mes| month)?")
        if len(months) < 6 or day is None or day > min(months) or header.wanted.column:
            return None
        if list(months.values()) != sorted(set(months.values())):
            raise header.fault(tr("The months must run from January to December, each once."))
        across = np.array(list(months.values()), "timedelta64[M]") - np.timedelta64(1, "M")
        return header.match({header.wanted.kind.main.name: list(months)}, across, day=day)
