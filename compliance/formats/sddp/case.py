"""An SDDP case as its files hold it: the meeting point of reading, writing, import and export."""

from dataclasses import dataclass, field
from datetime import date
from graphlib import TopologicalSorter
from typing import Literal

import pandas as pd

from compliance.formats.sddp.columns import Record
from compliance.formats.sddp.settings import SddpSettings

# What `vesp` holds: the highest storage allowed, or the empty space above it.
Vesp = Literal["storage", "empty"]


@dataclass
class SddpRow:
    values: Record
    place: str  # where it was read, or the asset it was made from


@dataclass
class MonthlyLimits(SddpRow):
    """One plant's block in a file of monthly values. A blank month is None."""

    years: dict[int, list[float | None]] = field(default_factory=dict)


@dataclass
class Hydro(SddpRow):
    """A record of `chidro`: a plant with its reservoir."""

    system: str
    limits: dict[str, MonthlyLimits] = field(default_factory=dict)  # by the key of their schedule
    changes: dict[date, Record] = field(default_factory=dict)  # the fields that `mhidro` gives on each day


@dataclass
class SddpCase:
    systems: dict[str, SddpRow] = field(default_factory=dict)
    plants: list[Hydro] = field(default_factory=list)
    stations: dict[int, SddpRow] = field(default_factory=dict)
    total_flows_m3s: pd.DataFrame = field(default_factory=pd.DataFrame)  # months by stations; NaN is missing
    settings: SddpSettings = field(default_factory=SddpSettings)
    unread: list[str] = field(default_factory=list)  # names of files
    empty: list[str] = field(default_factory=list)
    overlong: list[str] = field(default_factory=list)  # places of records with a digit between two fields

    def upstream(self) -> dict[int, list[int]]:
        """The stations just above each station, headwaters first. Raises CycleError."""
        above: dict[int, list[int]] = {code: [] for code in self.stations}
        for code, station in self.stations.items():
            above.get(station.values.get("downstream_station") or -1, []).append(code)
        return {code: above[code] for code in TopologicalSorter(above).static_order()}
