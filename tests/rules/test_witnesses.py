"""Each input of ENFICC against the agent's other figures, in the fictional world of `world.py`."""

import numpy as np
import pandas as pd

from tests.rules.world import CHAIN, SURVEY, april, cases, expect, flows, hours

FACTOR, AGREES = "plant.conversion_factor_mw_per_m3s", "physics.factor_agrees"
NO_HEAD = {"plant.tailwater_level_m": None}
BY_ARC = NO_HEAD | {"plant.units": None, "plant.penstock_flows_m3s": 36}
CURVE = {
    "plant.conversion_factor_curve": "curve.csv",
    "curve.csv": "volume_hm3,factor_mw_per_m3s\n30,1.7\n80,1.9\n100,2.4\n",  # the lake is full at 80 hm³
}


def pool(level_m, **links):
    declared = {"min_physical_level_m": level_m, "max_physical_level_m": level_m + 5}
    return {"pool": {"block": "reservoirs", "declared": declared} | links}


@cases(
    # The units give 72 MW ÷ 36 m³/s = 2, and so does the arc.
    (AGREES, "plant", {FACTOR: 2.2}, "pass"),
    (AGREES, "plant", {FACTOR: 2.21}, "warning", 2, "2 by the units"),
    (AGREES, "plant", NO_HEAD | {FACTOR: 4, "plant.units.1.nameplate_flow_m3s": None}, "warning", 2),
    (AGREES, "plant", {"plant.penstock_flows_m3s": 72}, "pass"),  # oversized penstocks
    (AGREES, "plant", BY_ARC | {FACTOR: 2.6}, "pass"),
    (AGREES, "plant", BY_ARC | {FACTOR: 2.61}, "warning", 2, "over the arc"),
    (AGREES, "plant", CURVE, "warning", 1.9, "its own curve"),
    (AGREES, "plant", CURVE | {FACTOR: 1.9}, "pass"),
    # 9.81 × (135 + 100) × 0.7 ÷ 1000, and 9.81 × (135 − 35) × 0.96 ÷ 1000.
    (AGREES, "plant", {"plant.efficiency": 0.7}, "warning", 1.6137, "the head"),
    (AGREES, "plant", NO_HEAD | pool(35) | {"plant.discharges_to": "pool"}, "warning", 0.9418),
    (AGREES, "plant", {"lake.conversion_factor_gwh_per_hm3": 0.4}, "warning", 1.44, "cascade"),
    (AGREES, "plant", {"lake.declared.useful_energy_gwh": 20}, "warning", 1.44),  # in 50 hm³
    (AGREES, "plant", {"lake.conversion_factor_gwh_per_hm3": 2}, "pass"),  # there are more plants below
    (AGREES, "plant", NO_HEAD | {"plant.units": None, "plant.declared": None}, "not_applicable"),
)
def test_the_factor(tmp_path, case):
    expect(tmp_path, *case)


MONTHLY_M3S = (20 * np.random.default_rng(3).lognormal(0, 0.4, (3, 12))).round(2)
RECORD = flows(dict(enumerate(MONTHLY_M3S.tolist(), 2020)))
TWICE = "physics.repeated_table"


PEAKS_MW = {f"2024-05-0{day} 19:00": 60 + day / 7 for day in range(1, 9)}
SECOND_METER = {
    "meter.csv": hours(PEAKS_MW),
    "other": {"block": "plants", "metering": "b.csv"},
    "b.csv": hours(dict(list(PEAKS_MW.items())[1:])),
}


def second_river(table):
    other = {"block": "rivers", "flows": "b.csv"}
    return {"river.flows": "a.csv", "a.csv": RECORD, "other": other, "b.csv": table}


def record_of(values_m3s):
    return flows(dict(enumerate(values_m3s.tolist(), 2020)))


def second_lake(table):
    return {"other": {"block": "reservoirs", "bathymetry": "b.csv"}, "b.csv": table}


@cases(
    (TWICE, "river", second_river(RECORD), "warning", None, "Flows: the same table as that of other"),
    (TWICE, "other", second_river(RECORD.rsplit("\n", 2)[0]), "warning", None, "of river"),
    (TWICE, "other", second_river(record_of(MONTHLY_M3S.round())), "warning"),
    (TWICE, "other", second_river(record_of(MONTHLY_M3S * 1.01)), "warning"),
    (TWICE, "other", second_river(flows(dict(enumerate(MONTHLY_M3S.tolist(), 2011)))), "warning"),
    (TWICE, "other", second_river(record_of(np.roll(MONTHLY_M3S, 1))), "warning"),
    (TWICE, "other", second_river(record_of(MONTHLY_M3S[::-1])), "pass"),
    (TWICE, "creek", {"river.flows": "a.csv", "creek.flows": "a.csv", "a.csv": RECORD}, "warning"),
    (TWICE, "lake", second_lake(SURVEY), "warning", None, "Survey"),
    (TWICE, "lake", second_lake(SURVEY.replace("60,", "60.2,")), "warning"),
    (TWICE, "lake", second_lake(SURVEY.replace("120,30,2.5\n", "")), "warning"),
    (TWICE, "plant", SECOND_METER, "warning", None, "Metering"),
    (TWICE, "chain", CHAIN | {"plant.metering": "meter.csv"}, "pass"),
    (TWICE, "river", {}, "not_applicable"),
)
def test_one_table_under_two_assets(tmp_path, case):
    expect(tmp_path, *case)


FACTORS = "creek.declared.factors"
BROOK = {"block": "minor_series", "principal": "river", "method": "mean_ratio", "declared": {"factors": 0.9}}


@cases(
    ("physics.minor_series", "creek", {FACTORS: 1}, "pass"),
    ("physics.minor_series", "creek", {FACTORS: 3}, "warning", None, "up to 3 times"),
    ("physics.minor_series", "creek", {FACTORS: april(1.01, 0.1)}, "warning", None, "in Apr"),
    ("physics.minor_series", "creek", {"brook": BROOK}, "warning", None, "Together, creek, brook"),
    ("physics.minor_series", "creek", {FACTORS: 2, "creek.drainage_area_km2": 2000}, "not_applicable"),
)
def test_a_minor_series_against_its_principal(tmp_path, case):
    expect(tmp_path, *case)


SEEPAGE = "lake.declared.seepage_m3s"
LAW = {"lake.seepage": {"coefficient": 0.5, "datum_level_m": 104, "exponent": 0.5}}  # 0.5 × √(120 − 104) = 2
LEAK = {"lake.seepage_curve": "leak.csv", "leak.csv": "volume_hm3,flow_m3s\n0,0\n100,5\n"}  # 1.5 at 30 hm³
AREAS = {"survey.csv": "level_m,volume_hm3\n100,0\n110,10\n120,30\n", "lake.area_curve": "areas.csv"}


@cases(
    ("physics.seepage", "lake", LAW | {SEEPAGE: 2}, "pass", 2),
    ("physics.seepage", "lake", LAW | {SEEPAGE: 0.01}, "warning", 2, "at least 2"),
    ("physics.seepage", "lake", LEAK | {SEEPAGE: 0}, "warning", 1.5),
    ("physics.seepage", "lake", LAW | {"lake.declared": {"seepage_m3s": 2}}, "not_evaluated"),
    ("physics.seepage", "lake", LAW, "not_applicable"),
    (
        "physics.survey_shape",
        "lake",
        AREAS | {"areas.csv": "volume_hm3,area_km2\n0,0.5\n10,1.5\n30,2.5\n"},
        "pass",
    ),
    (
        "physics.survey_shape",
        "lake",
        AREAS | {"areas.csv": "volume_hm3,area_km2\n0,0.2\n30,1.2\n"},
        "warning",
    ),
)
def test_a_reservoir_against_its_own_curves(tmp_path, case):
    expect(tmp_path, *case)


TO_RIVER, ROUND = {"plant.discharges_to": "river"}, "physics.recirculation"
RETURNED = "town.declared.return_factor_pct"


@cases(
    ("physics.downhill", "lake", pool(135) | NO_HEAD | {"lake.spills_to": "pool"}, "pass"),
    ("physics.downhill", "lake", pool(136) | {"lake.spills_to": "pool"}, "warning", None, "rise to 136 m"),
    ("physics.downhill", "pool", pool(50) | {"tunnel.from": "pool"}, "warning", None, "reach lake"),
    ("physics.downhill", "pool", pool(50) | {"pump.from": "pool"}, "not_applicable"),
    ("physics.downhill", "plant", pool(-90) | TO_RIVER | {"river.flows_to": "pool"}, "warning"),
    ("physics.downhill", "plant", pool(-90) | {"plant.spills_to": "pool"}, "not_applicable"),
    (ROUND, "pump", TO_RIVER, "pass"),
    (ROUND, "pump", TO_RIVER | {"pump.from": "river"}, "warning", None, "above plant"),
    (ROUND, "pump", {"pump.from": "plant"}, "warning"),
    (ROUND, "town", TO_RIVER | {"town.from": "river", "town.returns_to": "lake"}, "warning"),
    (ROUND, "town", {"town.returns_to": "lake", RETURNED: 90}, "pass"),
    (ROUND, "town", {"town.returns_to": "plant", RETURNED: 100}, "warning", None, "where it was taken"),
    (ROUND, "town", TO_RIVER | {RETURNED: 100}, "pass"),  # a release for the river below
    (ROUND, "town", {"town.returns_to": None}, "not_applicable"),
)
def test_the_links(tmp_path, case):
    expect(tmp_path, *case)


def metered(days, running_h):
    """60 MW for the first hours of each of the days before the declaration, and nothing in the others."""
    times = pd.date_range(end="2025-12-09 23:00", periods=24 * days, freq="h")
    rows = pd.DataFrame({"timestamp": times, "energy_kwh": 60_000 * (times.hour < running_h)})
    return {"meter.csv": rows.to_csv(index=False)}


PEAKING, ENFICC = metered(730, 6), "plant.declared.enficc_kwh_per_day"
OUT = {"plant.outages": [{"units": "u1", "start": "2025-01-01", "end": "2025-01-01"}]}


def operating(operating_h):
    return {"plant.availability": {"operating_h": operating_h, "forced_outage_h": 100, "derated_h": 0}}


@cases(
    # 36 months are 1,096 days, of which 730 were idle. Two units leave 366 × 48 = 17,568 hours, or 19,324.8.
    ("physics.operating_hours", "plant", metered(730, 0) | operating(19_324), "pass"),
    ("physics.operating_hours", "plant", metered(730, 0) | operating(19_325), "warning", None, "only 17,568"),
    ("physics.operating_hours", "plant", PEAKING | operating(50_000), "not_applicable"),  # it may be on line
    ("physics.operating_hours", "plant", operating(50_000), "not_applicable"),
    # 6 hours of 60 MW are 360,000 kWh a day.
    ("physics.metered_energy", "plant", PEAKING | {ENFICC: 396_000}, "pass", 360_000),
    ("physics.metered_energy", "plant", PEAKING | {ENFICC: 396_001}, "warning", 360_000),
    ("physics.metered_energy", "plant", metered(730, 1) | {ENFICC: 900_000}, "not_applicable"),
    ("physics.metered_energy", "plant", metered(730, 2) | {ENFICC: 900_000}, "warning", 120_000),
    ("physics.metered_energy", "plant", metered(730, 0) | {ENFICC: 900_000}, "warning", 0),
    ("physics.metered_energy", "plant", PEAKING | OUT | {ENFICC: 900_000}, "not_applicable"),
    ("physics.metered_energy", "plant", {ENFICC: 900_000, "plant.metering": None}, "not_applicable"),
)
def test_the_meter(tmp_path, case):
    expect(tmp_path, *case)
