"""An SDDP case into a submission."""

import re
from datetime import date
from pathlib import Path

import pandas as pd

from compliance.core.notes import Notes
from compliance.formats.imported import Ids, Imported, located
from compliance.formats.sddp.case import SddpCase, Vesp
from compliance.formats.sddp.changes import as_of
from compliance.formats.sddp.import_plants import PlantEntry, RecordSplitter
from compliance.formats.sddp.import_rivers import local_flows_m3s, rivers, whole_years
from compliance.formats.sddp.layouts import PLANT
from compliance.formats.sddp.read import read_case
from compliance.formats.sddp.schedules import remarks_on
from compliance.language import tr
from compliance.model.base import Located
from compliance.problems import InputError

# How the names of hydro files start, in the manual's order.
_HYDRO_FILE = re.compile(
    r"(?i)[cm]hidro|mlosf|pmhi|rieg|m[xn](to|sp)|vale|vmxo|vmin|vesp|polhid|volmor|cari|enaprn|csetresv"
    r"|ene(ale|min|esp)|heff|opechd|htopol|hinflw"
)


def import_sddp(source: Path, vesp: Vesp = "storage") -> Imported:
    case, ids, notes = read_case(source), Ids(), Notes()
    day = case.settings.starts_on or date.today()
    _opening_notes(case, vesp, notes)
    entries = _entries(case, day, ids, notes)
    network = _Network(entries)
    blocks: dict[str, list[Located]] = {"reservoirs": [], "plants": [], "withdrawals": []}
    tables: dict[str, pd.DataFrame] = {}
    systems = dict(case.systems)
    for entry in entries:
        splitter = RecordSplitter(entry, notes, day.year, vesp)
        turbines_to, spills_to = (network.take(splitter, key) for key in ("turbine_code", "spill_code"))
        if turbines_to and not (spills_to or entry.reservoir):
            splitter.rest["spill_code"] = splitter.rest["spill_code"] or 0  # or it would follow the turbines
        if entry.reservoir:
            blocks["reservoirs"].append(splitter.reservoir(spills_to))
        blocks["withdrawals"] += filter(None, [splitter.withdrawal()])
        origin = {"system": entry.hydro.system, "source": f"chidro{entry.hydro.system}.dat"}
        if system := systems.pop(entry.hydro.system, None):  # its first plant keeps what sistem.dat says
            origin |= system.values
        blocks["plants"].append(splitter.plant(turbines_to, spills_to, origin))
        tables |= splitter.tables
    if systems:
        notes.add(tr("Systems with no hydro plants were left out."), *systems)
    local_m3s = local_flows_m3s(case)
    blocks["rivers"], flow_tables = rivers(case, local_m3s, network.inlets(), ids, notes)
    if not flow_tables:
        notes.add(tr("There are no inflows. They need both htopol.dat and hinflw.dat."))
    elif dry := [e.plant for e in entries if e.hydro.values["station"] not in case.stations]:
        notes.add(tr("The plant's station is not in htopol.dat, so it has no river."), *dry)
    heading = {
        "format": 1,
        "agent": {"name": "SDDP"},
        "declared_on": day,
        "simulation": whole_years(local_m3s),
    }
    return Imported(located(str(source), heading | blocks), notes.texts(), tables | flow_tables)


def _opening_notes(case: SddpCase, vesp: Vesp, notes: Notes) -> None:
    notes.add(
        tr(
            "SDDP holds no evidence, minimum physical level or dead volume. Its level tables stand in for "
            "surveys, on its own datum, and give the two declared levels."
        )
    )
    notes.add(
        tr("SDDP names no agent and no date. declared_on is the start of the study.")
        if case.settings.starts_on
        else tr("The source gives no date, so declared_on is today.")
    )
    has_weeks = case.total_flows_m3s.empty and "hinflw_w.dat" in map(str.lower, case.unread)
    if case.settings.is_weekly or has_weeks:
        notes.add(tr("This is a weekly case. Only monthly inflows and limits are read, not weekly ones."))
    if not case.settings.is_dynamic and any(plant.changes for plant in case.plants):
        notes.add(tr("TIPO DE CONFIGURACION is not 1 in sddp.dat, so SDDP applies no change in mhidro."))
    for remark in remarks_on({key for plant in case.plants for key in plant.limits}, vesp):
        notes.add(remark)
    if case.overlong:
        remark = tr(
            "Column 51, between the capacity and the factor, is not blank. It belongs to neither field "
            "and was not read: check both figures."
        )
        notes.add(remark, *case.overlong)
    if case.empty:
        notes.add(tr("Some files are empty. Check that they were copied whole."), *case.empty)
    if hydro := [name for name in case.unread if _HYDRO_FILE.match(name)]:
        notes.add(tr("Some hydro files were not read."), *hydro, in_full=True)
    if others := [name for name in case.unread if name not in hydro]:
        notes.add(tr("Other files of the case were not read."), *others)


def _entries(case: SddpCase, day: date, ids: Ids, notes: Notes) -> list[PlantEntry]:
    entries = []
    for hydro in case.plants:
        code = hydro.values["code"]
        id = ids.new(hydro.values["name"] or f"plant {code}", code)
        entries.append(PlantEntry(as_of(hydro, day if case.settings.is_dynamic else None, id, notes), id))
    for entry in entries:
        values = entry.hydro.values
        if values["min_volume_hm3"] or values["max_volume_hm3"]:
            entry.reservoir = ids.new(entry.plant, "reservoir")
        if "rieg" in entry.hydro.limits:
            entry.withdrawal = ids.new(entry.plant, "withdrawal")
    return entries


class _Network:
    """Which record each link names. A code is sought in the plant's own system, then in the others."""

    def __init__(self, entries: list[PlantEntry]) -> None:
        self.entries = entries
        self.by_code: dict[int, list[PlantEntry]] = {}
        for entry in entries:
            self.by_code.setdefault(entry.hydro.values["code"], []).append(entry)

    def below(self, entry: PlantEntry, key: str) -> PlantEntry | None:
        found = self.by_code.get(entry.hydro.values[key], [])
        found = [other for other in found if other.hydro.system == entry.hydro.system] or found
        if found[1:]:
            problem = tr("several other systems have a plant with this code. Give each its own.")
            raise InputError.at(entry.hydro.place, str(PLANT.by_key[key][0].fault(problem)))
        return found[0] if found else None

    def take(self, splitter: RecordSplitter, key: str) -> str | None:
        """The id that the link leads to. A link to nowhere stays in the record."""
        if target := self.below(splitter.entry, key):
            del splitter.rest[key]
            return target.inlet
        if splitter.rest[key]:
            remark = tr(
                "The plant downstream is in no chidro file here, so its code stays in the sddp block."
            )
            splitter.notes.add(remark, splitter.entry.plant)
        return None

    def inlets(self) -> dict[int, str]:
        """The asset that each station feeds. Of plants that share a station, the uppermost gets its flow."""
        fed = {
            target
            for entry in self.entries
            for key in ("spill_code", "turbine_code")
            if (target := self.below(entry, key))
            and target.hydro.values["station"] == entry.hydro.values["station"]
        }
        inlets: dict[int, str] = {}
        for entry in sorted(self.entries, key=fed.__contains__):
            inlets.setdefault(entry.hydro.values["station"], entry.inlet)
        return inlets
