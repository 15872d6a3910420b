"""Figures that stand in for zero, small ponds and restrictions, in the fictional world of `world.py`."""

import itertools
import re

import pytest

import compliance
from tests.rules.world import AGGREGATE, NEW, POND, april, build, cases, expect, flows

FLOOD, LOW = "lake.declared.flood_volume_hm3", "lake.declared.min_guide_curve_hm3"
NO_LEVELS = {"lake.flood_levels_m": None}


def remarks(report, code):
    return [caveat.message for caveat in report.caveats if caveat.code == code]


@cases(
    # The maximum technical volume is 70 hm³: 0.1 % of it is 0.07, and 1 % is 0.7.
    ("a4.flood_volume", "lake", {FLOOD: april(0.01, 0), "lake.flood_levels_m": 135}, "fail", None, "as zero"),
    ("a4.flood_volume", "lake", NO_LEVELS | {FLOOD: 0.07}, "fail", None, "never over 0.07 hm³"),
    ("a4.flood_volume", "lake", NO_LEVELS | {FLOOD: 0.08}, "warning", None, "over 1 %"),
    ("a4.flood_volume", "lake", NO_LEVELS | {FLOOD: april(0.7, 0)}, "warning"),
    ("a4.flood_volume", "lake", NO_LEVELS | {FLOOD: april(0.71, 0)}, "pass"),
    ("a4.flood_volume", "lake", NO_LEVELS | {FLOOD: 0.01, "lake.flood_control": False}, "pass"),
    ("a5.min_guide_curve", "lake", {LOW: april(0.01, 0)}, "fail", None, "as zero"),
    ("a5.min_guide_curve", "lake", {LOW: 20.01}, "warning", None, "over 1 %"),  # 20 is never turbined anyway
    ("a5.min_guide_curve", "lake", {LOW: april(20.8, 20)}, "pass"),
    ("a5.min_guide_curve", "lake", {LOW: 20, "lake.other_uses": False}, "pass"),
)
def test_a_token_is_judged_as_the_zero_that_it_stands_in_for(tmp_path, case):
    expect(tmp_path, *case)


def test_a_token_loss_of_a_new_plant_is_no_loss(tmp_path):
    token = {"plant.commissioning.transformer_efficiency": 0.9999, "plant.commissioning.auxiliaries_mw": 0.01}
    report = expect(tmp_path, "a1.new_plant", "plant", NEW | token, "pass")
    assert "next to none" in remarks(report, "not_cross_checked")[0]


def restricted(level_m, volume_hm3, flood_hm3=0):
    return {
        "lake.restriction": {"level_m": level_m, "source": "Fictional order 1 of 2024"},
        "lake.declared.max_physical_level_m": level_m,
        "lake.declared.max_technical_volume_hm3": volume_hm3,
        "lake.declared.useful_volume_hm3": volume_hm3 - 20,
        "lake.declared.max_guide_curve_hm3": volume_hm3 - 10,
        FLOOD: flood_hm3,
    }


@cases(
    # The spillway is at 135 m, April's flood level at 132.5, and a metre there holds 4 hm³.
    ("a4.flood_volume", "lake", restricted(130, 50), "pass", [0] * 12),
    ("a4.flood_volume", "lake", restricted(132.5, 60), "pass", [0] * 12),
    ("a4.flood_volume", "lake", restricted(134, 66, april(6, 0)), "pass", april(6, 0)),
    ("a4.flood_volume", "lake", restricted(132.6, 60.4, april(0.4, 0)), "pass", april(0.4, 0)),
    ("a4.flood_volume", "lake", restricted(134, 66), "fail", april(6, 0), "Declare 0; 0; 0; 6;"),
    ("a4.flood_volume", "lake", restricted(130, 50) | NO_LEVELS, "not_evaluated", None, "auditor"),
    ("a4.flood_volume", "lake", restricted(130, 50) | {"lake.flood_levels_m": 130}, "not_evaluated"),
    ("a4.flood_volume", "lake", restricted(130, 50) | {"lake.flood_levels_m": 135}, "not_evaluated"),
    ("a4.flood_volume", "lake", restricted(134.99, 69.96) | NO_LEVELS, "fail", None, "zero in every month"),
    ("a4.flood_volume", "lake", restricted(130, 50) | NO_LEVELS | {"lake.flood_control": False}, "pass"),
)
def test_a_restriction_below_a_flood_level_already_leaves_the_space(tmp_path, case):
    expect(tmp_path, *case)


def test_a_plant_restricted_below_its_flood_levels_is_compliant(tmp_path):
    report = compliance.check(build(tmp_path, restricted(130, 50)), only=["cno512"])
    assert report.verdict == "compliant"
    assert [result.rule for result in report.results if result.status == "warning"] == []


SLIPS = [
    {"lake.declared.max_physical_level_m": 105},
    {"lake.declared.min_physical_level_m": 138},
    {"lake.declared.max_technical_volume_hm3": -5},
    {"lake.declared.min_technical_volume_hm3": -5, "lake.declared.max_guide_curve_hm3": -9, LOW: None},
    {"lake.flood_levels_m": 138},
    AGGREGATE | {"pond.declared.useful_volume_hm3": -90, "pond.declared.dead_volume_hm3": -90},
    AGGREGATE | {"pond.declared.max_technical_volume_hm3": -90},
]


@pytest.mark.parametrize("slips", [*SLIPS, *(a | b for a, b in itertools.pairwise(SLIPS))])
def test_no_fix_asks_for_a_negative_volume(tmp_path, slips):
    report = compliance.check(build(tmp_path, slips), only=["cno512", "creg071", "physics"])
    assert report.verdict == "non_compliant"
    assert [result.remedy for result in report.results if re.search(r"\s[-−]\d", result.remedy)] == []


SMALL = POND | {
    "survey.csv": "level_m,volume_hm3\n100,0\n110,0.04\n135,0.16\n140,0.2\n",
    "lake.declared.dead_volume_hm3": 0.04,
    "lake.declared.max_technical_volume_hm3": 0.12,
    "lake.declared.useful_volume_hm3": 0.12,
}
TOP, USEFUL = "lake.declared.max_technical_volume_hm3", "lake.declared.useful_volume_hm3"


@cases(
    # 5 % of 0.12 hm³ is 0.006. For the dead 0.04, the 0.005 hm³ is the wider.
    ("a3.max_technical_volume", "lake", SMALL | {TOP: 0.134}, "warning", 0.12, "Declare 0.12 hm³"),
    ("a3.max_technical_volume", "lake", SMALL | {TOP: 0.1261}, "warning"),
    ("a3.max_technical_volume", "lake", SMALL | {TOP: 0.126}, "pass"),
    ("a13.useful_volume", "lake", SMALL | {USEFUL: 0.134}, "warning", 0.12, "by 0.014 hm³"),
    ("a14.dead_volume", "lake", SMALL | {"lake.declared.dead_volume_hm3": 0.045}, "pass"),
    ("a14.dead_volume", "lake", SMALL | {"lake.declared.dead_volume_hm3": 0.03}, "warning"),
    (
        "a3.aggregate",
        "both",
        SMALL
        | {
            "both": {
                "block": "reservoirs",
                "aggregate_of": ["lake"],
                "declared": {"max_technical_volume_hm3": 0.134, "useful_volume_hm3": 0.12},
            }
        },
        "warning",
    ),
)
def test_a_small_pond_gains_nothing_unremarked_from_our_tolerance(tmp_path, case):
    expect(tmp_path, *case)


def fed(flow_m3s, to="lake"):
    return {"river.flows": "q.csv", "river.flows_to": to, "q.csv": flows({2020: [flow_m3s] * 12})}


# The pond's 2.88 hm³ are 33.33 m³/s for a day, and the plant draws 36. The creek is 0.15 of the river, and
# comes by a tunnel of 4 m³/s. The town takes 1 m³/s.
ALONE = POND | dict.fromkeys(["tunnel", "pump", "town"])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (ALONE | fed(20), "2.1 days to empty, and never fills"),  # 33.33 ÷ 16
        (ALONE | fed(46), "3.3 days to fill, and never empties"),  # 33.33 ÷ 10
        (ALONE | fed(36), "neither empties nor fills"),
        (ALONE | fed(20, to="plant"), "2.1 days"),
        (POND | {"pump": None, "town.returns_to": None} | fed(20), "inflow is 22 m³/s"),  # 20 + 3 − 1
        (ALONE | fed(2), None),
        (ALONE | fed(70), None),  # it fills in a day
        (ALONE, None),
    ],
)
def test_a_pond_is_tried_with_its_mean_inflow(tmp_path, changes, words):
    found = remarks(
        expect(tmp_path, "a2.min_technical_level", "lake", changes, "not_applicable"), "slow_pond"
    )
    assert [words in message for message in found] == ([True] if words else [])


@pytest.mark.parametrize(
    ("rows", "remarked"),
    [
        ("110,0", True),
        ("100,0\n110,0", True),
        ("120,0", True),
        ("100,0\n110,0.09", True),
        ("100,0\n110,1", False),
    ],
)
def test_a_survey_with_no_water_below_the_intake_is_remarked(tmp_path, rows, remarked):
    survey = {"survey.csv": f"level_m,volume_hm3\n{rows}\n130,50\n140,90\n"}
    for rule in ("a3.max_technical_volume", "a14.dead_volume"):
        report = compliance.check(build(tmp_path, survey), only=[f"cno512.{rule}"])
        assert len(remarks(report, "no_dead_storage")) == remarked
