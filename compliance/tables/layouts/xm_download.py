import numpy as np

from compliance.language import later, tr
from compliance.tables.headers import Header
from compliance.tables.layouts import HeaderRow, Layout, Match, Turn
from compliance.tables.times import minutes_of


class HoursAcross(Layout):
    """`Fecha`, optional `Recurso`, `Código Recurso` and `Version`, and hours `0` to `23` or `1` to `24`."""

    name, title = "xm_download", later("XM's hourly download")
    kinds, turn = ("metering",), Turn.SHAPE

    def match(self, header: HeaderRow) -> Match | None:
        hours = {at: m for at, cell in header.free.items() if (m := _minutes(cell)) is not None}
        if len(hours) < 12 or not header.roles or header.wanted.column:
            return None
        minutes = list(hours.values())
        if minutes[-1] == 0 and minutes[:-1] == sorted(minutes[:-1]):
            minutes[-1] = 1440
        step, are_ends = 1440 // len(minutes), min(minutes) > 0
        starts = [minute - step for minute in minutes] if are_ends else minutes
        if not step or 60 % step or sorted(starts) != list(range(0, 1440, step)):
            raise header.fault(tr("The hours must run from 0 to 23, or from 1 to 24, each once."))
        match = header.match({"energy_kwh": list(hours)}, np.array(starts, "timedelta64[m]"))
        match.usual_unit, match.blanks = "kWh", "zero"
        if are_ends:
            match.notes += [tr("Times run up to hour 24, so each marks the end of its period.")]
        return match


def _minutes(cell: Header) -> int | None:
    minutes = minutes_of(cell.text)
    return minutes_of(cell.name) if minutes is None and cell.unit else minutes
