"""A table of flows as the studies of a single river take it, and what to tell the reader about it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from compliance.hydrology.records import Floats, Times, missing_steps
from compliance.hydrology.run_of_river import calendar_months
from compliance.language import listed, month_names, tr
from compliance.model.table import TableData
from compliance.problems import InputError


@dataclass(frozen=True, eq=False)
class FlowRecord:
    table: TableData
    times: Times  # in days or in months, as the table has them
    flows_m3s: Floats

    @classmethod
    def of(cls, table: TableData) -> "FlowRecord":
        return cls(table, times_of(table), table.frame["flow_m3s"].to_numpy(np.float64))

    @property
    def daily(self) -> bool:
        return is_daily(self.times)

    def refuse(self, message: str) -> InputError:
        return InputError.at(self.table.readings[0].file, message)

    def absent_months(self) -> str:
        """The calendar months that no year has a flow for."""
        present = set(calendar_months(self.times).tolist())
        return listed((name for month, name in enumerate(month_names()) if month not in present), 12)

    def fact(self) -> tuple[str, str]:
        count, first, last = len(self.times), self.times[0], self.times[-1]
        if self.daily:
            return tr("Record"), tr(
                "{count} days, from {first} to {last}", count=count, first=first, last=last
            )
        return tr("Record"), tr("{count} months, from {first} to {last}", count=count, first=first, last=last)

    def notes(self) -> Iterator[str]:
        if not self.daily:
            yield tr("Monthly means hide each month's high and low days. Use daily flows if you have them.")
        if missing := missing_steps(self.times):
            yield tr("Flows missing from the record, and left out: {count}.", count=missing)
        if negative := int((self.flows_m3s < 0).sum()):
            yield tr("Flows below zero in the record: {count}.", count=negative)
        yield from reading_notes(self.table)


def times_of(table: TableData) -> Times:
    """The first column, in months if no two of its dates share one, else in days."""
    days: Times = table.frame.iloc[:, 0].to_numpy().astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    return months if (months[1:] != months[:-1]).all() else days


def is_daily(times: Times) -> bool:
    return np.datetime_data(times.dtype)[0] == "D"


def reading_notes(table: TableData) -> list[str]:
    """Whatever the reader assumed, and then what it set aside."""
    notes = ((each.file, note) for each in table.readings for note in (*each.assumptions, *each.notes))
    return [f"{file}: {note}" for file, note in dict.fromkeys(notes)]
