"""Annexes 2, 3, 13 and 14. Levels are allowed 0.01 m.

Volumes are allowed 0.1 % or, if more, 0.015 hm³ and a centimetre of water at each level: 0.02 hm³ at 110 m,
0.03 at 120 m and 125 m, and 0.04 from 130 m.
"""

import pytest

from tests.rules.world import AGGREGATE, INTAKE, POND, SURVEY, cases, expect

ZMIN, ZTEC, ZMAX = (
    f"lake.declared.{name}_level_m" for name in ("min_physical", "min_technical", "max_physical")
)
DEAD, VMIN, VMAX, USEFUL = (
    f"lake.declared.{name}_volume_hm3" for name in ("dead", "min_technical", "max_technical", "useful")
)
ROUND = {"height_m": None, "width_m": None, "diameter_m": 4}  # 12.566 m², so v = 2.86479 m/s
OWN = {"method": "own_study", "submergence_m": 2.5, "study": "Scale model, 1998"}

NO_LEVELS = "date,useful_volume_hm3,total_volume_hm3\n2025-11-01,15,35\n"


def intake(**keys):
    return {"lake.intakes": [INTAKE | keys]}


def second_intake(**keys):
    return {"lake.intakes": [INTAKE, INTAKE | {"id": "other"} | keys]}


def days(*rows):
    lines = (f"2025-11-{day + 1:02},{level},{volume}\n" for day, (level, volume) in enumerate(rows))
    return {"lake.daily_volumes": "days.csv", "days.csv": "date,level_m,useful_volume_hm3\n" + "".join(lines)}


@cases(
    ("a2.min_physical_level", "lake", {}, "pass", 110),
    ("a2.min_physical_level", "lake", {ZMIN: 110.01}, "pass"),
    ("a2.min_physical_level", "lake", {ZMIN: 109.99}, "pass"),
    ("a2.min_physical_level", "lake", {ZMIN: 110.011}, "fail", 110, "Declare 110 m"),
    ("a2.min_physical_level", "lake", {ZMIN: 109.989}, "fail"),
    ("a2.min_physical_level", "lake", second_intake(invert_level_m=108), "fail", 108),
    ("a2.min_physical_level", "lake", second_intake(invert_level_m=112), "pass", 110),
    ("a2.min_physical_level", "lake", POND | {ZMIN: 111}, "fail"),
    ("a2.min_physical_level", "lake", {"lake.intakes": None}, "not_evaluated", None, "intakes"),
    ("a2.min_physical_level", "both", AGGREGATE, "not_applicable"),
    ("a2.min_technical_level", "lake", {}, "pass", 118.347),  # 114 + 0.7245 × 3 × 2
    ("a2.min_technical_level", "lake", {ZTEC: 118.337}, "pass"),
    ("a2.min_technical_level", "lake", {ZTEC: 118.336}, "fail", 118.347, "at least 118.347 m"),
    ("a2.min_technical_level", "lake", intake(method="gordon_symmetric"), "pass", 117.2604),
    ("a2.min_technical_level", "lake", intake(method="hecker"), "fail", 120.406),  # 112 + 4 (1 + 2.3 Fr)
    ("a2.min_technical_level", "lake", intake(method="knauss"), "pass", 117.8313),  # 112 + 4 (2 Fr + 0.5)
    ("a2.min_technical_level", "lake", intake(method="knauss", design_flow_m3s=6), "pass", 116),  # 112 + 4
    ("a2.min_technical_level", "lake", intake(**ROUND), "pass", 118.1511),
    ("a2.min_technical_level", "lake", intake(orientation="vertical"), "pass", 114.347),
    ("a2.min_technical_level", "lake", intake(orientation="vertical", method="hecker"), "pass", 118.406),
    ("a2.min_technical_level", "lake", intake(orientation="vertical", method="knauss"), "pass", 115.8313),
    ("a2.min_technical_level", "lake", intake(design_flow_m3s=72), "fail", 122.694),
    ("a2.min_technical_level", "lake", intake(units="u1"), "not_evaluated", 116.1735, "plant: u2"),
    (
        "a2.min_technical_level",
        "lake",
        second_intake(units="u2") | {"lake.intakes.0.units": "u1"},
        "pass",
        116.1735,
    ),
    (
        "a2.min_technical_level",
        "lake",
        second_intake(plant=None, design_flow_m3s=18) | {"lake.intakes.0.units": "u1"},
        "pass",
    ),
    ("a2.min_technical_level", "lake", second_intake() | {ZTEC: 117}, "fail", 118.347, "whole flow"),
    ("a2.min_technical_level", "lake", second_intake(invert_level_m=113), "fail", 121.347),
    ("a2.min_technical_level", "lake", second_intake(invert_level_m=105), "pass", 118.347),
    ("a2.min_technical_level", "lake", intake(**OWN), "pass", 116.5),
    ("a2.min_technical_level", "lake", intake(**OWN, plant=None, width_m=None), "pass", 116.5),
    ("a2.min_technical_level", "lake", intake(**OWN, orientation="vertical", height_m=None), "pass", 112.5),
    ("a2.min_technical_level", "lake", intake(**OWN | {"study": "N/A"}), "not_evaluated", None, "study"),
    (
        "a2.min_technical_level",
        "lake",
        intake(**OWN | {"submergence_m": None}),
        "not_evaluated",
        None,
        "submergence_m",
    ),
    ("a2.min_technical_level", "lake", intake(width_m=None), "not_evaluated", None, "width_m"),
    ("a2.min_technical_level", "lake", intake(height_m=None), "not_evaluated", None, "height_m"),
    (
        "a2.min_technical_level",
        "lake",
        intake(height_m=None, width_m=None, orientation="vertical"),
        "not_evaluated",
        None,
        "diameter_m",
    ),
    ("a2.min_technical_level", "lake", intake(plant=None), "not_evaluated", None, "design_flow_m3s"),
    (
        "a2.min_technical_level",
        "lake",
        {"plant.units.1.nameplate_flow_m3s": None},
        "not_evaluated",
        None,
        "for u2",
    ),
    ("a2.min_technical_level", "lake", {"plant.units": None}, "not_evaluated"),
    ("a2.min_technical_level", "lake", POND, "not_applicable"),
    ("a2.min_technical_level", "both", AGGREGATE, "not_applicable"),
    ("a2.min_technical_volume", "lake", {}, "pass", 20),
    ("a2.min_technical_volume", "lake", {VMIN: 19.935}, "pass"),
    ("a2.min_technical_volume", "lake", {VMIN: 20.065}, "pass"),
    ("a2.min_technical_volume", "lake", {VMIN: 19.934}, "fail"),
    ("a2.min_technical_volume", "lake", {VMIN: 20.066}, "warning"),
    ("a2.min_technical_volume", "lake", {VMIN: 30}, "warning", 20, "includes the dead volume"),
    ("a2.min_technical_volume", "lake", {ZTEC: 115, VMIN: 10}, "fail", 16.694),  # to the required level
    ("a2.min_technical_volume", "lake", {"lake.bathymetry": None}, "not_evaluated", None, "bathymetry"),
    ("a2.min_technical_volume", "lake", {"lake.intakes": None}, "not_evaluated"),
    ("a2.min_technical_volume", "lake", POND, "not_applicable"),
    ("a3.level_order", "lake", {}, "pass"),
    ("a3.level_order", "lake", {ZTEC: 110}, "pass"),
    ("a3.level_order", "lake", {ZTEC: 135}, "pass"),
    ("a3.level_order", "lake", {ZTEC: 109.999}, "fail"),
    ("a3.level_order", "lake", {ZTEC: 135.001}, "fail"),
    ("a3.level_order", "lake", {ZTEC: None}, "not_evaluated"),
    ("a3.level_order", "lake", POND | {ZTEC: None}, "pass"),
    ("a3.level_order", "lake", POND | {ZTEC: None, ZMAX: 109}, "fail"),
    ("a3.level_order", "lake", POND | {ZTEC: 140}, "fail"),
    ("a3.level_order", "both", AGGREGATE, "not_applicable"),
    ("a3.max_physical_level", "lake", {ZMAX: 135.01}, "pass", 135),
    ("a3.max_physical_level", "lake", {ZMAX: 135.02}, "fail"),
    ("a3.max_physical_level", "lake", {ZMAX: 134.98}, "fail"),
    ("a3.max_physical_level", "lake", {"lake.spill_level_m": None}, "not_evaluated"),
    ("a3.max_physical_level", "both", AGGREGATE, "not_applicable"),
    ("a3.max_technical_volume", "lake", {VMAX: 70.075}, "pass", 70),
    ("a3.max_technical_volume", "lake", {VMAX: 70.076}, "fail"),
    ("a3.max_technical_volume", "lake", {VMAX: 69.925}, "pass"),
    # The survey bends upwards: with the 3 km² of the step below, it would hold 5 hm³ less at 135 m.
    ("a3.max_technical_volume", "lake", {VMAX: 69.924}, "not_evaluated", 70, "finer table"),
    ("a3.max_technical_volume", "lake", {VMAX: 64.925}, "not_evaluated"),
    ("a3.max_technical_volume", "lake", {VMAX: 64.924}, "fail"),
    ("a3.max_technical_volume", "lake", {VMAX: 80}, "fail", 70, "includes the dead volume"),
    ("a3.max_technical_volume", "lake", {ZMAX: 140, VMAX: 90}, "pass", 90),
    (
        "a3.max_technical_volume",
        "lake",
        {ZMAX: 140.001, VMAX: 90},
        "not_evaluated",
        None,
        "outside the survey",
    ),
    ("a3.max_technical_volume", "both", AGGREGATE, "not_applicable"),
    ("a3.aggregate", "both", AGGREGATE, "pass", 100),
    ("a3.aggregate", "both", AGGREGATE | {"both.declared.max_technical_volume_hm3": 90}, "pass"),
    ("a3.aggregate", "both", AGGREGATE | {"both.declared.max_technical_volume_hm3": 100.1}, "pass"),
    ("a3.aggregate", "both", AGGREGATE | {"both.declared.max_technical_volume_hm3": 100.11}, "fail"),
    ("a3.aggregate", "both", AGGREGATE | {"both.declared.useful_volume_hm3": 75.075}, "pass"),
    (
        "a3.aggregate",
        "both",
        AGGREGATE | {"both.declared.useful_volume_hm3": 75.08},
        "fail",
        None,
        "at most 75",
    ),
    ("a3.aggregate", "both", AGGREGATE | {USEFUL: None}, "not_evaluated", None, "for lake"),
    ("a3.aggregate", "lake", AGGREGATE, "not_applicable"),
    ("a13.useful_volume", "lake", {USEFUL: 50.05}, "pass", 50),
    ("a13.useful_volume", "lake", {USEFUL: 50.06}, "fail"),
    ("a13.useful_volume", "lake", {USEFUL: 49.94}, "fail"),
    ("a13.useful_volume", "lake", {VMIN: 0, USEFUL: 70}, "pass"),
    ("a13.useful_volume", "lake", {VMIN: 70, USEFUL: 0}, "pass"),
    ("a13.useful_volume", "lake", {VMIN: -0.5, USEFUL: 70.5}, "fail"),
    ("a13.useful_volume", "lake", {VMIN: 71, USEFUL: -1}, "fail"),
    ("a13.useful_volume", "lake", {VMIN: None}, "not_evaluated"),
    ("a13.useful_volume", "both", AGGREGATE, "pass", 75),
    ("a13.daily_useful_volume", "lake", days((125, 15), (115, 0), (140, 70), (100, 0)), "pass"),
    ("a13.daily_useful_volume", "lake", days((125, 15), (130, 30.085)), "pass"),
    ("a13.daily_useful_volume", "lake", days((125, 15), (130, 30.086)), "fail", 30, "2025-11-02"),
    ("a13.daily_useful_volume", "lake", days((125, 14.9)), "not_evaluated", 15, "finer table"),
    ("a13.daily_useful_volume", "lake", days((125, 14.9), (125, 9.9)), "fail", 15, "2025-11-02"),
    ("a13.daily_useful_volume", "lake", days((125, 15), (141, 74)), "not_evaluated", None, "141 m"),
    ("a13.daily_useful_volume", "lake", days((141, 74), (125, 35)), "fail", 15),
    ("a13.daily_useful_volume", "lake", days((120.25, 0.75)) | {"lake.surveyed_on": None}, "pass"),
    ("a13.daily_useful_volume", "lake", days((115, 0.5)), "fail", 0),
    # The chord puts 124 m 3 hm³ below the floor, which a finer table could lower by 5.
    ("a13.daily_useful_volume", "lake", days((124, 1)) | {ZTEC: 125}, "not_evaluated", 0, "finer table"),
    ("a13.daily_useful_volume", "lake", days((125, 35)) | {ZTEC: None}, "not_evaluated"),
    ("a13.daily_useful_volume", "lake", days() | {"days.csv": NO_LEVELS}, "not_applicable"),
    ("a13.daily_useful_volume", "lake", {}, "not_applicable"),
    ("a14.dead_volume", "lake", {DEAD: 10.035}, "pass", 10),
    ("a14.dead_volume", "lake", {DEAD: 10.036}, "fail"),
    ("a14.dead_volume", "lake", {DEAD: 9.964}, "fail"),
    ("a14.dead_volume", "lake", {ZMIN: 100, DEAD: 0}, "pass", 0),
    ("a14.dead_volume", "lake", {ZMIN: 99.999, DEAD: 0}, "pass", 0),
    (
        "a14.dead_volume",
        "lake",
        {ZMIN: 99.999, "survey.csv": SURVEY.replace("100,0,", "100,1,")},
        "not_evaluated",
    ),
    ("a14.dead_volume", "lake", {DEAD: 1e308}, "fail"),
    ("a14.dead_volume", "both", AGGREGATE, "not_applicable"),
)
def test_levels_and_volumes(tmp_path, case):
    expect(tmp_path, *case)


def test_every_formulas_level_is_shown_beside_the_chosen_one(tmp_path):
    (result,) = expect(tmp_path, "a2.min_technical_level", "lake", {}, "pass").results
    levels = {step.label: step.value for step in result.steps if step.label.startswith("Level by")}
    assert list(levels.values()) == pytest.approx([117.2604, 118.347, 120.406, 117.8313], abs=0.0005)
    assert [label for label in levels if "chosen" in label] == [
        "Level by Gordon, asymmetric approach (gate), chosen"
    ]


def test_a_wrong_day_is_located(tmp_path):
    report = expect(tmp_path, "a13.daily_useful_volume", "lake", days((125, 15), (130, 50)), "fail")
    assert report.results[0].source == "days.csv:3"


@cases(
    ("a2.min_technical_level", "lake", intake(**OWN, plant=None), "pass", 116.5),
    (
        "a2.min_technical_level",
        "lake",
        intake(**OWN) | {"plant.units.1.nameplate_flow_m3s": None},
        "pass",
        116.5,
    ),
    ("a2.min_technical_level", "lake", intake(design_flow_m3s=36, units="u1"), "pass", 118.347),
    ("a3.aggregate", "both", AGGREGATE | {"both.declared": {"max_technical_volume_hm3": 101}}, "fail"),
    ("a13.daily_useful_volume", "lake", days((100, 5)), "fail", 0),
    ("a13.daily_useful_volume", "lake", days((140, 5)), "fail", 70),
)
def test_what_is_not_needed_is_not_asked_for_and_the_surveys_ends_count(tmp_path, case):
    expect(tmp_path, *case)


@pytest.mark.parametrize(
    ("rule", "changes", "hint"),
    [
        ("a3.max_technical_volume", {VMAX: 80.1}, "dead volume"),
        ("a2.min_technical_level", {ZTEC: 117}, "whole flow"),
    ],
)
def test_a_hint_is_given_only_where_it_fits(tmp_path, rule, changes, hint):
    (result,) = expect(tmp_path, rule, "lake", changes, "fail").results
    assert hint not in result.message + result.remedy
