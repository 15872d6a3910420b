"""Corners of the rules that the plain cases leave open. The gate needs 114 m + 0.12075 m for each m³/s."""

import pytest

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
    ZMAX,
    ZMIN,
    ZTEC,
    intakes,
    meter,
    out,
    restricted,
)
from tests.rules.world import AGGREGATE, CHAIN, NEW, POND, cases, expect, wide

TINY = NEIGHBOUR | {"other.declared.generation_arc_m3s": 1}
UNKNOWN = NEIGHBOUR | {"other.declared": None}
BY_UNIT = [
    {"units": "u1", "design_flow_m3s": 0.4, "invert_level_m": 115},
    {"units": "u2", "design_flow_m3s": 36},
]

BY_FORMULA = {"design_flow_m3s": 10}
DEAD = "lake.declared.dead_volume_hm3"


def dead_at_125(volumes_hm3, declared_hm3):
    """On a survey with a row every 10 m from 100 m."""
    rows = "".join(f"{100 + 10 * i},{hm3}\n" for i, hm3 in enumerate(volumes_hm3))
    return {"survey.csv": f"level_m,volume_hm3\n{rows}", ZMIN: 125, DEAD: declared_hm3}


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
    # One study that is for too little water is enough, however high the level.
    (LEVEL, "lake", intakes(OWN | {"design_flow_m3s": 10}, BY_FORMULA) | {ZTEC: 130}, "not_evaluated"),
    *(
        ("a3.max_physical_level", "lake", restricted(130) | {ZMAX: level_m}, status)
        for level_m, status in ((129.99, "pass"), (129.988, "fail"), (130.01, "pass"), (130.012, "fail"))
    ),
    ("a3.max_physical_level", "lake", restricted(130, None), "fail"),
    ("a3.max_physical_level", "lake", {ZMAX: 134.99}, "pass"),
    ("a3.aggregate_limits", "both", AGGREGATE | {"both.declared.min_guide_curve_hm3": 29.975}, "pass"),
    ("a14.dead_volume", "lake", {"lake.surveyed_on": "2025-12-11"}, "not_evaluated", None, "after the"),
    # At the survey's top, the centimetre below is worth 0.01 hm³.
    ("a14.dead_volume", "lake", {"survey.csv": "level_m,volume_hm3\n100,0\n110,10\n", DEAD: 10.024}, "pass"),
    # Doubt runs from the chord towards the neighbouring steps, drawn onwards to 125 m.
    ("a14.dead_volume", "lake", dead_at_125((0, 10, 30, 60, 100), 45.5), "fail", 45),  # both give 40
    ("a14.dead_volume", "lake", dead_at_125((0, 40, 70, 90, 100), 80.5), "not_evaluated", 80),  # both 85
    ("a14.dead_volume", "lake", dead_at_125((0, 10, 30, 50, 100), 39), "fail", 40),  # one gives 40
    ("a14.dead_volume", "lake", dead_at_125((0, 5, 30, 50, 70), 41), "fail", 40),  # the other gives 40
    ("a14.dead_volume", "lake", dead_at_125((0, 10, 20, 50, 60), 27), "not_evaluated", 35),  # 25 and 45
    ("a14.dead_volume", "lake", dead_at_125((0, 10, 20, 50, 60), 43), "not_evaluated", 35),
    ("a7.units", "plant", {ARC: 20}, "pass"),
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


@pytest.mark.parametrize(
    ("name", "resource", "read_as", "status"),
    [
        ("Central El Sol", "SOL", "OTRA", "not_evaluated"),
        ("Central El Sol", "LUNA", "OTRA", "pass"),
        ("P1", "P1", "OTRA", "pass"),  # too short to be a name
        ("Central El Sol", "SOL", "", "pass"),  # a code with no name may be that very resource's
    ],
)
def test_a_meter_is_doubted_when_another_resource_bears_the_plants_name(
    tmp_path, name, resource, read_as, status
):
    meters = wide(("2024-05-06", read_as, "PLNT", 72), ("2024-05-06", resource, "VCNA", 9))
    expect(tmp_path, "a1.metered", "plant", {"plant.name": name, "meter.csv": meters}, status)
