import json

import pytest

import compliance
from tests.rules.world import AGGREGATE, ASSETS, CHAIN, NEW, POND, april, build, flows, hours
from tests.support import SAMPLES, run

BLANK = {f"{id}.declared": None for id, asset in ASSETS.items() if "declared" in asset}
MW = "plant.declared.net_capacity_mw"
NO_UNITS = {"plant.units": None}
ARC = "plant.declared.generation_arc_m3s"
OVER = {"lake.declared.max_technical_volume_hm3": 70.04, "lake.declared.useful_volume_hm3": 50.04}
TESTED = {"plant.factor_test": {"factor_mw_per_m3s": 1.60004, "for_audit": True}}
TWO_LAKES = AGGREGATE | {"pond": ASSETS["lake"], "plant.draws_from": "both", "both.declared": None}


def computed(folder, changes, *arguments):
    result = run("compute", build(folder, changes), "--format", "json", *arguments)
    assert result.exit_code == 0, result.stderr
    return {f"{v['subject']}.{v['key']}": v for v in json.loads(result.stdout)["values"]}


def test_from_evidence_alone(tmp_path):
    values = computed(tmp_path, BLANK)
    assert {key: v["value"] for key, v in values.items() if v["status"] == "computed"} == {
        "lake.min_physical_level_m": 110,
        "lake.max_physical_level_m": 135,
        "lake.min_technical_level_m": 118.35,  # 118.347, up
        "lake.dead_volume_hm3": 10,
        "lake.min_technical_volume_hm3": 16.7,
        "lake.max_technical_volume_hm3": 70,
        "lake.useful_volume_hm3": 53.3,
        "lake.total_volume_hm3": 80,
        "lake.flood_volume_hm3": april(10, 0),
        "plant.net_capacity_mw": 72,  # 72.6, down
        "plant.generation_arc_m3s": 36,
        "creek.factors": [0.15] * 12,
        "tunnel.discharge_arc_m3s": 4,
        "pump.pumping_arc_m3s": 2,
    }
    assert [key for key, v in values.items() if v["status"] == "unsettled" and v["remedy"]] == [
        "lake.min_guide_curve_hm3",
        "lake.max_guide_curve_hm3",
        "town.demand_m3s",
        "town.return_factor_pct",
    ]


@pytest.mark.parametrize(
    ("changes", "key", "status", "value"),
    [
        ({"lake.declared.min_technical_level_m": 125}, "lake.min_technical_level_m", "kept", 125),
        ({"lake.declared.min_technical_level_m": 125}, "lake.min_technical_volume_hm3", "computed", 35),
        ({"lake.declared.min_technical_level_m": 125}, "lake.useful_volume_hm3", "computed", 35),
        ({"lake.declared.min_technical_level_m": 136}, "lake.min_technical_level_m", "computed", 118.35),
        ({"lake.declared.min_technical_volume_hm3": 30}, "lake.min_technical_volume_hm3", "computed", 20),
        ({"lake.spill_level_m": 116}, "lake.min_technical_level_m", "unsettled", None),
        ({"lake.spill_level_m": 116}, "lake.min_technical_volume_hm3", "unsettled", None),
        ({"lake.spill_level_m": 105}, "lake.max_technical_volume_hm3", "unsettled", None),
        ({"lake.bathymetry": None}, "lake.dead_volume_hm3", "unsettled", None),
        (
            {"lake.spill_level_m": None, "lake.declared.max_physical_level_m": 139},
            "lake.max_technical_volume_hm3",
            "unsettled",
            None,
        ),
        ({"plant.metering": None, MW: 80}, "plant.generation_arc_m3s", "unsettled", None),
        ({}, "pump.pumping_arc_m3s", "kept", 1),
        (
            {ARC: 36.1},
            "plant.generation_arc_m3s",
            "computed",
            36,
        ),  # within our tolerance, and not the audit's
        ({ARC: 35.9}, "plant.generation_arc_m3s", "kept", 35.9),
        ({"tunnel.design_flow_m3s": 0.125}, "tunnel.discharge_arc_m3s", "computed", 0.13),
        (OVER, "lake.max_technical_volume_hm3", "computed", 70),
        (OVER, "lake.useful_volume_hm3", "computed", 50),
        (TESTED, "plant.conversion_factor_mw_per_m3s", "computed", 1.6),
        (TESTED, "plant.generation_arc_m3s", "computed", 45),
        (
            TESTED | {"plant.factor_test.factor_mw_per_m3s": 1.8},
            "plant.conversion_factor_mw_per_m3s",
            "kept",
            2,
        ),
        (
            {MW: None, "meter.csv": hours({"2024-05-06 19:00": 72, "2024-05-07 19:00": 110})},
            "plant.net_capacity_mw",
            "computed",
            72,
        ),
        (
            {"lake.intakes.0.design_flow_m3s": 18, "lake.declared.min_technical_level_m": 117},
            "lake.min_technical_level_m",
            "computed",
            118.35,
        ),
        ({MW: 70}, "plant.net_capacity_mw", "kept", 70),
        ({MW: 70}, "plant.generation_arc_m3s", "computed", 35),
        ({MW: 70.5}, "plant.net_capacity_mw", "computed", 72),
        ({MW: 90, "plant.connection_contract_mw": 70.9}, "plant.net_capacity_mw", "computed", 70),
        ({MW: 12.5}, "plant.net_capacity_mw", "kept", 12.5),
        ({"meter.csv": hours({"2024-05-06 19:00": 19.999})}, "plant.net_capacity_mw", "computed", 19.99),
        ({"meter.csv": hours({"2024-05-06 19:00": 8.2})}, "plant.net_capacity_mw", "computed", 8.2),
        ({"meter.csv": hours({"2024-05-06 19:00": 20.9})}, "plant.net_capacity_mw", "computed", 20),
        ({"meter.csv": hours({"2024-05-06 19:00": 0})}, "plant.net_capacity_mw", "unsettled", None),
        ({"plant.metering": None}, "plant.net_capacity_mw", "unsettled", None),
        ({MW: None, "plant.connection_contract_mw": None}, "plant.net_capacity_mw", "unsettled", None),
        (NEW | {MW: None}, "plant.net_capacity_mw", "computed", 72),
        (CHAIN | {"chain.declared": None}, "chain.net_capacity_mw", "computed", 100),
        (CHAIN | NO_UNITS | {MW: 78}, "chain.net_capacity_mw", "unsettled", None),
        (CHAIN | NO_UNITS | {MW: None}, "plant.net_capacity_mw", "unsettled", None),
        (CHAIN | {MW: 78}, "plant.net_capacity_mw", "computed", 72),
        (CHAIN | {MW: None}, "plant.net_capacity_mw", "computed", 72),
        (
            CHAIN | {MW: None, "meter.csv": hours({"2024-05-06 19:00": 90.5})},
            "plant.net_capacity_mw",
            "computed",
            62,
        ),
        (CHAIN | {MW: None, "plant.connection_contract_mw": 70}, "plant.net_capacity_mw", "computed", 70),
        (
            CHAIN | NO_UNITS | {MW: None, "plant.connection_contract_mw": 70},
            "plant.net_capacity_mw",
            "computed",
            70,
        ),
        (
            CHAIN | NO_UNITS | {MW: None, "plant.connection_contract_mw": 105},
            "plant.net_capacity_mw",
            "unsettled",
            None,
        ),
        (CHAIN | {MW: None, "lower.declared.net_capacity_mw": 60}, "plant.net_capacity_mw", "computed", 72),
        (POND | {"lake.declared.min_technical_level_m": 150}, "lake.min_technical_level_m", "computed", 110),
        (AGGREGATE | {"both.declared": None}, "both.max_technical_volume_hm3", "unsettled", None),
        (TWO_LAKES, "both.max_technical_volume_hm3", "computed", 140),
        (TWO_LAKES, "both.min_technical_volume_hm3", "computed", 40),
    ],
)
def test_what_is_kept_computed_or_left_open(tmp_path, changes, key, status, value):
    values = computed(tmp_path / "in", changes, "--out", tmp_path / "copy")
    assert (values[key]["status"], values[key]["value"]) == (status, value)
    failing = {
        (r.subject, r.parameter) for r in compliance.check(tmp_path / "copy").results if r.status == "fail"
    }
    assert not failing & {
        (v["subject"], v["parameter"]) for v in values.values() if v["status"] == "computed"
    }


def test_short_metering_says_that_more_may_be_provable(tmp_path):
    assert "More may be provable" in computed(tmp_path, {MW: 75})["plant.net_capacity_mw"]["message"]


def test_the_faulty_sample_becomes_compliant_and_keeps_its_comments(tmp_path):
    result = run("compute", SAMPLES / "faulty", "--out", tmp_path)
    assert "Net effective capacity: 120 MW (was 125)" in result.stdout
    assert "Minimum technical level: 1529.34 m" in result.stdout  # 1524.5 + 0.7245 × 3.1438 × √4.5 = 1529.332
    assert compliance.check(tmp_path).verdict == "compliant"
    assert "# Mistake: this is the total volume" in (tmp_path / "submission.yaml").read_text(encoding="utf-8")


def test_the_original_is_not_overwritten_unasked(tmp_path):
    before = (build(tmp_path, {MW: 99}) / "submission.yaml").read_bytes()
    assert run("compute", tmp_path, "--out", tmp_path).exit_code == 2
    assert (tmp_path / "submission.yaml").read_bytes() == before


def test_an_unsettled_value_says_what_holds_it_up(tmp_path):
    values = computed(tmp_path, CHAIN | NO_UNITS | {MW: 78, "lake.spill_level_m": None})
    assert "follows from Maximum physical level (lake)" in values["lake.max_technical_volume_hm3"]["message"]
    assert "with 100 MW" in values["chain.net_capacity_mw"]["message"]


def test_what_the_new_values_would_break_is_listed(tmp_path):
    days = {
        "lake.daily_volumes": "days.csv",
        "days.csv": "date,level_m,useful_volume_hm3\n2025-11-01,130,30\n",
    }
    result = run("compute", build(tmp_path, days | {"lake.declared.min_technical_level_m": None}))
    assert "What still fails with these values\nFAILS  lake  cno512.a13.daily_useful_volume" in result.stdout


@pytest.mark.parametrize("form", ["folder", "book.xlsx"])
def test_a_name_that_ends_in_xlsx_is_a_workbook_and_the_changes_come_first(tmp_path, form):
    assert run("init", tmp_path / form, "--sample", "faulty").exit_code == 0
    result = run("compute", tmp_path / form, "--out", tmp_path / "out" / "mended.xlsx")
    assert result.stdout.startswith("What changes")
    assert [path.name for path in (tmp_path / "out").iterdir() if path.is_file()] == ["mended.xlsx"]
    assert compliance.check(tmp_path / "out" / "mended.xlsx").verdict == "compliant"


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({}, "computed"),
        ({"lake.declared.min_guide_curve_hm3": None}, "unsettled"),
        ({"lake.declared.max_guide_curve_hm3": 500}, "unsettled"),
        ({"plant.metering": None}, "unsettled"),
        ({"elsewhere": {"block": "reservoirs"}}, "computed"),
    ],
)
def test_enficc_waits_for_what_it_follows_from(tmp_path, changes, status):
    river = dict.fromkeys(["creek", "tunnel", "pump"]) | {
        "river.flows": "river.csv",
        "river.flows_to": "lake",
        "river.csv": flows({year: [10] * 12 for year in (2000, 2001, 2002)}),
        "town.returns_to": None,
        "town.declared.return_factor_pct": 0,
        "plant.declared.ihf_pct": 0,
        "plant.declared.enficc_kwh_per_day": 9e6,
    }
    value = computed(tmp_path, river | changes)["plant.enficc_kwh_per_day"]
    assert (value["status"], "follows from" in value["message"]) == (status, status == "unsettled")
