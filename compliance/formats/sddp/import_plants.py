"""One record of `chidro`, with its monthly limits, into a plant, a reservoir and a withdrawal.

Each field is taken out of the record as it finds a place. What is left goes in the plant's `sddp` block.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from compliance.core.dates import one_or_twelve
from compliance.core.notes import Notes
from compliance.formats.imported import located
from compliance.formats.sddp.case import Hydro, Vesp
from compliance.formats.sddp.columns import Record, rounding
from compliance.formats.sddp.layouts import (
    BY_TAILWATER_TABLE,
    NO_FLOW_LIMIT,
    NUMBER_WIDTH,
    PLANT,
    SCHEDULES,
    TABLES,
)
from compliance.formats.sddp.schedules import filled, year_in_force
from compliance.hydraulics.curve import Curve
from compliance.language import tr
from compliance.model.base import Located


@dataclass(eq=False)
class PlantEntry:
    """A record, and the ids that it will have."""

    hydro: Hydro
    plant: str
    reservoir: str | None = None
    withdrawal: str | None = None

    @property
    def inlet(self) -> str:
        return self.reservoir or self.plant


class RecordSplitter:
    def __init__(self, entry: PlantEntry, notes: Notes, year: int, vesp: Vesp) -> None:
        self.entry, self.notes, self.year, self.vesp = entry, notes, year, vesp
        self.place = entry.hydro.place
        self.rest: Record = dict(entry.hydro.values)
        self.name = self.rest.pop("name")
        self.low_hm3 = self.rest.pop("min_volume_hm3") or 0.0
        self.high_hm3 = self.rest.pop("max_volume_hm3") or 0.0
        self.tables: dict[str, pd.DataFrame] = {}
        for key, limits in entry.hydro.limits.items():
            settings = {name: value for name, value in limits.values.items() if name not in ("code", "name")}
            if key == "rieg":  # a blank is 0, which is what an export writes
                settings["priority"] = settings["priority"] or 0
            years = filled(key, limits.years)
            if key == "vesp" and vesp == "storage" and entry.reservoir:
                years = {each: [self.storable(month) for month in months] for each, months in years.items()}
            self.rest[key] = located("", settings | {"years": years})

    def storable(self, storage_hm3: float | None) -> float | None:
        """The storage limit, capped at the maximum volume so that the flood volume cannot be negative."""
        if storage_hm3 is None or storage_hm3 <= self.high_hm3:
            return storage_hm3
        if storage_hm3 - self.high_hm3 > rounding(self.high_hm3, NUMBER_WIDTH):  # vesp prints one more digit
            remark = tr("Where vesp is above the maximum volume, the flood volume is taken as zero.")
            self.notes.add(remark, self.entry.plant)
        return self.high_hm3

    def reservoir(self, spills_to: str | None) -> Located:
        levels = self.curve("level_table")
        flood_hm3 = self.monthly("vesp")
        if flood_hm3 and self.vesp == "storage":
            flood_hm3 = [round(self.high_hm3 - storage_hm3, 7) for storage_hm3 in flood_hm3]
        declared = {
            "min_technical_level_m": levels and round(levels.at(self.low_hm3), 7),
            "max_physical_level_m": levels and round(levels.at(self.high_hm3), 7),
            "min_technical_volume_hm3": self.low_hm3,
            "max_technical_volume_hm3": self.high_hm3,
            "useful_volume_hm3": round(self.high_hm3 - self.low_hm3, 7),
            "flood_volume_hm3": _compact(flood_hm3),
            "min_guide_curve_hm3": _compact(self.monthly("vmin")),
            "max_guide_curve_hm3": _compact(self.monthly("vmxo")),
        }
        evaporation_mm = [depth or 0.0 for depth in self.rest.pop("evaporation_mm")]
        outflow_m3s = self.monthly("mnto")
        evidence = {
            "id": self.entry.reservoir,
            "name": self.name,
            "spills_to": spills_to,
            "bathymetry": self.table("level_table", levels),
            "area_curve": self.table("area_table", self.curve("area_table")),
            "seepage_curve": self.table("seepage_table", self.curve("seepage_table")),
            "evaporation_mm": one_or_twelve(evaporation_mm) if any(evaporation_mm) else None,
            "min_outflow_m3s": one_or_twelve(outflow_m3s)
            if outflow_m3s
            else self.positive("min_outflow_m3s"),
            "initial_level_m": self.start_level_m(levels),
        }
        return located(self.place, evidence | {"declared": located(self.place, declared)})

    def withdrawal(self) -> Located | None:
        if (demand_m3s := self.monthly("rieg")) is None:
            return None
        self.notes.add(tr("SDDP's withdrawals are net of returns, so they come with no return factor."))
        values: Record = {"id": self.entry.withdrawal, "name": self.name, "from": self.entry.inlet}
        if min(demand_m3s) < 0:
            self.notes.add(tr("A negative withdrawal is water returned to the river."), self.entry.plant)
            # In a declaration it would be a slip, which the simulator refuses.
            values["sddp"] = {"source": SCHEDULES["rieg"].file(self.entry.hydro.system)}
        return located(self.place, values | {"declared": {"demand_m3s": one_or_twelve(demand_m3s)}})

    def plant(self, turbines_to: str | None, spills_to: str | None, source: Record) -> Located:
        """Call it last: it takes all that is left."""
        rest, id = self.rest, self.entry.plant
        if (rest["factor_mw_per_m3s"] or 0) < 0:
            self.notes.add(tr("A negative factor marks a pump. It is kept as a plant with no factor."), id)
        unlimited = (rest["max_flow_m3s"] or 0) >= NO_FLOW_LIMIT
        if unlimited:
            self.notes.add(tr("99999.9 means no flow limit, so no generation arc is declared."), id)
        declared = {
            "net_capacity_mw": rest.pop("capacity_mw"),
            "generation_arc_m3s": None if unlimited else rest.pop("max_flow_m3s"),
        }
        by_table = rest["factor_mode"] == BY_TAILWATER_TABLE or not rest["tailwater_level_m"]
        tailwater = self.table("tailwater_table", self.curve("tailwater_table")) if by_table else None
        values = {
            "id": id,
            "name": self.name,
            "in_operation_since": rest.pop("in_operation_since"),
            "draws_from": self.entry.reservoir,
            "discharges_to": turbines_to,
            "spills_to": None if self.entry.reservoir else spills_to,
            "conversion_factor_mw_per_m3s": self.positive("factor_mw_per_m3s"),
            "conversion_factor_curve": self.table("factor_table", self.curve("factor_table")),
            "efficiency": self.positive("efficiency") if (rest["efficiency"] or 0) <= 1 else None,
            "tailwater_curve": tailwater,
            "tailwater_level_m": None
            if tailwater or not rest["tailwater_level_m"]
            else rest.pop("tailwater_level_m"),
            "declared": located(self.place, declared),
        }
        if not self.entry.reservoir and (
            rest["min_outflow_m3s"] or {"mnto", "vmin", "vmxo", "vesp"} & set(rest)
        ):
            self.notes.add(tr("With no reservoir, limits on storage and outflow stay in the sddp block."), id)
        kept = {key: value for key, value in rest.items() if _says_something(key, value)}
        return located(self.place, values | {"sddp": located(self.place, source | kept)})

    def positive(self, key: str) -> Any:
        return self.rest.pop(key) if (self.rest[key] or 0) >= 1e-9 else None

    def curve(self, key: str) -> Curve | None:
        """A table that a submission can hold: it rises, and spans the operating range."""
        figures = [figure or 0.0 for figure in self.rest[key]]
        while figures and not any(figures[-2:]):  # unused points
            del figures[-2:]
        points = list(dict.fromkeys(zip(figures[1::2], figures[::2], strict=True)))
        if not points:
            return None
        x, y = np.array(points).T
        is_sound = len(points) > 1 and x[0] >= 0 and (np.diff(x) > 0).all()
        is_sound &= key != "factor_table" or y.min() > 0
        is_sound &= (
            (np.diff(y) > 0).all() if key == "level_table" else key == "tailwater_table" or y.min() >= 0
        )
        if key != "tailwater_table":
            is_sound &= bool(self.entry.reservoir) and x[0] <= self.low_hm3 < self.high_hm3 <= x[-1]
        if not is_sound:
            remark = tr(
                "{key} is not a usable curve over the plant's range, so it stays in the sddp block.", key=key
            )
            self.notes.add(remark, self.entry.plant)
        return Curve(x, y) if is_sound else None

    def table(self, key: str, curve: Curve | None) -> str | None:
        if curve is None:
            return None
        del self.rest[key]
        field, x, y = TABLES[key]
        name = f"{field}/{self.entry.plant}_{key.removesuffix('_table')}.csv"
        columns = {x: curve.x, y: curve.y}
        self.tables[name] = pd.DataFrame(dict(reversed(columns.items())) if key == "level_table" else columns)
        return name

    def start_level_m(self, levels: Curve | None) -> float | None:
        start, is_level = self.rest["start"], self.rest["start_is_level"]
        if start is None or self.high_hm3 <= self.low_hm3:
            return None
        if levels and is_level and levels.at(self.low_hm3) <= start <= levels.at(self.high_hm3):
            return float(self.rest.pop("start"))
        if levels and not is_level and 0 <= start <= 1:
            volume_hm3 = self.low_hm3 + self.rest.pop("start") * (self.high_hm3 - self.low_hm3)
            return round(levels.at(min(volume_hm3, self.high_hm3)), 7)
        remark = tr("The start gives no level within a level table, so it stays in the sddp block.")
        self.notes.add(remark, self.entry.plant)
        return None

    def monthly(self, key: str) -> list[float] | None:
        """The twelve values in force. Other years stay in the `sddp` block, in full only if they differ."""
        if key not in self.rest:
            return None
        years = self.rest[key].get("years", {})
        year = year_in_force(years, self.year)
        months: list[float] | None = None if year is None else years[year]
        if months is None or (key == "mnto" and min(months) < 0):
            remark = tr("{key} has no whole year of usable values, so it stays in the sddp block.", key=key)
            self.notes.add(remark, self.entry.plant)
            return None
        if all(other == months for other in years.values()) and len(years) == max(years) - min(years) + 1:
            self.rest[key] = {name: value for name, value in self.rest[key].items() if name != "years"}
            self.rest[key] |= {"first_year": min(years), "last_year": max(years)}
        else:
            remark = tr(
                "{key} changes from year to year. {year} was taken, and the rest stay in the sddp block.",
                key=key,
                year=year,
            )
            self.notes.add(remark, self.entry.plant)
        return months


def _compact(months: list[float] | None) -> float | list[float] | None:
    return None if months is None else one_or_twelve(months)


def _says_something(key: str, value: Any) -> bool:
    """Whether a field's value is worth keeping. An export writes the default of an unused field anyway."""
    if isinstance(value, list):
        return any(value)
    return key not in PLANT.by_key or value not in (None, PLANT.by_key[key][0].unused)
