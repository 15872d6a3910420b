"""A case into its files, through the layouts that read them. No figure is ever cut to fit."""

import math
from datetime import date

from compliance.formats.sddp.case import SddpCase, SddpRow
from compliance.formats.sddp.columns import ENCODING, LineLayout, Record, RecordError
from compliance.formats.sddp.layouts import (
    CHANGE,
    MISSING_FLOW,
    PLANT,
    SCHEDULES,
    STATION,
    SYSTEM,
    flows_layout,
)
from compliance.problems import InputError, Problem

MAX_PROBLEMS = 50


def case_files(case: SddpCase) -> dict[str, bytes]:
    writer = _Writer()
    writer.files["sistem.dat"] = [f"{SYSTEM.header()}  {case.settings.comment()}"]
    for id, system in case.systems.items():
        writer.add("sistem.dat", SYSTEM, system, {"system": id})
        writer.files[f"chidro{id}.dat"] = [PLANT.header()]
    for plant in case.plants:
        # No plant downstream is a blank, never 0.
        links = {key: plant.values.get(key) or None for key in ("spill_code", "turbine_code")}
        writer.add(f"chidro{plant.system}.dat", PLANT, plant, links)
        for key, limits in plant.limits.items():
            schedule = SCHEDULES[key]
            name = schedule.file(plant.system)
            writer.add(name, schedule.plant, limits, start=schedule.mark)
            writer.files[name].append(schedule.year.header())
            for year, months in sorted(limits.years.items()):
                writer.add(name, schedule.year, limits, {"year": year, "months": months})
    _write_changes(case, writer)
    for number, station in enumerate(case.stations.values(), 1):
        writer.add("htopol.dat", STATION, station, {"number": number})
    if not case.total_flows_m3s.empty:
        _write_flows(case, writer)
    if writer.problems:
        raise InputError(writer.problems[:MAX_PROBLEMS])
    return {
        name: "".join(f"{line}\n" for line in lines).encode(ENCODING) for name, lines in writer.files.items()
    }


class _Writer:
    def __init__(self) -> None:
        self.files: dict[str, list[str]] = {}
        self.problems: list[Problem] = []

    def add(
        self, name: str, layout: LineLayout, row: SddpRow, more: Record | None = None, start: str = ""
    ) -> None:
        lines = self.files.setdefault(name, [])
        try:
            lines.append(layout.write(row.values | (more or {}), start))
        except RecordError as error:
            self.problems.append(Problem(row.place, f"{name}: {error}"))


def _write_changes(case: SddpCase, writer: _Writer) -> None:
    by_day: dict[tuple[str, date], list[SddpRow]] = {}
    for plant in case.plants:
        name = {key: plant.values[key] for key in ("code", "name")}
        for day, change in plant.changes.items():
            by_day.setdefault((plant.system, day), []).append(SddpRow(change | name, plant.place))
    for system, day in sorted(by_day):
        file = f"mhidro{system}.dat"
        lines = writer.files.setdefault(file, ["$version=2"])
        lines += [f"MOD: {day:%d/%m/%Y}", f"!{CHANGE.header()[1:]}"]  # as version 2 has it
        for row in by_day[system, day]:
            writer.add(file, CHANGE, row)


def _write_flows(case: SddpCase, writer: _Writer) -> None:
    flows = case.total_flows_m3s
    codes = flows.columns.tolist()
    row = SddpRow({"slash": "/"}, next(iter(case.stations.values())).place)
    dates = [{"month": month.month, "year": month.year} for month in flows.index]
    writer.add("hinflw.dat", flows_layout(len(codes), "I"), row, dates[0] | {"stations": codes})
    layout = flows_layout(len(codes), "F")
    for day, values in zip(dates, flows.to_numpy().tolist(), strict=True):
        stations = [MISSING_FLOW if math.isnan(value) else value for value in values]
        writer.add("hinflw.dat", layout, row, day | {"stations": stations})
