"""A folder of SDDP files into a case, with every faulty line reported at once."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from graphlib import CycleError
from pathlib import Path
from typing import TypeVar

import pandas as pd

from compliance.core.text import decode, read_bytes
from compliance.formats.sddp.case import Hydro, MonthlyLimits, SddpCase, SddpRow
from compliance.formats.sddp.columns import LineLayout, Record, RecordError
from compliance.formats.sddp.layouts import (
    CHANGE,
    MISSING_FLOW,
    NUMBER_WIDTH,
    PLANT,
    SCHEDULES,
    STATION,
    SYSTEM,
    YEARS,
    MonthlyFile,
    flows_layout,
)
from compliance.formats.sddp.settings import from_comment, from_sddp_dat
from compliance.language import tr
from compliance.problems import InputError, Problem, reason_of

MAX_BYTES = 50 * 2**20
MAX_LINES = 100_000
MAX_CODES = 9999
MAX_PROBLEMS = 50
Lines = list[tuple[str, str]]  # each with its place
R = TypeVar("R", bound=SddpRow)


def read_case(source: Path) -> SddpCase:
    """`source` is the case's folder, or any file in it. All systems are read together."""
    return _CaseReader(source.parent if source.is_file() else source).read()


class _CaseReader:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.case = SddpCase()
        self.problems: list[Problem] = []
        self.paths: dict[str, Path] = {}  # those not yet read
        try:
            paths = sorted(path for path in folder.iterdir() if path.suffix.lower() in (".dat", ".csv"))
        except OSError as error:
            message = tr("Cannot open this folder ({reason}). Check its name.", reason=reason_of(error))
            raise InputError.at(folder, message) from error
        for path in paths:
            if (twin := self.paths.setdefault(path.name.lower(), path)) != path:
                self.report(path.name, tr("It repeats {other}. Keep one of the two.", other=twin.name))

    def read(self) -> SddpCase:
        systems = [match[1] for name in self.paths if (match := re.fullmatch(r"chidro(\w\w?)\.dat", name))]
        if not systems:
            message = tr("There is no chidroXX.dat here. Give the folder of an SDDP case.")
            raise InputError.at(self.folder, message)
        self.read_systems()
        listed = list(self.case.systems)
        for system in sorted(systems, key=lambda id: listed.index(id) if id in listed else len(listed)):
            self.read_plants(system)
        self.read_stations()
        self.read_flows()
        self.read_settings()
        if not (self.problems or self.case.plants):
            self.report(str(self.folder), tr("Its chidro files hold no plants. Copy them again, whole."))
        if self.problems:
            raise InputError(self.problems)
        self.case.unread = [path.name for path in self.paths.values()]
        return self.case

    def report(self, place: str, message: str) -> None:
        self.problems.append(Problem(place, message))
        if len(self.problems) >= MAX_PROBLEMS:
            raise InputError([*self.problems, Problem(place, tr("Reading stopped here. Fix these first."))])

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        try:
            yield
        except RecordError as error:
            self.report(place, str(error))

    def lines(self, name: str) -> Lines:
        """The lines of a file that may be absent, without the blank ones."""
        if not (path := self.paths.pop(name, None)):
            return []
        text = unicodedata.normalize("NFC", decode(read_bytes(path, path.name, MAX_BYTES), path.name)[0])
        if not text.strip():
            self.case.empty.append(path.name)
        lines = re.split(r"\r*\n|\r", text.replace("\xa0", " ").rstrip("\x1a"), maxsplit=MAX_LINES)
        if len(lines) > MAX_LINES:
            message = tr("It has over {limit} lines. Check that it is an SDDP file.", limit=MAX_LINES)
            raise InputError.at(path.name, message)
        if name.startswith("chidro") and not text.strip():  # even a system with no plants has a header
            raise InputError.at(path.name, tr("The file is empty. Copy it again, or remove it."))
        # The manual gives mhidro a version line, and real files of version 2 follow its columns.
        is_known = name.startswith("mhidro") and re.fullmatch(r"(?i)\$version *= *[12]\s*", lines[0])
        if is_known:
            lines[0] = ""
        elif lines[0].lower().startswith("$version"):
            message = tr("This is the format of a later SDDP. Save the case in the format of SDDP 16.")
            raise InputError.at(f"{path.name}:1", message)
        return [(f"{path.name}:{at}", line.rstrip("\t")) for at, line in enumerate(lines, 1) if line.strip()]

    def below_header(self, lines: Lines, layout: LineLayout) -> Lines:
        if lines and not lines[0][0].endswith(":1") and re.match(r" *\d", lines[0][1]):
            return lines  # the header is a blank line
        for place, line in lines[:1]:
            with suppress(RecordError):
                if layout.columns[0].read(line) is not None:
                    self.report(
                        place, tr("SDDP takes the first line for a header. Add one above this record.")
                    )
        return [(place, line) for place, line in lines[1:] if not line.startswith("!")]

    def record(self, layout: LineLayout, place: str, line: str) -> Record:
        values = _needing(layout, line, "code")
        if layout.drops_a_digit(line):
            self.case.overlong.append(place)
        return values

    def read_systems(self) -> None:
        if lines := self.lines("sistem.dat"):
            self.case.settings = from_comment(lines[0][1])
        for place, line in self.below_header(lines, SYSTEM):
            with self.at(place):
                values = _needing(SYSTEM, line, "system")
                self.case.systems[values.pop("system").lower()] = SddpRow(values, place)

    def read_plants(self, system: str) -> None:
        plants: dict[int, Hydro] = {}
        faults = len(self.problems)
        for place, line in self.below_header(self.lines(f"chidro{system}.dat"), PLANT):
            with self.at(place):
                values = self.record(PLANT, place, line)
                _add(plants, PLANT, "code", Hydro(values, place, system))
        self.case.plants += plants.values()
        if len(self.problems) == faults:  # else a plant that was not read would seem to be absent
            for schedule in SCHEDULES.values():
                self.read_schedule(schedule, system, plants)
            self.read_changes(system, plants)

    def read_changes(self, system: str, plants: dict[int, Hydro]) -> None:
        day: date | None = None
        for place, line in self.lines(f"mhidro{system}.dat"):
            with self.at(place):
                if line.lstrip().upper().startswith("MOD"):
                    day = date.min  # so that a fault here is not blamed on the lines below
                    day = _day_of_change(line)
                elif not re.match(r"(?i)!| *NUM\b", line):
                    if day is None:
                        raise RecordError(tr("A line such as MOD: 31/12/2030 must date the change first."))
                    values = self.record(CHANGE, place, line)
                    changes = _plant(values["code"], CHANGE, plants).changes
                    changes[day] = changes.get(day, {}) | _changed(values)

    def read_schedule(self, schedule: MonthlyFile, system: str, plants: dict[int, Hydro]) -> None:
        limits: MonthlyLimits | None = None
        for place, line in self.lines(schedule.file(system)):
            with self.at(place):
                if line.lstrip().upper().startswith(schedule.mark[:4]):
                    limits = MonthlyLimits({}, place)  # so that a fault here is not blamed on the lines below
                    limits.values = _needing(schedule.plant, line, "code")
                    _attach(limits, schedule, plants)
                elif not re.match(r"(?i)!| *(A\S{1,2}O|YEAR)\b", line):
                    if limits is None:
                        raise RecordError(
                            tr(
                                "A line that starts with {mark} must name the plant first.",
                                mark=schedule.mark,
                            )
                        )
                    values = _needing(schedule.year, line, "year")
                    if values["year"] not in YEARS or values["year"] in limits.years:
                        raise schedule.year.columns[0].fault(tr("the year is repeated or out of range."))
                    limits.years[values["year"]] = values["months"]

    def read_stations(self) -> None:
        for place, line in self.lines("htopol.dat"):
            with self.at(place):
                # Older files are padded to a fixed count with numbered lines that hold nothing.
                if line[5:].strip(" 0"):
                    _add(
                        self.case.stations,
                        STATION,
                        "station",
                        SddpRow(_needing(STATION, line, "station"), place),
                    )
        try:
            self.case.upstream()
        except CycleError as error:
            loop = error.args[1]
            message = tr(
                "The stations form a loop: {loop}. Correct a link.", loop=" -> ".join(map(str, loop))
            )
            self.report(self.case.stations[loop[0]].place, message)

    def read_flows(self) -> None:
        if not (lines := self.lines("hinflw.dat")):
            return
        codes: list[int] = []
        with self.at(lines[0][0]):
            codes = _station_codes(lines[0][1].rstrip())
        layout = flows_layout(len(codes), "F")
        months: dict[date, list[float | None]] = {}
        for place, line in lines[1:] if codes else ():
            with self.at(place):
                values = _needing(layout, line, "month", "year")
                is_month = values["year"] in YEARS and 1 <= values["month"] <= 12
                if not is_month or (month := date(values["year"], values["month"], 1)) in months:
                    raise layout.columns[0].fault(tr("the month is repeated or out of range."))
                months[month] = values["stations"]
        flows = pd.DataFrame(list(months.values()), pd.DatetimeIndex(list(months)), codes, dtype=float)
        self.case.total_flows_m3s = flows.mask(flows == MISSING_FLOW).sort_index()

    def read_settings(self) -> None:
        with suppress(InputError):  # the hydro files can do without it
            if lines := self.lines("sddp.dat"):
                self.case.settings = from_sddp_dat("\n".join(line for _, line in lines))


def _needing(layout: LineLayout, line: str, *keys: str) -> Record:
    values = layout.read(line)
    for key in keys:
        if values[key] is None:
            raise layout.by_key[key][0].fault(tr("it is blank. Fill it in."))
    return values


def _add(rows: dict[int, R], layout: LineLayout, key: str, row: R) -> None:
    if row.values[key] <= 0:
        raise layout.by_key[key][0].fault(tr("a code must be above 0."))
    for link in ("station", "downstream_station", "spill_code", "turbine_code"):
        if (row.values.get(link) or 0) < 0:
            raise layout.by_key[link][0].fault(tr("a code must be above 0."))
    if (first := rows.setdefault(row.values[key], row)) is not row:
        raise layout.by_key[key][0].fault(tr("this code is already used at {place}.", place=first.place))


def _plant(code: int, layout: LineLayout, plants: dict[int, Hydro]) -> Hydro:
    if code not in plants:
        raise layout.columns[0].fault(tr("this system has no plant {code}.", code=code))
    return plants[code]


def _day_of_change(line: str) -> date:
    with suppress(ValueError):
        match = re.match(r"(?ia) *MOD: *(\d\d?)[/-] ?(\d\d?)[/-](\d{4})\b", line)
        if match and int(match[3]) in YEARS:
            return date(int(match[3]), int(match[2]), int(match[1]))
    raise RecordError(tr("Write the date as day, month and year, such as MOD: 31/12/2030."))


def _changed(values: Record) -> Record:
    """The fields that a record of `mhidro` fills. It cannot change what the plant is, or where it stands."""
    fixed = ("code", "name", "station", "spill_code", "turbine_code", "future")
    return {
        key: value
        for key, value in values.items()
        if key not in fixed and value is not None and not (isinstance(value, list) and set(value) == {None})
    }


def _attach(limits: MonthlyLimits, schedule: MonthlyFile, plants: dict[int, Hydro]) -> None:
    column, plant = schedule.plant.columns[0], _plant(limits.values["code"], schedule.plant, plants)
    if (first := plant.limits.setdefault(schedule.key, limits)) is not limits:
        raise column.fault(tr("this code is already used at {place}.", place=first.place))


def _station_codes(line: str) -> list[int]:
    count = min(max((len(line) - 1) // NUMBER_WIDTH, 1), MAX_CODES)
    layout = flows_layout(count, "I")
    codes: list[int] = layout.read(line)["stations"]
    seen: set[int | None] = {None}
    for column, code in zip(layout.by_key["stations"], codes, strict=True):
        if code in seen:
            raise column.fault(tr("the station's code is blank or repeated."))
        seen.add(code)
    return codes
