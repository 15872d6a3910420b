"""Corners of the rules that the plain cases leave open. The gate needs 114 m + 0.12075 m for each m³/s."""

from tests.rules.test_cross_checks import (
    ALONE,
    ARC,
    CANAL,
    FULL,
    LEVEL,
    NEIGHBOUR,
    OUTLET,
    OWN,
    SMALL,
    TOWER,
    ZMIN,
    ZTEC,
    intakes,
    meter,
    out,
)
from tests.rules.world import CHAIN, NEW, POND, cases, expect, wide

TINY = NEIGHBOUR | {"other.declared.generation_arc_m3s": 1}
UNKNOWN = NEIGHBOUR | {"other.declared": None}
BY_UNIT = [
    {"units": "u1", "design_flow_m3s": 0.4, "invert_level_m": 115},
    {"units": "u2", "design_flow_m3s": 36},
]


@cases(
    # Only a design flow has water to spare for a neighbour.
    (LEVEL, "lake", TINY | intakes({"design_flow_m3s": 37}), "pass"),
    (LEVEL, "lake", TINY | intakes({"design_flow_m3s": 36}), "not_evaluated"),
    (LEVEL, "lake", TINY, "not_evaluated"),
    (LEVEL, "lake", NEIGHBOUR | intakes({}, {"design_flow_m3s": 36}), "not_evaluated"),
    (LEVEL, "lake", UNKNOWN | intakes({"design_flow_m3s": 48}), "not_evaluated"),
    (
        LEVEL,
        "lake",
        intakes(*({"units": u, "design_flow_m3s": 17.2} for u in ("u1", "u2"))) | {ZTEC: 116.08},
        "pass",
    ),
    (
        LEVEL,
        "lake",
        intakes({"design_flow_m3s": 18}, OWN | {"plant": None}) | {ZTEC: 118.3},
        "not_evaluated",
        None,
        "i0 would pass 36",
    ),
    # At 115 m the gate needs 119.048 m for 0.4 m³/s, 119.06 m for 0.5 and 119.121 m for 1.
    (LEVEL, "lake", intakes(*BY_UNIT) | {ZTEC: 119.07, "plant.units.0.nameplate_flow_m3s": 0.5}, "pass"),
    (LEVEL, "lake", intakes(*BY_UNIT) | {ZTEC: 119.07, "plant.units.0.nameplate_flow_m3s": None}, "pass"),
    (LEVEL, "lake", intakes(TOWER | {"plant": None}), "not_evaluated", None, "design_flow_m3s"),
    (
        LEVEL,
        "lake",
        POND | {ARC: 20} | intakes({}, {"invert_level_m": 125}),
        "not_evaluated",
        None,
        "2.88 hm³",
    ),
    (LEVEL, "lake", POND | {"lake.spill_level_m": 141}, "not_applicable"),
    (LEVEL, "lake", ALONE | CANAL | {"tunnel.design_flow_m3s": None}, "not_applicable"),
    (LEVEL, "lake", ALONE | UNKNOWN, "not_applicable"),
    (LEVEL, "lake", POND | {ARC: 0.9}, "not_evaluated", None, "0.9 m³/s"),
    (LEVEL, "lake", intakes(OWN | {"width_m": None}), "pass", 116.5),
    ("a1.metered", "chain", CHAIN | {"lower.units": None}, "pass", 100.5),  # some units set no limit
    ("a1.metered", "plant", CHAIN | {"plant.metering": "meter.csv", "plant.units": None}, "not_applicable"),
    (
        "a1.whole_mw",
        "chain",
        SMALL | {"lower.declared": None, "chain.declared.net_capacity_mw": 20.9},
        "fail",
    ),
    ("a1.metered", "chain", CHAIN | {"plant.in_operation_since": "2025-12-01"} | meter(**FULL), "fail"),
    ("a1.metered", "plant", {"plant.in_operation_since": "2025-12-10"} | meter(**FULL), "not_evaluated"),
    *(
        ("a2.min_physical_level", "lake", intakes({}, OUTLET | {"invert_level_m": 105}) | {ZMIN: m}, *found)
        for m, *found in ((105.01, "pass", 105), (105.02, "fail", 110))
    ),
    # An outage with no readings is not borne out.
    (
        "a1.metered",
        "plant",
        meter({"2025-06-01 19:00": 36})
        | out(("u1", "2020-12-01", "2024-12-31"), ("u2", "2025-01-01", "2025-11-30")),
        "not_evaluated",
    ),
)
def test_fine_points(tmp_path, case):
    expect(tmp_path, *case)


def test_each_tower_is_a_claim_of_its_own(tmp_path):
    report = expect(tmp_path, LEVEL, "lake", intakes(TOWER, {"tower": "Otra"}), "pass")
    assert [claim.item for claim in report.claims] == ["Torre", "Otra"]


def test_the_earliest_generation_on_any_of_its_meters_speaks_against_a_new_plant(tmp_path):
    record = tmp_path / "record.csv"
    record.write_text(wide(("2022-05-06", "GRANDE", "GRND", 9), ("2025-11-06", "NUEVA", "PLNT", 9)), "utf-8")
    changes = NEW | {"plant.name": "Grande"}
    expect(tmp_path, "a1.new_plant", "plant", changes, "not_evaluated", None, "2022", metering=[record])
