"""A fix gives the figure to declare, written so that it can be typed back."""

import pytest

import compliance
from tests.rules.world import AGGREGATE, april, build
from tests.support import result_of

MW = "plant.declared.net_capacity_mw"
# Each limit has three decimals, so that a bare 70,125 would read as thousands too.
FIXES = [
    ("a1.whole_mw", "plant", {MW: 72.5}, "Declare su parte entera: 72 MW."),
    ("a1.whole_mw", "plant", {MW: 19.5}, "Declare 19 MW para"),
    ("a1.whole_mw", "plant", {MW: 0.5}, "Conserve el actual."),
    ("a1.contract", "plant", {MW: 90}, "Declare como máximo 80 MW,"),
    (
        "a3.aggregate",
        "both",
        AGGREGATE | {"lake.declared.useful_volume_hm3": 40.125},  # and the pond's 25
        "de 65,1250 Mm³ como máximo",
    ),
    (
        "a3.aggregate_limits",
        "both",
        AGGREGATE | {"lake.declared.min_guide_curve_hm3": 25.125, "both.declared.min_guide_curve_hm3": 20},
        "30,1250 Mm³",  # with the pond's minimum of 5
    ),
    (
        "a4.flood_volume",
        "lake",
        {
            "lake.flood_levels_m": None,
            "lake.declared.useful_volume_hm3": 50.125,
            "lake.declared.flood_volume_hm3": 60,
        },
        "de 50,1250 Mm³ como máximo",
    ),
    (
        "a6.max_guide_curve",
        "lake",
        {"lake.declared.max_technical_volume_hm3": 70.125, "lake.declared.max_guide_curve_hm3": 80},
        "como máximo 70,1250 Mm³",
    ),
    (
        "a6.max_guide_curve",
        "lake",
        {
            "lake.declared.min_technical_volume_hm3": 20.125,
            "lake.declared.min_guide_curve_hm3": None,
            "lake.declared.max_guide_curve_hm3": 10,
        },
        "al menos 20,1250 Mm³",
    ),
    ("a12.precision", "creek", {"creek.declared.factors": april(0.145, 0.15)}, "dos decimales: 0,15."),
    (
        "a13.daily_useful_volume",
        "lake",
        {
            "lake.daily_volumes": "days.csv",
            "days.csv": "date,level_m,useful_volume_hm3\n2024-01-01,130,60\n",
        },
        "30 Mm³ ese día",  # 60 at 130 m, less 30 at 120 m
    ),
    (
        "physics.curves_fit",
        "lake",
        {"lake.declared.flood_volume_hm3": 19.875},  # of 70
        "volumen de espera: 50,1250 Mm³.",
    ),
]


def remedy_of(rule, subject, submission, **settings):
    rule = rule if rule.startswith("physics") else f"cno512.{rule}"
    return result_of(compliance.check(submission, only=[rule], lang="es", **settings), rule, subject).remedy


@pytest.mark.parametrize(("rule", "subject", "changes", "words"), FIXES, ids=[row[0] for row in FIXES])
def test_the_fix_gives_its_figure(tmp_path, rule, subject, changes, words):
    assert words in remedy_of(rule, subject, build(tmp_path, changes))


@pytest.mark.parametrize(
    ("rule", "subject", "before", "words"),
    [
        ("a5.unchanged", "lake", {"lake.declared.min_guide_curve_hm3": 30.125}, "anteriores: 30,1250 Mm³"),
        (
            "a8.unchanged",
            "tunnel",
            {"tunnel.design_flow_m3s": 3.125, "tunnel.declared.discharge_arc_m3s": 3.125},
            "anterior, 3,1250 m³/s",
        ),
    ],
)
def test_an_unexplained_change_is_told_the_previous_figure(tmp_path, rule, subject, before, words):
    previous = build(tmp_path / "before", before)
    assert words in remedy_of(rule, subject, build(tmp_path / "now"), previous=previous)
