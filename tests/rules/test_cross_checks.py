"""Facts checked against each other. The units give 72 MW and 36 m³/s; 5 % more is 75.6 and 37.8."""

import pytest

from tests.rules.world import (
    AGGREGATE,
    ASSETS,
    CHAIN,
    INTAKE,
    NEW,
    POND,
    april,
    build,
    cases,
    expect,
    flows,
    hours,
    wide,
)

MW, ARC = "plant.declared.net_capacity_mw", "plant.declared.generation_arc_m3s"
ZMIN, ZTEC, ZMAX = (
    f"lake.declared.{name}_level_m" for name in ("min_physical", "min_technical", "max_physical")
)
VMIN = "lake.declared.min_technical_volume_hm3"
FULL = {"first": "2020-12-01", "last": "2025-11-30"}
LEVEL = "a2.min_technical_level"
SMALL = CHAIN | {MW: 19.9, "lower.declared.net_capacity_mw": 19.9}


def meter(peaks=None, **days):
    return {"meter.csv": hours(peaks, **days)}


def chain(mw):
    return {"chain.declared.net_capacity_mw": mw}


def intakes(*changes):
    return {"lake.intakes": [INTAKE | {"id": f"i{n}"} | keys for n, keys in enumerate(changes)]}


def own_meter(mw, **days):
    return CHAIN | {"plant.metering": "own.csv", "own.csv": hours({"2024-05-06 19:00": mw}, **days)}


def strays(count):
    return meter({f"2024-05-{1 + n:02} 19:00": 80 for n in range(count)}, **FULL)


def out(*periods):
    return {"plant.outages": [dict(zip(("units", "start", "end"), each, strict=True)) for each in periods]}


@cases(
    ("a1.units", "plant", {MW: 75.6}, "pass", 75.6),
    ("a1.units", "plant", {MW: 75.61}, "fail", 75.6, "at most 75 MW"),
    ("a1.units", "plant", {MW: None}, "not_evaluated"),
    ("a1.units", "plant", {"plant.units": None}, "not_applicable", None, "not compared"),
    ("a1.units", "plant", {"plant.units.0.net_capacity_mw": None}, "not_applicable"),
    ("a1.units", "lower", CHAIN | {"lower.declared.net_capacity_mw": 30}, "fail"),
    ("a1.contract", "plant", {MW: 75, "plant.connection_contract_mw": 70.9}, "fail", 70.9, "at most 70 MW"),
    ("a1.contract", "plant", CHAIN | {"plant.connection_contract_mw": 71}, "fail", 71),
    ("a1.whole_mw", "chain", SMALL | chain(39.8), "warning"),
    ("a1.whole_mw", "chain", SMALL | chain(39.7), "fail"),
    ("a1.whole_mw", "chain", SMALL | chain(91.9) | {MW: 72}, "warning"),
    ("a1.whole_mw", "chain", SMALL | chain(40.4) | {MW: 20.5}, "fail"),
    ("a1.chain_sum", "chain", SMALL | chain(39.8), "pass", 39.8),
    ("a1.chain_sum", "chain", SMALL | chain(39), "pass", 39.8),
    ("a1.chain_sum", "chain", SMALL | chain(38), "fail"),
    ("a1.chain_sum", "chain", SMALL | chain(40), "fail"),
    ("a1.metered", "plant", meter({"2024-05-06 19:00": 75.6}), "pass", 75.6),
    ("a1.metered", "plant", meter({"2024-05-06 19:00": 75.61}, **FULL), "fail", 1),
    ("a1.metered", "plant", strays(24), "fail"),
    ("a1.metered", "plant", strays(25), "not_evaluated", 1, "units listed"),
    ("a1.metered", "plant", strays(25) | {"plant.connection_contract_mw": 50}, "fail"),
    ("a1.metered", "chain", CHAIN | meter({"2024-05-06 19:00": 105.1}, **FULL), "fail"),
    ("a1.metered", "plant", own_meter(72), "pass", 72),
    ("a1.metered", "plant", own_meter(71, **FULL), "fail", 71),
    ("a1.metered", "plant", own_meter(71), "not_applicable"),
    # The chain lists the outages: of this plant's unit, and then of another's.
    *(
        (
            "a1.metered",
            "plant",
            own_meter(mw, **FULL)
            | {MW: 75, "chain.outages": [{"units": unit, "start": "2020-12-01", "end": "2025-11-30"}]},
            status,
        )
        for unit, mw, status in (("u2", 36, "not_evaluated"), ("lower", 72, "fail"))
    ),
    ("a1.metered", "plant", CHAIN | {"plant.metering": "meter.csv"}, "not_applicable"),
    ("a1.metered", "plant", meter({"2025-02-01 23:00": 72}) | {"declared_on": "2025-02-01"}, "pass"),
    ("a1.metered", "plant", meter({"2025-02-02 00:00": 72}) | {"declared_on": "2025-02-01"}, "not_evaluated"),
    (
        "a1.metered",
        "plant",
        {"meter.csv": "Generación Ideal (kWh)\n" + wide(("2024-05-06", "P", "PLNT", 73))},
        "not_evaluated",
        None,
        "Generación Real",
    ),
    # Each unit is proven while the other is out; then only one of them is.
    *(
        (
            "a1.metered",
            "plant",
            meter({"2022-05-06 19:00": 36, "2024-05-06 19:00": mw}, **FULL)
            | out(("u1", "2020-12-01", "2023-12-31"), ("u2", "2024-01-01", "2025-11-30")),
            status,
        )
        for mw, status in ((36, "warning"), (35, "not_evaluated"))
    ),
    # On an outage's first and last day its units may have run.
    *(
        (
            "a1.metered",
            "plant",
            meter({"2024-05-06 19:00": 36, f"{day} 19:00": 60}, **FULL)
            | out(("u1", "2020-12-01", "2025-11-30")),
            status,
        )
        for day, status in (
            ("2020-12-01", "warning"),
            ("2020-12-02", "not_evaluated"),
            ("2025-11-29", "not_evaluated"),
            ("2025-11-30", "warning"),
        )
    ),
    # With every unit out there is nothing to meter, and any generation contradicts that.
    *(
        (
            "a1.metered",
            "plant",
            meter({"2025-06-01 19:00": 36, "2022-05-06 19:00": mw})
            | out(("u1", "2020-12-01", "2025-11-30"), ("u2", "2020-12-01", "2024-12-31")),
            status,
        )
        for mw, status in ((0, "warning"), (1, "not_evaluated"))
    ),
    ("a7.units", "plant", {ARC: 37.98}, "pass", 37.8),
    ("a7.units", "plant", {ARC: 38}, "warning"),
    ("a7.units", "plant", {ARC: None}, "not_evaluated"),
    ("a7.units", "plant", {"plant.units.0.nameplate_flow_m3s": None}, "not_applicable"),
    (
        "a8.discharge_arc",
        "tunnel",
        {"tunnel.design_flow_m3s": 0.125, "tunnel.declared.discharge_arc_m3s": 0.13},
        "pass",
    ),
    (
        "a8.discharge_arc",
        "tunnel",
        {"tunnel.design_flow_m3s": 0.124, "tunnel.declared.discharge_arc_m3s": 0.13},
        "fail",
    ),
)
def test_capacity_and_arcs(tmp_path, case):
    expect(tmp_path, *case)


NEIGHBOUR = {
    "other": {
        "block": "plants",
        "draws_from": "lake",
        "owner": "Vecina",
        "declared": {"generation_arc_m3s": 12},
    }
}
TOWER = {"tower": "Torre"}
OUTLET = {"plant": None, "design_flow_m3s": 2, "for_generation": False}
OWN = {"method": "own_study", "submergence_m": 2.5, "study": "Scale model, 1998"}


# The gate needs 114 m + 0.12075 m for each m³/s: 116.1735 m for 18, 118.347 m for 36 and 119.796 m for 48.
@cases(
    (LEVEL, "lake", intakes({"design_flow_m3s": 18}) | {ZTEC: 118.337}, "pass", 116.1735),
    (
        LEVEL,
        "lake",
        intakes({"design_flow_m3s": 18}) | {ZTEC: 118.336},
        "not_evaluated",
        116.1735,
        "pass 36 m³/s",
    ),
    (LEVEL, "lake", intakes({"design_flow_m3s": 18}) | {ZTEC: 116}, "fail", 116.1735, "at least 118.35"),
    (LEVEL, "lake", intakes({"design_flow_m3s": 34.3}) | {ZTEC: 118.15}, "pass"),
    (LEVEL, "lake", intakes({"design_flow_m3s": 34.2}) | {ZTEC: 118.15}, "not_evaluated"),
    (LEVEL, "lake", intakes({"design_flow_m3s": 18, "plant": None}) | {ZTEC: 117}, "not_evaluated"),
    (LEVEL, "lake", intakes({"design_flow_m3s": 34.3, "plant": None}) | {ZTEC: 118.15}, "pass"),
    (
        LEVEL,
        "lake",
        intakes({"design_flow_m3s": 18}, {"design_flow_m3s": 18, "plant": None}) | {ZTEC: 117},
        "pass",
    ),
    (
        LEVEL,
        "lake",
        intakes({"design_flow_m3s": 18}, OUTLET | {"design_flow_m3s": 18}) | {ZTEC: 117},
        "not_evaluated",
    ),
    (
        LEVEL,
        "lake",
        intakes({"design_flow_m3s": 18}) | {ZTEC: 117, "plant.draws_from": None},
        "not_evaluated",
    ),
    (LEVEL, "lake", intakes(OWN | {"design_flow_m3s": 18}), "not_evaluated", 116.5, "whole flow"),
    # The total is right, and one intake is understated.
    (
        LEVEL,
        "lake",
        intakes(
            {"design_flow_m3s": 6, "units": "u1"},
            {"design_flow_m3s": 30, "units": "u2", "invert_level_m": 100},
        )
        | {ZTEC: 116},
        "not_evaluated",
        None,
        "i0 would pass 18",
    ),
    # Two gates for each unit.
    (
        LEVEL,
        "lake",
        intakes(*({"design_flow_m3s": 9, "units": u} for u in ("u1", "u1", "u2", "u2"))) | {ZTEC: 115.1},
        "pass",
    ),
    # Understated nameplates, against the factor and, with none, against the arc.
    (
        LEVEL,
        "lake",
        {ZTEC: 119, "plant.conversion_factor_mw_per_m3s": 1.5},
        "not_evaluated",
        118.347,
        "pass 48",
    ),
    (LEVEL, "lake", {ZTEC: 119, "plant.conversion_factor_mw_per_m3s": None, ARC: 48}, "not_evaluated"),
    (
        LEVEL,
        "lake",
        {ZTEC: 119, "plant.conversion_factor_mw_per_m3s": None, ARC: None, "plant.penstock_flows_m3s": 48},
        "not_evaluated",
    ),
    (LEVEL, "lake", {ZTEC: 119, "plant.penstock_flows_m3s": 48, ARC: 48}, "pass"),  # an oversized tunnel
    (LEVEL, "lake", NEIGHBOUR, "not_evaluated", None, "No intake serves other"),
    (LEVEL, "lake", NEIGHBOUR | {"other.declared": None}, "not_evaluated", None, "No intake serves other"),
    (LEVEL, "lake", NEIGHBOUR | intakes({"design_flow_m3s": 47.5}), "pass"),
    (LEVEL, "lake", NEIGHBOUR | intakes({"design_flow_m3s": 47.4}), "not_evaluated"),
    (LEVEL, "lake", NEIGHBOUR | intakes({"design_flow_m3s": 36, "plant": None}) | {ZTEC: 119.79}, "pass"),
    (
        LEVEL,
        "lake",
        NEIGHBOUR | intakes({"design_flow_m3s": 36, "plant": None}) | {ZTEC: 119.78},
        "not_evaluated",
    ),
    (
        LEVEL,
        "lake",
        NEIGHBOUR
        | intakes(
            {"design_flow_m3s": 42},
            {"design_flow_m3s": 6, "plant": None, "height_m": 1, "invert_level_m": 117},
        ),
        "pass",
    ),
    # A plant on an aggregate draws through all its members' intakes.
    *(
        (
            LEVEL,
            "lake",
            AGGREGATE
            | {
                "plant.draws_from": "both",
                ZTEC: 116.2,
                "pond.intakes": [INTAKE | {"plant": None, "design_flow_m3s": flow}],
            }
            | intakes({"design_flow_m3s": 18, "plant": None}),
            status,
        )
        for flow, status in ((18, "pass"), (6, "not_evaluated"))
    ),
    (LEVEL, "lake", intakes(TOWER | {"invert_level_m": 125}, {"tower": "torre"}), "pass", 118.347),
    (
        LEVEL,
        "lake",
        intakes(TOWER | {"design_flow_m3s": 18}, TOWER | {"design_flow_m3s": 18}) | {ZTEC: 117},
        "fail",
        118.347,
    ),
    (
        LEVEL,
        "lake",
        intakes(TOWER, TOWER | {"invert_level_m": 125, "design_flow_m3s": 48, "plant": None}),
        "pass",
        119.796,
    ),
    (LEVEL, "lake", intakes(TOWER | {"width_m": 6}, TOWER), "pass", 118.347),
    (LEVEL, "lake", intakes(TOWER | OWN | {"design_flow_m3s": 18}), "not_evaluated", 116.5, "whole flow"),
    (LEVEL, "lake", intakes(TOWER | OWN, TOWER | {"invert_level_m": 125}), "pass", 116.5),
    (
        LEVEL,
        "lake",
        intakes(TOWER | {"units": "u1"}, TOWER | {"units": "u2", "invert_level_m": 125}),
        "not_evaluated",
        118.347,
        "same units",
    ),
    (LEVEL, "lake", intakes(TOWER, {"tower": "Otra", "invert_level_m": 125}), "fail", 133.347, "tower"),
    (LEVEL, "lake", intakes({}, OUTLET | {"invert_level_m": 125}), "pass", 118.347),
    (
        LEVEL,
        "lake",
        intakes({}, OUTLET | {"invert_level_m": 125, "plant": "plant"}),
        "not_evaluated",
        None,
        "names a plant",
    ),
    (LEVEL, "lake", intakes(OUTLET) | {"plant.draws_from": None}, "not_evaluated", None, "No intake is left"),
    ("a2.min_physical_level", "lake", intakes({}, OUTLET | {"invert_level_m": 105}), "pass", 110),
    (
        "a2.min_physical_level",
        "lake",
        intakes({}, OUTLET | {"invert_level_m": 105}) | {ZMIN: 105},
        "pass",
        105,
    ),
    (
        "a2.min_physical_level",
        "lake",
        POND | intakes({}, OUTLET | {"invert_level_m": 105}) | {ZMIN: 105},
        "fail",
        110,
    ),
)
def test_intakes(tmp_path, case):
    expect(tmp_path, *case)


# 2.88 hm³ last 1.05 days at 31.746 m³/s.
ALONE = POND | {"plant": None, "lake.intakes.0.plant": None}
CANAL = {"tunnel.from": "lake", "tunnel.to": "river"}


@cases(
    (LEVEL, "lake", POND | {ARC: 31.75}, "not_applicable"),
    (LEVEL, "lake", POND | {ARC: 31.74}, "not_evaluated", None, "31.74 m³/s"),
    (LEVEL, "lake", {"lake.regulation_over_one_day": False}, "not_evaluated", None, "50 hm³ last 16.1 days"),
    (LEVEL, "lake", POND | {ARC: 20, ZTEC: 125}, "not_applicable"),  # 1.152 hm³ are left
    (LEVEL, "lake", POND | {ARC: 20, "lake.restriction": {"level_m": 120}}, "not_applicable"),
    (LEVEL, "lake", POND | {"lake.bathymetry": None, "lake.declared.useful_volume_hm3": 9}, "not_evaluated"),
    (
        LEVEL,
        "lake",
        POND | {"lake.spill_level_m": 141, "lake.declared.useful_volume_hm3": 9},
        "not_evaluated",
    ),
    (LEVEL, "lake", POND | {"lake.intakes.0.plant": None, "plant.draws_from": None, ARC: 9}, "not_evaluated"),
    (LEVEL, "lake", ALONE | {"lake.intakes.0.design_flow_m3s": 9}, "not_evaluated"),
    (LEVEL, "lake", ALONE | CANAL, "not_evaluated", None, "at 4 m³/s"),
    (
        LEVEL,
        "lake",
        ALONE | CANAL | {"pump.from": "lake", "pump.to": "river"},
        "not_evaluated",
        None,
        "at 6 m³/s",
    ),
    (LEVEL, "lake", ALONE, "not_applicable"),
    # Nobody checks a neighbour's flow, so it counts only where there is no other.
    (LEVEL, "lake", POND | {ARC: 30} | NEIGHBOUR, "not_evaluated", None, "at 30 m³/s"),
    (LEVEL, "lake", ALONE | NEIGHBOUR, "not_evaluated", None, "at 12 m³/s"),
    (
        LEVEL,
        "lake",
        POND
        | NEIGHBOUR
        | {"other.declared": None, ARC: 9, "plant.draws_from": None, "lake.intakes.0.plant": None},
        "not_evaluated",
    ),
    (LEVEL, "lake", POND | intakes({}, OUTLET | {"invert_level_m": 100}), "not_applicable"),
    ("a2.min_technical_volume", "lake", POND | {VMIN: 0}, "pass", 0),
    ("a2.min_technical_volume", "lake", POND | {VMIN: 0, ZTEC: 135}, "fail", 2.88),
    ("a2.min_technical_volume", "lake", POND | {ZTEC: 120}, "not_evaluated", 1.152),
    ("a13.useful_volume", "lake", POND, "pass", 2.88),
    ("a13.useful_volume", "lake", POND | {ZTEC: 120}, "not_evaluated"),
    (
        "a13.useful_volume",
        "both",
        AGGREGATE | {"both.regulation_over_one_day": False, "both.declared.min_technical_volume_hm3": None},
        "not_evaluated",
    ),
    (
        "a13.daily_useful_volume",
        "lake",
        POND
        | {"lake.daily_volumes": "d.csv", "d.csv": "date,level_m,useful_volume_hm3\n2025-11-01,135,2.88\n"},
        "pass",
    ),
)
def test_ponds(tmp_path, case):
    expect(tmp_path, *case)


def restricted(level_m, source="Resolución 12"):
    return {"lake.restriction": {"level_m": level_m, "source": source}}


def days(*rows):
    text = "date,level_m,useful_volume_hm3\n" + "".join(f"{day},130,{hm3}\n" for day, hm3 in rows)
    return {"lake.daily_volumes": "days.csv", "days.csv": text}


def survey(*rows):
    return {"survey.csv": "level_m,volume_hm3\n" + "".join(f"{m},{hm3}\n" for m, hm3 in rows)}


DEAD = "lake.declared.dead_volume_hm3"
DISH = survey((100, 0), (110, 40), (120, 70), (130, 90))  # it bends down: 55 hm³ at 115 m, and at most 60
WAVE = survey((100, 0), (110, 20), (120, 50), (130, 70))  # both ways: 35 hm³ at 115 m, and 30 to 40
BOTH = AGGREGATE | {"pond.declared.dead_volume_hm3": 2}


@cases(
    ("a3.max_physical_level", "lake", restricted(130) | {ZMAX: 130}, "pass", 130),
    ("a3.max_physical_level", "lake", restricted(130), "fail", 130),
    (
        "a3.max_physical_level",
        "lake",
        restricted(130, None) | {ZMAX: 130},
        "not_evaluated",
        130,
        "restriction.source",
    ),
    (
        "a3.max_physical_level",
        "lake",
        restricted(130) | {ZMAX: 130, "lake.spill_level_m": None},
        "not_evaluated",
    ),
    ("a3.max_physical_level", "lake", restricted(135), "not_evaluated", 135, "not below"),
    ("a3.max_physical_level", "lake", restricted(138) | {ZMAX: 138}, "fail", 135),
    ("a3.survey_date", "lake", {"lake.surveyed_on": "2018-12-10"}, "pass"),
    ("a3.survey_date", "lake", {"lake.surveyed_on": "2018-12-09"}, "warning", None, "not the regulation's"),
    ("a3.survey_date", "lake", {"lake.surveyed_on": "2025-12-10"}, "pass"),
    ("a3.survey_date", "lake", {"lake.surveyed_on": "2025-12-11"}, "not_evaluated"),
    ("a3.survey_date", "lake", {"lake.surveyed_on": None}, "not_applicable"),
    (
        "a13.daily_useful_volume",
        "lake",
        days(("2020-01-14", 9), ("2020-01-15", 30), ("2025-12-11", 9)),
        "pass",
    ),
    ("a13.daily_useful_volume", "lake", days(("2020-01-15", 9)), "fail"),
    ("a13.daily_useful_volume", "lake", days(("2025-12-10", 9)), "fail"),
    ("a13.daily_useful_volume", "lake", days(("2025-12-11", 30)), "not_evaluated"),
    ("a13.daily_useful_volume", "lake", days(("2020-01-14", 30)), "not_applicable"),
    # At 112 m the chord gives 14 hm³. The step below would give 12, and the step above 6.
    ("a14.dead_volume", "lake", {ZMIN: 112, DEAD: 11.97}, "not_evaluated", 14, "finer table"),
    ("a14.dead_volume", "lake", {ZMIN: 112, DEAD: 11.96}, "fail"),
    ("a14.dead_volume", "lake", {ZMIN: 112, DEAD: 14.04}, "fail"),
    ("a14.dead_volume", "lake", {ZMIN: 119, DEAD: 26.97}, "not_evaluated", 28),  # the step above gives 27
    ("a14.dead_volume", "lake", {ZMIN: 119, DEAD: 26.96}, "fail"),
    ("a14.dead_volume", "lake", {ZMIN: 102, DEAD: 0}, "not_evaluated", 2),
    ("a14.dead_volume", "lake", {ZMIN: 102, DEAD: -0.1}, "fail"),
    ("a14.dead_volume", "lake", DISH | {ZMIN: 115, DEAD: 60}, "not_evaluated", 55),
    ("a14.dead_volume", "lake", DISH | {ZMIN: 115, DEAD: 60.1}, "fail"),
    ("a14.dead_volume", "lake", DISH | {ZMIN: 115, DEAD: 54.9}, "fail"),
    ("a14.dead_volume", "lake", WAVE | {ZMIN: 115, DEAD: 30}, "not_evaluated"),
    ("a14.dead_volume", "lake", WAVE | {ZMIN: 115, DEAD: 40}, "not_evaluated"),
    # Less water below the intake is more above it.
    (
        "a3.max_technical_volume",
        "lake",
        {ZMIN: 112, ZMAX: 140, "lake.declared.max_technical_volume_hm3": 88},
        "not_evaluated",
        86,
    ),
    (
        "a3.max_technical_volume",
        "lake",
        {ZMIN: 112, ZMAX: 140, "lake.declared.max_technical_volume_hm3": 85.9},
        "fail",
    ),
    (
        "a3.max_technical_volume",
        "lake",
        DISH | {ZMIN: 115, ZMAX: 130, "lake.declared.max_technical_volume_hm3": 30},
        "not_evaluated",
        35,
    ),
    ("a2.min_technical_volume", "lake", {ZMIN: 112, VMIN: 18}, "warning", 16),
    ("a14.aggregate", "both", BOTH | {"both.declared.dead_volume_hm3": 12.015}, "pass", 12),
    ("a14.aggregate", "both", BOTH | {"both.declared.dead_volume_hm3": 12.02}, "fail"),
    ("a14.aggregate", "both", BOTH | {"both.declared.dead_volume_hm3": 11}, "pass"),
    ("a14.aggregate", "both", BOTH | {"both.declared.dead_volume_hm3": -1}, "fail"),
    ("a14.aggregate", "both", AGGREGATE | {"both.declared.dead_volume_hm3": 12}, "not_evaluated"),
    ("a14.aggregate", "both", AGGREGATE, "not_applicable"),
    # The members' floors add up to 30 hm³, their ceilings to 90, and their flood space to 10 in April.
    ("a3.aggregate_limits", "both", AGGREGATE, "pass"),
    ("a3.aggregate_limits", "both", AGGREGATE | {"both.declared.min_guide_curve_hm3": 29.99}, "pass"),
    (
        "a3.aggregate_limits",
        "both",
        AGGREGATE | {"both.declared.min_guide_curve_hm3": april(29.9, 31)},
        "fail",
        None,
        "in Apr",
    ),
    ("a3.aggregate_limits", "both", AGGREGATE | {"both.declared.max_guide_curve_hm3": 90}, "pass"),
    ("a3.aggregate_limits", "both", AGGREGATE | {"both.declared.max_guide_curve_hm3": 90.1}, "fail"),
    ("a3.aggregate_limits", "both", AGGREGATE | {"both.declared.flood_volume_hm3": april(10, 0)}, "pass"),
    ("a3.aggregate_limits", "both", AGGREGATE | {"both.declared.flood_volume_hm3": 9.9}, "fail"),
    (
        "a3.aggregate_limits",
        "all",
        AGGREGATE
        | {"all": {"block": "reservoirs", "aggregate_of": ["both"], "declared": {"flood_volume_hm3": 9}}},
        "fail",
    ),
    (
        "a3.aggregate_limits",
        "both",
        AGGREGATE | {"both.declared.max_guide_curve_hm3": 90, "pond.declared": None},
        "not_evaluated",
    ),
    # As in Bogotá's: the aggregate's maximum is the sum of its members' ceilings, and so is its curve.
    (
        "a3.aggregate_limits",
        "both",
        AGGREGATE | {"both.declared": {"max_technical_volume_hm3": 90, "max_guide_curve_hm3": 90}},
        "pass",
    ),
    (
        "a3.aggregate_limits",
        "both",
        AGGREGATE | {"both.declared.min_guide_curve_hm3": 25, "pond.declared": None},
        "pass",
    ),
    (
        "a3.aggregate_limits",
        "both",
        AGGREGATE | {"both.declared.min_guide_curve_hm3": 1, "lake.declared.min_guide_curve_hm3": None},
        "pass",
    ),
    ("a3.aggregate_limits", "lake", {}, "not_applicable"),
)
def test_restrictions_dates_surveys_and_aggregates(tmp_path, case):
    expect(tmp_path, *case)


@pytest.mark.parametrize(
    ("rule", "subject", "changes", "status", "said"),
    [
        ("a1.units", "plant", {"plant.units": None}, "not_applicable", True),
        ("a1.units", "plant", NEW | {"plant.units": None}, "not_applicable", False),
        (
            "a1.new_plant",
            "plant",
            NEW | {"plant.commissioning": {"basis": "design", "power_mw": 72}},
            "pass",
            True,
        ),
        ("a1.new_plant", "plant", NEW, "pass", False),
        ("a3.survey_date", "lake", {"lake.surveyed_on": None}, "not_applicable", True),
        ("a4.flood_volume", "lake", {"lake.flood_levels_m": None}, "pass", True),
        (LEVEL, "lake", intakes(OWN | {"plant": None}), "pass", True),
        (
            LEVEL,
            "lake",
            intakes({"plant": None, "design_flow_m3s": 9}) | {"plant.draws_from": None},
            "pass",
            True,
        ),
        (
            LEVEL,
            "lake",
            intakes({"plant": None, "design_flow_m3s": 9}) | {"plant.draws_from": None} | CANAL,
            "pass",
            False,
        ),
        (LEVEL, "lake", {}, "pass", False),
        ("a1.metered", "plant", own_meter(71), "not_applicable", True),
    ],
)
def test_the_report_says_what_an_absent_fact_kept_it_from_checking(
    tmp_path, rule, subject, changes, status, said
):
    report = expect(tmp_path, rule, subject, changes, status)
    assert ("not_cross_checked" in [caveat.code for caveat in report.caveats]) == said


RECORD = wide(("2022-05-06", "LA PLANTA GRANDE", "GRND", 9), ("2022-05-06", "VECINA", "VCNA", 73))


@pytest.mark.parametrize(
    ("rule", "subject", "changes", "status"),
    [
        ("a1.new_plant", "plant", NEW | {"plant.name": "Central Grande"}, "not_evaluated"),
        ("a1.new_plant", "plant", NEW | {"plant.name": "Grande II"}, "pass"),
        (
            "a1.new_plant",
            "plant",
            CHAIN | NEW | {"plant.meter_code": "GRND", "chain.meter_code": "VCNA"},
            "not_evaluated",
        ),
        (
            "a1.new_plant",
            "plant",
            CHAIN | NEW | {"plant.meter_code": "VCNA", "chain.meter_code": "VCNA"},
            "pass",
        ),
        ("a1.metered", "plant", {"plant.name": "Grande", "plant.meter_code": "VCNA"}, "not_evaluated"),
        ("a1.metered", "plant", {"plant.name": "Vecina", "plant.meter_code": "VCNA"}, "pass"),
    ],
)
def test_the_regulators_record_is_searched_by_name_too(tmp_path, rule, subject, changes, status):
    (tmp_path / "record.csv").write_text(RECORD, encoding="utf-8")
    expect(tmp_path, rule, subject, changes, status, metering=[tmp_path / "record.csv"])


def tunnel(arc_m3s, design_m3s, works=None):
    return {
        "tunnel.declared.discharge_arc_m3s": arc_m3s,
        "tunnel.design_flow_m3s": design_m3s,
        "tunnel.physical_change": works,
    }


PUMPED = "pump.declared.pumping_arc_m3s"


@pytest.mark.parametrize(
    ("annex", "id", "before", "now", "status"),
    [
        ("a8", "tunnel", tunnel(5, 4), tunnel(4, 4), "pass"),
        ("a8", "tunnel", tunnel(3, 4), tunnel(4, 4), "pass"),
        ("a8", "tunnel", tunnel(5, 4), tunnel(3, 4), "fail"),
        ("a8", "tunnel", tunnel(5, 4), tunnel(6, 6), "fail"),
        ("a8", "tunnel", tunnel(5, 5), tunnel(4, 4), "fail"),
        ("a8", "tunnel", tunnel(5, None), tunnel(4, 4), "pass"),
        ("a8", "tunnel", tunnel(3, None), tunnel(4, 4), "not_evaluated"),
        ("a8", "tunnel", tunnel(3, None), tunnel(5, 4), "fail"),
        ("a8", "tunnel", tunnel(3, None), tunnel(4, None), "fail"),
        ("a9", "pump", {PUMPED: 3}, {PUMPED: 1.5}, "pass"),
        ("a9", "pump", {PUMPED: 2.01}, {PUMPED: 1.99}, "pass"),
        ("a9", "pump", {PUMPED: 2}, {PUMPED: 1}, "fail"),
        ("a9", "pump", {PUMPED: 1}, {PUMPED: 2}, "fail"),
        ("a7", "plant", {ARC: 50}, {}, "pass"),
    ],
)
def test_correcting_an_arc_needs_no_works(tmp_path, annex, id, before, now, status):
    expect(tmp_path, f"{annex}.unchanged", id, now, status, previous=build(tmp_path / "before", before))


@pytest.mark.parametrize(
    ("text", "status"),
    [
        *(
            (text, "fail")
            for text in (
                "Cambio de rodete en 2019.",
                "CAMBIO  DE RODETE (2019)",
                "En 2019, cambio del rodete",
                "Cambio de rodetes realizado en 2019",
                "Cambio de rodete en 2019 v",
                "Cambio de rodete en 2019 (rev. 2)",
                "Cambio de rodete en 2019, ya informado",
                "1. Cambio de rodete en 2019, v2.1",
                "Cambio de rodete",
                "Igual que el año pasado",
                "Lo mismo que en 2024",
                "The same as last year",
                "Ídem",
                "Se mantiene lo declarado",
            )
        ),
        # A word that last round's text lacks may be news, so an auditor reads these.
        ("Obras iguales a las del año anterior", "not_evaluated"),
        ("Túnel sin cambios", "not_evaluated"),
        *(
            (text, "pass")
            for text in (
                "Cambio de rodete en 2025",
                "Cambio de rodete en 2019 y 2024",
                "Cambio de tubería en 2019",
                "Cambio de rodete en 2019; nuevo revestimiento",
                "Ampliación",
            )
        ),
    ],
)
def test_last_rounds_works_are_not_new(tmp_path, text, status):
    before = build(
        tmp_path / "before", tunnel(3, 3, "Cambio de rodete en 2019") | {"declared_on": "2024-12-10"}
    )
    expect(tmp_path, "a8.unchanged", "tunnel", tunnel(4, 4, text), status, previous=before)


@pytest.mark.parametrize(("was_obliged", "status"), [(True, "not_evaluated"), (False, "not_applicable")])
def test_an_obligation_does_not_end_on_the_agents_word(tmp_path, was_obliged, status):
    before = build(tmp_path / "before", {"lake.other_uses": was_obliged})
    now = {"lake.other_uses": False, "lake.declared.min_guide_curve_hm3": None}
    expect(tmp_path, "a5.obligation", "lake", now, status, previous=before)


def test_a_conduit_beside_the_others_is_not_a_renamed_one(tmp_path):
    gone = {"tunnel": None, "canal": ASSETS["tunnel"]}
    before = build(tmp_path / "before", {"tunnel.declared": None})
    expect(tmp_path, "a8.unchanged", "canal", gone, "not_applicable", previous=before)


@pytest.mark.parametrize(
    ("rule", "id", "now", "hinted"),
    [
        ("a8.discharge_arc", "tunnel", tunnel(4, 3), True),
        ("a8.discharge_arc", "tunnel", tunnel(4, 3, "Relined in 2025"), False),
        ("a8.discharge_arc", "tunnel", tunnel(5, 4), False),
        ("a9.pumping_arc", "pump", {"pump.nameplate_flows_m3s": 0.5}, True),
        ("a7.generation_arc", "plant", {"plant.penstock_flows_m3s": 30}, False),
    ],
)
def test_the_fix_for_an_arc_asks_for_the_works_that_changed_its_evidence(tmp_path, rule, id, now, hinted):
    report = expect(tmp_path, rule, id, now, "fail", previous=build(tmp_path / "before"))
    assert any("physical_change" in result.remedy for result in report.results) == hinted


@pytest.mark.parametrize(("last", "factor"), [("2025-12", 0.2), ("2026-12", 0.1)])
def test_flows_after_the_declaration_do_not_move_a_factor(tmp_path, last, factor):
    record = flows({2024: [10] * 12})
    changes = {
        "river.flows": "river.csv",
        "river.csv": record,
        "creek.method": "mean_ratio",
        "creek.flows": "creek.csv",
        "creek.csv": flows({2024: [1] * 12}) + f"{last},3\n",
        "creek.declared.factors": [0.1] * 11 + [factor],
        "declared_on": "2025-12-01",
    }
    expect(tmp_path, "a12.factors", "creek", changes, "pass")
