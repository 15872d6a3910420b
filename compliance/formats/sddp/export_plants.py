"""One site into a record of `chidro`. The submission's own values win; its `sddp` block fills the rest."""

import numpy as np

from compliance.core.notes import Notes
from compliance.formats.sddp.columns import Record
from compliance.formats.sddp.curves import curves_of, five_points, spans
from compliance.formats.sddp.layouts import BY_FACTOR_TABLE, CONSTANT, PLANT, TABLES
from compliance.formats.sddp.sites import SddpSite
from compliance.hydraulics.curve import Curve
from compliance.language import tr
from compliance.model.base import unit_of, unit_shown

_WANTED_OF_A_PLANT = (
    "units",
    "capacity_mw",
    "factor_mw_per_m3s",
    "max_flow_m3s",
    "forced_outage_pct",
    "total_outage_pct",
    "upkeep_cost",
    "efficiency",
    "tailwater_level_m",
)
_WANTED_OF_A_RESERVOIR = (
    "min_volume_hm3",
    "max_volume_hm3",
    "start",
    "level_table",
    "area_table",
    "evaporation_mm",
)


def record_of(site: SddpSite, notes: Notes) -> Record:
    curves = curves_of(site)
    own = _links(site) | _plant(site) | _reservoir(site)
    own |= _tables(site, curves, own, notes)
    record = {key: value for key, value in site.sddp.items() if key in PLANT.by_key or key == PLANT.TAIL}
    if (text := site.sddp.get("columns_809_818")) is not None:  # as imports by version 0.1 hold it
        record.setdefault(PLANT.TAIL, {808 + len(str(text)): text})
    record |= {key: value for key, value in own.items() if value is not None}
    if own.get("level_table"):
        record |= _start(site, curves["level_table"], record)
    if not site.is_imported:
        # The declared factor is what was checked. Working from the head instead is the planner's choice.
        record.setdefault("factor_mode", BY_FACTOR_TABLE if "factor_table" in record else CONSTANT)
    return record


def blanks_in(site: SddpSite, record: Record) -> list[str]:
    """The fields that a planner would expect for this site, and that it could not fill."""
    wanted = [
        *(_WANTED_OF_A_PLANT if site.plant else ()),
        *(_WANTED_OF_A_RESERVOIR if site.reservoir else ()),
    ]
    if site.turbines_to:
        wanted.append("spill_code")
    if "tailwater_table" in record and "tailwater_level_m" in wanted:
        wanted.remove("tailwater_level_m")
    return [] if site.is_imported else [key for key in wanted if key not in record]


def _links(site: SddpSite) -> Record:
    return {
        "code": site.code,
        "name": site.name,
        "station": site.station,
        "spill_code": site.spills_to and site.spills_to.code,
        "turbine_code": site.turbines_to and site.turbines_to.code,
        "reservoir_code": site.shares_with and site.shares_with.code,
    }


def _plant(site: SddpSite) -> Record:
    if not (plant := site.plant):
        return {"units": 0, "capacity_mw": 0, "factor_mw_per_m3s": 0, "max_flow_m3s": 0}
    return {
        "units": len(plant.units) or None,
        "capacity_mw": plant.declared.net_capacity_mw,
        "factor_mw_per_m3s": plant.conversion_factor_mw_per_m3s,
        "max_flow_m3s": plant.declared.generation_arc_m3s,
        "efficiency": plant.efficiency,
        "tailwater_level_m": plant.tailwater_level_m,
    }


def _reservoir(site: SddpSite) -> Record:
    if not (reservoir := site.reservoir):
        return {"min_volume_hm3": 0, "max_volume_hm3": 0}
    outflow_m3s = None if site.is_imported and "mnto" in site.sddp else reservoir.min_outflow_m3s
    return {
        "min_volume_hm3": reservoir.declared.min_technical_volume_hm3,
        "max_volume_hm3": reservoir.declared.max_technical_volume_hm3,
        "min_outflow_m3s": outflow_m3s and min(outflow_m3s),
        "evaporation_mm": reservoir.evaporation_mm,
    }


def _tables(site: SddpSite, curves: dict[str, Curve], own: Record, notes: Notes) -> Record:
    tables = {}
    for key, curve in curves.items():
        low, high = (
            (curve.x[0], curve.x[-1])
            if key == "tailwater_table"
            else (own["min_volume_hm3"], own["max_volume_hm3"])
        )
        if low is None or high is None or low >= high or not spans(curve, low, high):
            remark = tr("{key} was left blank: there is no operating range that its curve spans.", key=key)
            notes.add(remark, site.asset.id)
            continue
        points, error = five_points(curve, low, high)
        tables[key] = np.column_stack([points.y, points.x]).ravel().tolist()
        if round(error, 3):
            remark = tr(
                "{key} of {id}: its five points are within {error} {unit} of the curve.",
                key=key,
                id=site.asset.id,
                error=error,
                unit=unit_shown(unit_of(TABLES[key][2])),
            )
            notes.add(remark)
    return tables


def _start(site: SddpSite, levels: Curve, record: Record) -> Record:
    level_m = site.reservoir.initial_level_m if site.reservoir else None
    if level_m is None:
        return {}
    if record.get("start_is_level", not site.is_imported):
        return {"start": level_m, "start_is_level": 1}
    low_hm3, high_hm3 = record["min_volume_hm3"], record["max_volume_hm3"]
    return {"start": (float(np.interp(level_m, levels.y, levels.x)) - low_hm3) / (high_hm3 - low_hm3)}
