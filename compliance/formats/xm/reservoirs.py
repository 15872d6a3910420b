"""PARATEC's list of reservoirs. It holds declared values and no evidence."""

from typing import Any

from compliance.core.dates import one_or_twelve
from compliance.core.notes import Notes
from compliance.formats.xm.entries import MAX_PROBLEMS, XmEntry, text_of
from compliance.formats.xm.records import XmReservoir
from compliance.language import fold, tr
from compliance.problems import InputError, nearest

_FIGURES = {
    "minPhysicalLevel": "min_physical_level_m",
    "minTechnicalLevel": "min_technical_level_m",
    "maxPhysicalLevel": "max_physical_level_m",
    "deadVolume": "dead_volume_hm3",
    "minTechnicalVolume": "min_technical_volume_hm3",
    "maxTechnicalVolume": "max_technical_volume_hm3",
    "usefulVolume": "useful_volume_hm3",
    "totalVolume": "total_volume_hm3",
    "usefulVolumeGWh": "useful_energy_gwh",
}
_CURVES = {"curva guia minima": "min_guide_curve_hm3", "curva guia maxima": "max_guide_curve_hm3"}
_MONTHS = "january february march april may june july august september october november december"
CARRIED = {
    *_FIGURES,
    *("reservoir", "isReservoirAggregate", "listReservoirAggregate", "operatingCurve", "convertionFactor"),
}


def read_reservoirs(entries: list[XmEntry], notes: Notes) -> list[XmReservoir]:
    names = {fold(entry.text("reservoir")) for entry in entries}
    storages: dict[str, XmReservoir] = {}
    for entry in entries:
        name = entry.text("reservoir")
        if not name or fold(name) in storages:
            entry.report("reservoir", tr("The name is missing or repeated. Give each entry its own."))
        declared = {field: entry.figure(key) for key, field in _FIGURES.items()} | _curves(entry, notes)
        members, factor = _members(entry, names), entry.figure("convertionFactor")
        storages[fold(name)] = XmReservoir(
            name, entry.place, entry.text("operator"), members, factor, declared
        )
    if entries[0].problems:
        raise InputError(entries[0].problems)
    return list(storages.values())


def _curves(entry: XmEntry, notes: Notes) -> dict[str, Any]:
    curves: dict[str, Any] = {}
    for curve in entry.list_of("operatingCurve", dict):
        title = text_of(curve.get("operatingCurveName"))
        if not (field := _CURVES.get(fold(title))):
            remark = tr("The curve '{title}' is of no known kind and was left out.", title=title[:60])
            notes.add(remark, entry.text("reservoir"))
        elif field in curves:
            entry.report("operatingCurve", tr("An entry gives {key} twice. Keep one of the two.", key=title))
        else:
            curves[field] = one_or_twelve(
                entry.number(f"{title}, {month}", curve.get(month)) for month in _MONTHS.split()
            )
    return curves


def _members(entry: XmEntry, names: set[str]) -> list[str]:
    key = "listReservoirAggregate"
    if fold(entry.text("isReservoirAggregate")) == "no":
        return []
    members = [name for name in entry.list_of(key, str) if name.strip()]
    for name in members:
        if fold(name) not in names and len(entry.problems) < MAX_PROBLEMS:
            missing = tr("There is no entry {name}.", name=name[:60])
            entry.report(key, f"{missing} {nearest(name, sorted(names))}")
    return members
