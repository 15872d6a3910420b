"""A small fictional submission with round numbers, and a way to change it by dotted paths.

Survey: 100 m 0, 110 m 10, 120 m 30, 130 m 60, 140 m 100 hm³.
Intake: 4 × 3 m from 110 m at 36 m³/s, so v = 3 m/s, Fr = 3 ÷ √39.24 = 0.47891, and the top is at 114 m.
"""

from copy import deepcopy
from datetime import date, timedelta

import pytest

import compliance
from tests.support import result_of, write_submission

SURVEY = "level_m,volume_hm3,area_km2\n100,0,0.5\n110,10,1.5\n120,30,2.5\n130,60,3.5\n140,100,4.5\n"
INTAKE = {
    "id": "gate",
    "orientation": "horizontal",
    "invert_level_m": 110,
    "height_m": 4,
    "width_m": 3,
    "plant": "plant",
    "method": "gordon_asymmetric",
}


def april(value, others):
    return [others] * 3 + [value] + [others] * 8


def hours(peaks=None, first=None, last=None):
    """Plain metering: `peaks` as {hour: MW}, and a quiet noon on each day from `first` to `last`."""
    start = date.fromisoformat(first or "2000-01-01")
    count = (date.fromisoformat(last) - start).days + 1 if last else 0
    rows = {f"{start + timedelta(day)} 12:00": 1 for day in range(count)} | (peaks or {})
    return "timestamp,energy_kwh\n" + "".join(f"{hour},{mw * 1000:.4f}\n" for hour, mw in rows.items())


def wide(*rows):
    """XM's download layout, from (day, name, code, MW in every hour)."""
    header = "Fecha,Recurso,Código Recurso," + ",".join(map(str, range(24)))
    return "\n".join([header, *(",".join([*row[:3], *[str(row[3] * 1000)] * 24]) for row in rows)]) + "\n"


def flows(by_year):
    """{year: twelve flows} as a plain table."""
    rows = (f"{year}-{i + 1:02},{q}\n" for year, qs in by_year.items() for i, q in enumerate(qs))
    return "month,flow_m3s\n" + "".join(rows)


ASSETS = {
    "lake": {
        "block": "reservoirs",
        "bathymetry": "survey.csv",
        "surveyed_on": "2020-01-15",
        "spill_level_m": 135,
        "intakes": [INTAKE],
        "flood_control": True,
        "other_uses": True,
        "flood_levels_m": april(132.5, 135),
        "studies": {"flood_volume": "Floods 2019", "min_guide_curve": "Plan A", "max_guide_curve": "Plan B"},
        "declared": {
            "min_physical_level_m": 110,
            "min_technical_level_m": 120,
            "max_physical_level_m": 135,
            "dead_volume_hm3": 10,
            "min_technical_volume_hm3": 20,
            "max_technical_volume_hm3": 70,
            "useful_volume_hm3": 50,
            "total_volume_hm3": 80,
            "flood_volume_hm3": april(10, 0),
            "min_guide_curve_hm3": 25,
            "max_guide_curve_hm3": 60,
        },
    },
    "plant": {
        "block": "plants",
        "draws_from": "lake",
        "connection_contract_mw": 80,
        "meter_code": "PLNT",
        "metering": "meter.csv",
        "units": [
            {"id": "u1", "net_capacity_mw": 36, "nameplate_flow_m3s": 18},
            {"id": "u2", "net_capacity_mw": 36, "nameplate_flow_m3s": 18},
        ],
        "conversion_factor_mw_per_m3s": 2,
        "tailwater_level_m": -100,
        "declared": {"net_capacity_mw": 72, "generation_arc_m3s": 36},
    },
    "river": {"block": "rivers", "drainage_area_km2": 1000},
    "creek": {
        "block": "minor_series",
        "principal": "river",
        "method": "area_ratio",
        "drainage_area_km2": 145,
        "declared": {"factors": 0.15},
    },
    "tunnel": {
        "block": "conduits",
        "from": "creek",
        "to": "lake",
        "design_flow_m3s": 4,
        "declared": {"discharge_arc_m3s": 4},
    },
    "pump": {
        "block": "pumps",
        "from": "creek",
        "to": "lake",
        "nameplate_flows_m3s": [0.5, 1.5],
        "declared": {"pumping_arc_m3s": 1},
    },
    "town": {
        "block": "withdrawals",
        "from": "lake",
        "returns_to": "river",
        "demand_source": "Waterworks 2025",
        "return_source": "Sewerage 2025",
        "declared": {"demand_m3s": 1, "return_factor_pct": 70},
    },
}
TABLES = {"survey.csv": SURVEY, "meter.csv": hours({"2024-05-06 19:00": 72.6})}

NEW = {
    "plant.in_operation_since": "2025-12-11",
    "plant.metering": None,
    "plant.commissioning": {
        "basis": "design",
        "power_mw": 75,
        "transformer_efficiency": 0.98,
        "auxiliaries_mw": 1.5,
    },
}
# 2.88 hm³ between the minimum levels, which 36 m³/s empties in 0.926 days.
POND = {
    "lake.regulation_over_one_day": False,
    "survey.csv": "level_m,volume_hm3\n100,0\n110,1.152\n135,4.032\n140,4.608\n",
    "lake.flood_control": False,
    "lake.other_uses": False,
    "lake.flood_levels_m": None,
    "lake.declared": {
        "min_physical_level_m": 110,
        "max_physical_level_m": 135,
        "dead_volume_hm3": 1.152,
        "max_technical_volume_hm3": 2.88,
        "useful_volume_hm3": 2.88,
    },
}
CHAIN = {
    "plant.connection_contract_mw": None,
    "plant.metering": None,
    "plant.meter_code": None,
    "lower": {
        "block": "plants",
        "units": [{"id": "u1", "net_capacity_mw": 28}],
        "penstock_flows_m3s": 36,
        "declared": {"net_capacity_mw": 28, "generation_arc_m3s": 36},
    },
    "chain": {
        "block": "chains",
        "plants": ["plant", "lower"],
        "connection_contract_mw": 105,
        "metering": "meter.csv",
        "declared": {"net_capacity_mw": 100},
    },
    "meter.csv": hours({"2024-05-06 19:00": 100.5}),
}
AGGREGATE = {
    "pond": {
        "block": "reservoirs",
        "declared": {"min_technical_volume_hm3": 5, "max_technical_volume_hm3": 30, "useful_volume_hm3": 25},
    },
    "both": {
        "block": "reservoirs",
        "aggregate_of": ["lake", "pond"],
        "declared": {
            "min_technical_volume_hm3": 25,
            "max_technical_volume_hm3": 100,
            "useful_volume_hm3": 75,
        },
    },
}


def build(folder, changes=()):
    """Keys are "asset.key.key", a file's name, or "declared_on". None removes a value."""
    assets, tables, top = deepcopy(ASSETS), dict(TABLES), {}
    for path, value in dict(changes).items():
        if path.endswith(".csv") or path == "declared_on":
            (tables if path.endswith(".csv") else top)[path] = value
            continue
        *parents, key = [int(part) if part.isdigit() else part for part in path.split(".")]
        node = assets
        for parent in parents:
            node = node[parent]
        node[key] = deepcopy(value)
    for id, asset in assets.items():
        if asset:
            top.setdefault(asset.pop("block"), []).append({"id": id} | asset)
    return write_submission(folder, tables, **top)


def cases(*rows):
    """Rows of (rule, subject, changes, status[, computed[, words]]) for a test that takes `case`."""
    return pytest.mark.parametrize("case", rows, ids=[f"{i}-{row[0]}-{row[3]}" for i, row in enumerate(rows)])


def expect(folder, rule, subject, changes, status, computed=None, words="", **settings):
    """Check one rule, and compare its status, its figure to 0.0005, and some words of what it says."""
    rule = rule if rule.startswith(("physics", "creg071", "history")) else f"cno512.{rule}"
    report = compliance.check(build(folder / "now", changes), only=[rule], **settings)
    result = result_of(report, rule, subject)
    assert result.status == status, result.message
    assert words in f"{result.message} {result.remedy}"
    assert bool(result.remedy) == (status not in ("pass", "not_applicable"))
    if computed is not None:
        assert result.computed == pytest.approx(computed, abs=0.0005)
    return report
