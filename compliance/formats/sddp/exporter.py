"""A submission into an SDDP case."""

from collections.abc import Iterator
from itertools import count

from compliance.core.notes import Notes
from compliance.formats.sddp.case import Hydro, SddpCase, SddpRow, Vesp
from compliance.formats.sddp.changes import ChangeSettings, add_changes, has_lapsed
from compliance.formats.sddp.export_flows import add_stations
from compliance.formats.sddp.export_limits import limits_of, monthly_values, net_withdrawals_m3s
from compliance.formats.sddp.export_plants import blanks_in, record_of
from compliance.formats.sddp.layouts import PLANT, SCHEDULES, SYSTEM
from compliance.formats.sddp.schedules import remarks_on
from compliance.formats.sddp.settings import SddpSettings
from compliance.formats.sddp.sites import SddpSite, Sites
from compliance.formats.sddp.write import case_files
from compliance.language import tr
from compliance.model import Submission
from compliance.problems import InputError

_KNOWN_KEYS = {
    *PLANT.by_key,
    *SYSTEM.by_key,
    *SCHEDULES,
    *ChangeSettings.model_fields,
    PLANT.TAIL,
    "columns_809_818",
    "source",
}
_SIMULATED_ONLY = ("outlet_capacity_m3s", "head_loss_s2_per_m5", "energy_target_mwh")


def export_sddp(submission: Submission, vesp: Vesp = "storage") -> tuple[dict[str, bytes], list[str]]:
    """The files, and what a planner must know about them."""
    sites, notes, case = Sites(submission), Notes(), SddpCase()
    if not sites.all:
        raise InputError.at(submission.where(), tr("There is no plant or reservoir to export. Add one."))
    withdrawals_m3s = net_withdrawals_m3s(sites, notes)
    blanks: dict[str, list[str]] = {}
    for site in sites.all:
        hydro = Hydro(record_of(site, notes), site.asset.where(), site.system)
        add_changes(hydro, site, submission.declared_on, notes)
        for key, months in monthly_values(site, withdrawals_m3s.get(site), vesp).items():
            if limits := limits_of(site, key, months, submission.declared_on.year, notes):
                hydro.limits[key] = limits
        case.plants.append(hydro)
        for key in blanks_in(site, hydro.values):
            blanks.setdefault(key, []).append(site.asset.id)
        _note_site(site, hydro, notes)
    _add_systems(case, sites)
    add_stations(case, sites, notes)
    _note_left_out(sites, notes)
    _note_keys_left_out(sites.submission, notes)
    _note_moved_withdrawals(sites, notes)
    case.settings = SddpSettings(
        submission.declared_on, not any(has_lapsed(site, submission.declared_on) for site in sites.all)
    )
    _note_files(case, vesp, notes)
    return case_files(case), [*_blank_notes(blanks), *notes.texts()]


def _note_files(case: SddpCase, vesp: Vesp, notes: Notes) -> None:
    keys = {key for plant in case.plants for key in plant.limits}
    for remark in remarks_on(keys, vesp):
        notes.add(remark)
    dynamic = sorted(keys - {"rieg"})
    if any(plant.changes for plant in case.plants):
        dynamic.insert(0, "mhidro")
    if dynamic:
        remark = tr(
            "SDDP reads {files} only when sddp.dat sets TIPO DE CONFIGURACION to 1. Set it in your case.",
            files=", ".join(dynamic),
        )
        notes.add(remark)
    notes.add(
        tr("Unconfirmed: SDDP itself has not been run on an export. Open it there before relying on it.")
    )
    notes.add(tr("These are the hydro files of SDDP 16 alone. SDDP 18 and later use other formats."))


def _add_systems(case: SddpCase, sites: Sites) -> None:
    for site in sites.all:
        row = case.systems.setdefault(site.system, SddpRow({}, site.asset.where()))
        row.values = {key: value for key, value in site.sddp.items() if key in SYSTEM.by_key} | row.values
    taken = [row.values.get("system_number") for row in case.systems.values()]
    free = (number for number in count(1) if number not in taken)
    for id, row in case.systems.items():
        row.values.setdefault("system_name", id.upper())
        row.values["system_number"] = row.values.get("system_number") or next(free)


def _note_site(site: SddpSite, hydro: Hydro, notes: Notes) -> None:
    id = site.asset.id
    if not (site.given("code") and site.sddp.get("system")):
        remark = tr(
            "Codes and the system's id were chosen here. To match a case that exists, "
            "give system, code and station in each plant's sddp block."
        )
        notes.add(remark)
    if site.name != (site.sddp.get("name") or site.asset.name or id):
        notes.add(
            tr("Names were cut to SDDP's 12 letters. Choose others with sddp.name."), f"{id} ({site.name})"
        )
    if site.is_anothers:
        notes.add(tr("Another agent's asset is written as it was listed. The check did not judge it."), id)
    has_outflow = site.reservoir and site.reservoir.min_outflow_m3s and not site.is_imported
    if has_outflow and site.turbines_to is not site.spills_to:
        notes.add(
            tr("SDDP counts turbined water towards the minimum outflow, though it takes another course."), id
        )
    if site.shares_with:
        notes.add(tr("A plant that shares a reservoir is a record of its own, fed by the spill link."), id)
    if site.reservoir and site.reservoir.declared.flood_volume_hm3 and "vesp" not in hydro.limits:
        notes.add(tr("The flood volume was left out, for want of the maximum technical volume."), id)
    for key in sorted(set(site.sddp) - _KNOWN_KEYS):
        notes.add(tr("sddp.{key} is not a field of these files, and was left out.", key=key), id)


def _note_left_out(sites: Sites, notes: Notes) -> None:
    submission = sites.submission
    if assets := (*submission.chains, *submission.conduits, *submission.pumps):
        remark = tr("These files have no place for chains, conduits or pumping stations.")
        notes.add(remark, *(asset.id for asset in assets))
    written = {site.reservoir.id for site in sites.all if site.reservoir}
    if others := [reservoir.id for reservoir in submission.reservoirs if reservoir.id not in written]:
        notes.add(tr("An aggregate or its members were left out, so that no volume counts twice."), *others)


def _note_keys_left_out(submission: Submission, notes: Notes) -> None:
    for key in _SIMULATED_ONLY:
        if ids := [asset.id for asset in submission.assets if getattr(asset, key, None) is not None]:
            notes.add(tr("These files have no place for {key}.", key=key), *ids)
    if submission.simulation.system_energy_target_mwh is not None:
        notes.add(tr("These files have no place for {key}.", key="system_energy_target_mwh"))


def _note_moved_withdrawals(sites: Sites, notes: Notes) -> None:
    """SDDP takes each one where a site's water comes in."""
    for withdrawal in sites.submission.withdrawals:
        site = sites.reached_by(withdrawal.from_)
        if site and withdrawal.from_ != (site.reservoir or site.asset).id:
            remark = tr("A withdrawal from a river or a tailrace is written at the intake of a plant.")
            notes.add(remark, withdrawal.id)


def _blank_notes(blanks: dict[str, list[str]]) -> Iterator[str]:
    keys_by_ids: dict[tuple[str, ...], list[str]] = {}
    for key, ids in blanks.items():
        keys_by_ids.setdefault(tuple(ids), []).append(key)
    notes = Notes()
    if blanks:
        notes.add(
            tr("SDDP reads a blank as zero. Fill in these there, or under their keys in an sddp block.")
        )
    for same, keys in keys_by_ids.items():
        notes.add(tr("Left blank: {keys}.", keys=", ".join(keys)), *same)
    yield from notes.texts()
