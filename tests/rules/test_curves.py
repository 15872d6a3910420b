"""Annexes 4, 5 and 6. The technical volumes are 20 and 70 hm³."""

import pytest

from tests.rules.world import AGGREGATE, april, cases, expect

FLOOD, LOW, HIGH = (
    f"lake.declared.{name}_hm3" for name in ("flood_volume", "min_guide_curve", "max_guide_curve")
)
NO_LEVELS = {"lake.flood_levels_m": None}
CURVES = [
    ("a4", "flood_volume", "flood_control"),
    ("a5", "min_guide_curve", "other_uses"),
    ("a6", "max_guide_curve", "flood_control"),
]


@pytest.mark.parametrize(("annex", "name", "flag"), CURVES)
@pytest.mark.parametrize(
    ("declared", "flagged", "licence", "obligation", "study", "values"),
    [
        (True, True, False, "pass", "pass", "pass"),
        (True, False, False, "pass", "pass", "pass"),
        (True, None, False, "pass", "pass", "pass"),
        (False, True, False, "fail", "pass", "not_evaluated"),
        (False, False, True, "fail", "pass", "not_evaluated"),
        (False, None, True, "fail", "pass", "not_evaluated"),
        (False, None, False, "not_evaluated", "not_applicable", "not_applicable"),
        (False, False, False, "not_applicable", "not_applicable", "not_applicable"),
    ],
)
def test_who_must_declare(tmp_path, annex, name, flag, declared, flagged, licence, obligation, study, values):
    others = [other for _, other, _ in CURVES if other != name]
    changes = NO_LEVELS | {f"lake.{flag}": flagged, "lake.licence_requires": [name] if licence else others}
    changes |= {} if declared else {f"lake.declared.{name}_hm3": None}
    for rule, status in (("obligation", obligation), ("study", study), (name, values)):
        expect(tmp_path, f"{annex}.{rule}", "lake", changes, status)


@pytest.mark.parametrize(("annex", "name", "flag"), CURVES)
@pytest.mark.parametrize(
    "text", [None, "N/A", "pendiente", "-", "No existe", "Sin información", "En trámite"]
)
def test_a_curve_needs_a_study_that_says_something(tmp_path, annex, name, flag, text):
    changes = {f"lake.studies.{name}": text}
    expect(tmp_path, f"{annex}.study", "lake", changes, "not_evaluated", None, f"studies.{name}")


@cases(
    ("a4.flood_volume", "lake", {}, "pass", april(10, 0)),
    # 0.015 hm³, and a centimetre of 4 km² at each of the two levels.
    ("a4.flood_volume", "lake", {FLOOD: april(10.095, 0)}, "pass"),
    ("a4.flood_volume", "lake", {FLOOD: april(10.1, 0)}, "not_evaluated", None, "finer table"),
    # The 3 km² of the step below would leave 2.5 hm³ less at 132.5 m, and 5 less at 135 m.
    ("a4.flood_volume", "lake", {FLOOD: april(12.59, 0)}, "not_evaluated"),
    ("a4.flood_volume", "lake", {FLOOD: april(12.6, 0)}, "fail", None, "in Apr"),
    ("a4.flood_volume", "lake", {FLOOD: april(4.91, 0)}, "not_evaluated"),
    ("a4.flood_volume", "lake", {FLOOD: april(4.9, 0)}, "fail"),
    ("a4.flood_volume", "lake", {FLOOD: 5, "lake.declared.useful_volume_hm3": None}, "fail"),
    ("a4.flood_volume", "lake", {FLOOD: -4, "lake.flood_levels_m": 136}, "fail", None, "at most 135 m"),
    ("a4.flood_volume", "lake", {FLOOD: 60, "lake.flood_levels_m": 115}, "fail", None, "useful volume"),
    ("a4.flood_volume", "lake", {"lake.flood_levels_m": 141}, "fail", None, "above the spill level"),
    ("a4.flood_volume", "lake", {FLOOD: None, "lake.flood_control": False}, "not_evaluated", april(10, 0)),
    ("a4.flood_volume", "lake", NO_LEVELS | {FLOOD: april(50.05, 0)}, "pass"),
    ("a4.flood_volume", "lake", NO_LEVELS | {FLOOD: april(50.06, 0)}, "fail"),
    ("a4.flood_volume", "lake", NO_LEVELS | {FLOOD: april(-0.001, 5)}, "fail"),
    ("a4.flood_volume", "lake", NO_LEVELS | {FLOOD: 0}, "fail", None, "zero in every month"),
    ("a4.flood_volume", "lake", NO_LEVELS | {FLOOD: 0, "lake.flood_control": False}, "pass"),
    ("a4.flood_volume", "both", AGGREGATE | {"both.declared.flood_volume_hm3": 76}, "fail"),
    ("a5.min_guide_curve", "lake", {LOW: april(70.07, 19.98)}, "pass"),
    ("a5.min_guide_curve", "lake", {LOW: april(70.08, 20)}, "fail", None, "in Apr"),
    ("a5.min_guide_curve", "lake", {LOW: april(19.97, 20)}, "warning", None, "in Apr"),
    ("a5.min_guide_curve", "lake", {LOW: 0, "lake.other_uses": False}, "warning", None, "every month"),
    ("a5.min_guide_curve", "lake", {LOW: 0}, "fail", None, "zero in every month"),
    ("a5.min_guide_curve", "lake", {LOW: april(-0.001, 20)}, "fail"),
    ("a5.min_guide_curve", "lake", {"lake.declared.max_technical_volume_hm3": None}, "not_evaluated"),
    ("a6.max_guide_curve", "lake", {HIGH: april(70.07, 24.975)}, "pass"),
    ("a6.max_guide_curve", "lake", {HIGH: april(70.08, 60)}, "fail"),
    ("a6.max_guide_curve", "lake", {HIGH: april(24.97, 60)}, "fail", None, "minimum guide curve in Apr"),
    ("a6.max_guide_curve", "lake", {HIGH: april(19.98, 60), LOW: None}, "pass"),
    ("a6.max_guide_curve", "lake", {HIGH: april(19.97, 60), LOW: None}, "fail", None, "minimum technical"),
    ("a6.max_guide_curve", "lake", {HIGH: april(30, 60), LOW: april(30, 55)}, "pass"),
)
def test_values(tmp_path, case):
    expect(tmp_path, *case)


@pytest.mark.parametrize("text", ["No. 412 de 2019", "Norma interna 7", "Sinú: plan de manejo"])
def test_a_real_reference_is_not_taken_for_a_filler(tmp_path, text):
    expect(tmp_path, "a4.study", "lake", {"lake.studies.flood_volume": text}, "pass")
