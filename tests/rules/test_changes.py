"""The rules of Annexes 4 to 9 that compare with the previous declaration."""

import pytest

import compliance
from tests.rules.world import ASSETS, SURVEY, april, build, expect

ARCS = [
    ("a7", "plant", "generation_arc_m3s", 36),
    ("a8", "tunnel", "discharge_arc_m3s", 4),
    ("a9", "pump", "pumping_arc_m3s", 1),
]
CURVES = [("a4", "flood_volume"), ("a5", "min_guide_curve"), ("a6", "max_guide_curve")]


def compare(folder, rule, subject, before, now, *expected):
    previous = None if before is None else build(folder / "before", before)
    return expect(folder, f"{rule}.unchanged", subject, now, *expected, previous=previous)


@pytest.mark.parametrize(("annex", "id", "key", "arc"), ARCS)
def test_an_arc_changes_only_with_works(tmp_path, annex, id, key, arc):
    path, works = f"{id}.declared.{key}", {f"{id}.physical_change": "Relined in 2025"}
    compare(tmp_path, annex, id, {}, {path: arc * 1.005}, "pass", arc)
    compare(tmp_path, annex, id, {}, {path: arc * 1.006}, "fail", arc)
    compare(tmp_path, annex, id, {}, {path: arc * 0.994}, "fail", arc)
    compare(tmp_path, annex, id, {}, {path: 2 * arc, f"{id}.physical_change": "ninguno"}, "fail")
    compare(tmp_path, annex, id, works, works | {path: 2 * arc}, "fail", arc, "No new")
    respelt = {path: 2 * arc, f"{id}.physical_change": "Relyned in 2025"}
    compare(tmp_path, annex, id, works, respelt, "fail", arc, "No new")
    report = compare(tmp_path, annex, id, {}, works | {path: 2 * arc}, "pass", arc, "Relined")
    assert "physical_change" in [caveat.code for caveat in report.caveats]
    compare(tmp_path, annex, id, {}, {path: None}, "not_evaluated")
    compare(tmp_path, annex, id, {path: None}, {}, "not_applicable")
    compare(tmp_path, annex, id, None, {}, "not_applicable")


@pytest.mark.parametrize(
    ("before", "now", "status"),
    [
        ({}, {"plant.declared.net_capacity_mw": 80}, "pass"),
        ({}, {"plant.conversion_factor_mw_per_m3s": 1.8}, "pass"),
        ({}, {"plant.conversion_factor_mw_per_m3s": 1.807}, "pass"),  # 39.845, within 0.5 %
        ({}, {"plant.declared.net_capacity_mw": 90}, "fail"),
        ({}, {"plant.declared.net_capacity_mw": None}, "fail"),
        ({}, {"plant.conversion_factor_mw_per_m3s": None}, "fail"),
        ({}, {"plant.declared.net_capacity_mw": 80, "plant.penstock_flows_m3s": 40}, "not_evaluated"),
        ({"plant.penstock_flows_m3s": 36}, {"plant.declared.net_capacity_mw": 80}, "fail"),
    ],
)
def test_a_derived_arc_follows_capacity_and_factor(tmp_path, before, now, status):
    compare(tmp_path, "a7", "plant", before, now | {"plant.declared.generation_arc_m3s": 40}, status)


@pytest.mark.parametrize(
    ("before", "penstocks_m3s", "arc_m3s", "status", "claims"),
    [
        ({}, [17, 17], 34, "pass", []),
        ({}, [17, 17], 32, "fail", []),
        ({}, [19, 19], 38, "not_evaluated", ["first_evidence"]),
        ({"plant.units.0.nameplate_flow_m3s": 20}, [19, 19], 38, "pass", ["first_evidence"]),
        ({"plant.penstock_flows_m3s": [18, 18]}, [17, 17], 34, "fail", []),
    ],
)
def test_the_designers_flows_correct_a_derived_arc(tmp_path, before, penstocks_m3s, arc_m3s, status, claims):
    now = {"plant.penstock_flows_m3s": penstocks_m3s, "plant.declared.generation_arc_m3s": arc_m3s}
    report = compare(tmp_path, "a7", "plant", before, now, status)
    assert [claim.kind for claim in report.claims] == claims


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("Se amplió el túnel de carga en 2025, sin cambios en la casa de máquinas", "pass"),
        ("Se revistió la conducción sin cambios en la bocatoma", "pass"),
        ("Sin cambios en la presa; nueva compuerta radial", "pass"),
        ("Se mantiene el trazado pero se retiró un derrumbe", "pass"),
        ("Se cambió la compuerta igual que en el tramo anterior", "pass"),
        ("Segunda ampliación del túnel", "not_evaluated"),
        ("Sin tocar la presa se revistió la conducción", "not_evaluated"),
        ("Se cambió el rodete y el resto quedó sin cambios", "pass"),
        ("Se instaló una compuerta y no hubo cambios en la presa", "pass"),
        ("Sin cambios de trazado, se revistió el túnel", "not_evaluated"),
        ("El mismo túnel fue revestido en concreto", "not_evaluated"),
        ("Mismo túnel, revestido", "not_evaluated"),
        ("No hubo cambios desde la resolución 123", "not_evaluated"),
        ("La conducción permanece sin cambios", "fail"),
        ("La planta no tuvo cambios", "fail"),
        ("Todo sigue igual", "fail"),
        ("Sin cambios en 2025", "fail"),
        ("No hubo obras", "fail"),
        ("Ampliación del túnel, sin cambios", "fail"),
    ],
)
def test_works_fail_only_where_the_text_plainly_tells_of_none(tmp_path, text, status):
    now = {
        "tunnel.design_flow_m3s": 5,
        "tunnel.declared.discharge_arc_m3s": 5,
        "tunnel.physical_change": text,
    }
    compare(tmp_path, "a8", "tunnel", {"tunnel.physical_change": "Ampliación del túnel"}, now, status)


@pytest.mark.parametrize(("annex", "name"), CURVES)
def test_a_curve_changes_only_with_a_study_or_survey(tmp_path, annex, name):
    path = f"lake.declared.{name}_hm3"
    before, now = {path: 30}, {path: april(31, 30)}
    compare(tmp_path, annex, "lake", before, {path: 30.03}, "pass", [30] * 12)
    compare(tmp_path, annex, "lake", before, {path: 29.96}, "warning")
    compare(tmp_path, annex, "lake", before, now, "warning", [30] * 12, "in Apr")
    compare(tmp_path, annex, "lake", before, {path: None}, "warning", None, "no longer")
    compare(tmp_path, annex, "lake", before, now | {f"lake.studies.{name}": "Review 2025"}, "pass")
    compare(tmp_path, annex, "lake", before, now | {f"lake.studies.{name}": None}, "warning")
    compare(tmp_path, annex, "lake", before, now | {"lake.surveyed_on": "2025-01-01"}, "pass")
    for day, status in (
        ("2020-01-15", "warning"),
        ("2025-12-10", "pass"),
        ("2025-12-11", "warning"),
        ("2015-01-01", "warning"),
    ):
        compare(tmp_path, annex, "lake", before, now | {"lake.surveyed_on": day}, status)
    compare(tmp_path, annex, "lake", before, {path: None, "lake.surveyed_on": "2025-01-01"}, "warning")
    compare(
        tmp_path, annex, "lake", before, now | {"lake.surveyed_on": None, "lake.bathymetry": None}, "warning"
    )
    compare(
        tmp_path, annex, "lake", before, now | {"survey.csv": SURVEY.replace("140,100", "140,99")}, "pass"
    )
    compare(tmp_path, annex, "lake", {path: None}, now, "not_applicable")
    compare(tmp_path, annex, "lake", None, now, "not_applicable")
    renamed = {"lake2": {"block": "reservoirs", "declared": {f"{name}_hm3": 30}}}
    compare(tmp_path, annex, "lake3", renamed, {"lake3": renamed["lake2"]}, "not_evaluated")


def test_a_new_id_does_not_hide_a_change(tmp_path):
    moved = {"tunnel": None, "canal": ASSETS["tunnel"], "canal.declared.discharge_arc_m3s": 9}
    compare(tmp_path, "a8", "canal", {}, moved, "not_evaluated", None, "tunnel")
    compare(tmp_path, "a8", "canal", {"tunnel.name": "Túnel 1"}, moved | {"canal.name": "TUNEL 1"}, "fail", 4)
    compare(tmp_path, "a8", "canal", {}, {"canal": ASSETS["tunnel"]}, "not_applicable")


def test_a_previous_declaration_that_is_later_is_pointed_out(tmp_path):
    later = build(tmp_path / "later", {"declared_on": "2026-01-01"})
    report = compliance.check(build(tmp_path / "now"), previous=later)
    assert [caveat.code for caveat in report.caveats] == ["odd_previous"]
