"""Art. 35, chains and minor plants. With no reservoir, a year's lowest m³/s gives 24,000 kWh a day each."""

import json
import re
import shutil
from copy import deepcopy

import pytest

import compliance
from compliance.compute.values import changes, compute
from tests.rules.test_claims import ruled
from tests.rules.world import hours
from tests.studies.enficc.cascades import conduit, plant, record, withdrawal, written
from tests.support import SAMPLES, result_of, run

# 21 years, so each is 5 % of PSS: 10 m³/s in the first February, 12 in the second August, 14 in the
# third June, and 30 otherwise.
RIVER = record([{9: 10, 15: 12, 25: 14}.get(month, 30) for month in range(21 * 12)], 2004)
OLDER, NEWER = "2018-08-06", "2018-08-07"
TO_PLANT = {"id": "river", "flows_to": "plant"}


def single(kwh, since=OLDER, pss_pct=None, **blocks):
    declared = {"enficc_kwh_per_day": kwh, "enficc_pss_pct": pss_pct}
    return {"rivers": [TO_PLANT], "plants": [plant(declared=declared, in_operation_since=since)]} | blocks


def chain(kwh, since=OLDER, pss_pct=None):
    """The lower plant adds half as much again."""
    upper = plant(in_operation_since="1990-01-01", discharges_to="lower")
    declared = {"enficc_kwh_per_day": kwh, "enficc_pss_pct": pss_pct}
    return {
        "rivers": [TO_PLANT],
        "plants": [upper, plant("lower", factor=0.5, in_operation_since=since)],
        "chains": [{"id": "chain", "plants": ["plant", "lower"], "declared": declared}],
    }


def minor(kwh, availability_pct=None, capacity_mw=9.9):
    declared = {
        "net_capacity_mw": capacity_mw,
        "enficc_kwh_per_day": kwh,
        "availability_pct": availability_pct,
    }
    return {"rivers": [], "plants": [{"id": "plant", "centrally_dispatched": False, "declared": declared}]}


def tunnel(kwh, **dates):
    """It brings 5 m³/s from a creek whose record lacks the three dry years."""
    arcs = [conduit("tunnel", "creek", "plant", 5) | dates]
    return single(kwh, NEWER, conduits=arcs, rivers=[TO_PLANT, {"id": "creek"}])


def town(kwh, months_m3s, years_m3s):
    return single(kwh, NEWER, withdrawals=[withdrawal("river", months_m3s, demand_by_year_m3s=years_m3s)])


def folder_of(path, blocks):
    records = {"river": RIVER, "creek": record([8] * 18 * 12, 2007)}
    return written(path, records, **blocks)


def checked(path, blocks, **settings):
    report = compliance.check(folder_of(path, blocks), only="creg071.enficc", bind="creg071", **settings)
    return report, result_of(report, "creg071.enficc", "chain" if "chains" in blocks else "plant")


ROWS = [
    (single(None), "not_applicable", None),
    (single(0), "pass", 240_000),
    (single(-1), "fail", 240_000),
    (single(240_000, None), "pass", 240_000),
    (single(240_001, NEWER, 95), "fail", 240_000, "only a plant in operation by 2018-08-06"),
    (single(288_000, OLDER, 95), "pass", 240_000),
    (single(288_001, OLDER, 95), "fail", 240_000, "The base will be used"),
    (single(288_000, OLDER, 98), "fail", 240_000),
    (single(288_000, OLDER, 0), "pass", 240_000),  # it needs no X under 95
    (single(288_001, OLDER, 90), "not_evaluated", 240_000, "an auditor decides"),
    (single(336_001, OLDER, 90), "fail", 240_000),
    (single(288_000), "not_evaluated", 240_000, "at 97 % PSS", "declared.enficc_pss_pct"),
    (single(288_000, OLDER, 150), "not_evaluated", 240_000, "declared.enficc_pss_pct"),
    (single(288_000, None, 95), "not_evaluated", 240_000, "in_operation_since"),
    (single(288_001, None), "fail", 240_000),
    (single(24_000_000, rivers=[]), "not_evaluated", None, "No inflow record"),
    (single(24_000_001, rivers=[]), "fail", None, "24 hours"),
    (chain(360_000, NEWER), "pass", 360_000),
    (chain(432_000, OLDER, 95), "pass", 360_000),
    (chain(432_001, OLDER, 95), "fail", 360_000),
    (chain(432_000, NEWER, 95), "fail", 360_000),
    (chain(432_000, None, 95), "not_evaluated", 360_000, "in_operation_since for lower"),
    (chain(48_000_001) | {"rivers": []}, "fail", None),
    (minor(83_160), "pass", 83_160),
    (minor(83_161), "fail", 83_160),
    (minor(47_521, 20), "fail", 47_520),
    (minor(83_160, 50), "pass", 118_800),
    (minor(83_161, 50), "not_evaluated", 118_800, "availability of 50 %"),
    (minor(118_801, 50), "fail", 118_800),
    (minor(1, 101), "not_evaluated", None),
    (minor(1, capacity_mw=20), "not_evaluated", 168_000, "20 MW"),
    (tunnel(840_000, in_service_from="2025-12", in_service_until="2025-12"), "pass", 840_000),
    (tunnel(840_000, in_service_until="2025-11"), "fail", 240_000),
    (tunnel(240_000, in_service_from="2026-01"), "pass", 840_000),
    (tunnel(240_001, in_service_from="2026-01"), "not_evaluated", 840_000, "will enter service"),
    (town(168_000, [1, 3] * 6, [1, 2]), "pass", 168_000),  # February takes 3
    (town(168_000, [1, 3] * 6, [2, 4, 3]), "fail", 96_000),  # and now 6
    (town(168_000, 0, [4]), "fail", 144_000),
]


@pytest.mark.parametrize("row", ROWS, ids=[f"{n}-{row[1]}" for n, row in enumerate(ROWS)])
def test_bound(tmp_path, row):
    blocks, status, base, *words = row
    report, result = checked(tmp_path, blocks)
    assert (result.status, result.computed) == (status, base), result.message
    assert [each for each in words if each not in f"{result.message} {result.remedy}"] == []
    due = {"fail": {"enficc_not_allowed"}, "not_evaluated": {"enficc_unchecked"}}.get(status, set())
    watched = {"enficc_not_allowed", "enficc_unchecked", "creg071_discrepancy"}
    assert {caveat.code for caveat in report.caveats} & watched == due


def test_the_caveat_gives_the_energy_to_be_guaranteed(tmp_path):
    report, _ = checked(tmp_path, single(280_000, OLDER, 95))
    assert "40,000 kWh/day" in next(c.message for c in report.caveats if c.code == "enficc_guarantee")


@pytest.mark.parametrize(
    ("kind", "blocks", "rejected", "base"),
    [
        ("enficc_pss", single(336_000, OLDER, 90), "fail", 240_000),
        ("availability", minor(118_800, 50), "fail", 83_160),
        ("future_arc", tunnel(840_000, in_service_from="2026-01"), "fail", 240_000),
        ("not_centrally_dispatched", minor(168_000, capacity_mw=20), "not_evaluated", None),
    ],
)
def test_an_auditor_decides(tmp_path, kind, blocks, rejected, base):
    report, _ = checked(tmp_path, blocks)
    assert checked(tmp_path, blocks, rulings=ruled(report, "accepted", kind))[1].status == "pass"
    report, result = checked(tmp_path, blocks, rulings=ruled(report, "rejected", kind))
    assert (result.status, result.computed) == (rejected, base)
    assert report.firm_energy[0].base_kwh_per_day == base


def test_a_base_heeds_a_rejection_though_no_enficc_is_declared(tmp_path):
    report, _ = checked(tmp_path, minor(None, 50))
    report, _ = checked(tmp_path, minor(None, 50), rulings=ruled(report, "rejected", "availability"))
    assert report.firm_energy[0].base_kwh_per_day == 83_160


@pytest.mark.parametrize("only", ["cno512.a1", "creg071.enficc"])
def test_a_report_with_a_base_says_once_whose_reading_it_is(tmp_path, only):
    report = compliance.check(folder_of(tmp_path, single(100)), only=only)
    assert report.to_json().count("not CREG's program") == 1


def test_a_plant_cannot_grow_older_between_rounds(tmp_path):
    old = folder_of(tmp_path / "old", single(None, "2022-01-01", declared_on="2024-12-10"))
    _, result = checked(tmp_path / "new", single(288_000, OLDER, 95), previous=old)
    assert (result.status, "2022-01-01" in result.message) == ("not_evaluated", True)


def test_a_chain_and_its_plant_cannot_both_declare(tmp_path):
    blocks = chain(1)
    blocks["plants"][1]["declared"]["enficc_kwh_per_day"] = 1
    with pytest.raises(compliance.InputError, match="Remove that of lower"):
        checked(tmp_path, blocks)


def test_a_minor_plant_upstream_needs_no_figures_to_pass_its_water_on(tmp_path):
    small = {"id": "small", "centrally_dispatched": False, "discharges_to": "plant"}
    blocks = single(240_000, rivers=[{"id": "river", "flows_to": "small"}])
    assert checked(tmp_path, blocks | {"plants": [small, *blocks["plants"]]})[1].computed == 240_000


def test_a_report_gives_each_base_whichever_rules_ran(tmp_path):
    blocks = chain(350_000)
    blocks["plants"] += [{"id": "dry"}, plant("theirs", owner="Vecina S.A.")]
    report = compliance.check(folder_of(tmp_path, blocks), only="cno512.a1")
    entries = json.loads(report.to_json())["firm_energy"]
    assert [tuple(entry.values())[:3] for entry in entries] == [
        ("plant", 240_000, None),
        ("lower", 120_000, None),
        ("dry", None, None),
        ("chain", 360_000, 350_000),
    ]
    assert [bool(entry["missing"]) for entry in entries] == [False, False, True, False]


@pytest.mark.parametrize(
    ("blocks", "month", "above"),
    [
        (single(None), "2005-02", 480_000),
        (single(288_000, OLDER, 95), "2005-08", 432_000),
        (single(264_000, OLDER, 95), "2005-02", 456_000),  # halfway, so the drier year
        (single(288_000, NEWER), "2005-02", 480_000),  # the base replaces it
        (chain(432_000, OLDER, 95), "2005-08", 648_000),
    ],
)
def test_additional_energy_is_of_the_year_nearest_to_the_figure_that_counts(tmp_path, blocks, month, above):
    found = json.loads(run("study", "enficc", folder_of(tmp_path, blocks), "--format=json").stdout)
    resource = found["chains"].get("chain") or found["plants"]["plant"]
    months = {each["month"]: each["kwh_per_day"] for each in resource["additional_energy"]}
    assert (months.pop(month), set(months.values())) == (0, {above})
    assert found["plants"]["plant"]["critical_year"] == 2004


def test_the_study_names_what_had_no_evidence(tmp_path):
    folder = folder_of(tmp_path, single(None))
    found = json.loads(run("study", "enficc", folder, "--format=json").stdout)
    assert {"subject": "plant", "key": "conversion_factor_mw_per_m3s"} in found["without_evidence"]
    page = " ".join(run("study", "enficc", folder).stdout.split())
    assert "No evidence supports “Median conversion factor”: plant." in page
    assert "that the evidence supports" not in page


def test_the_study_of_a_minor_plant_has_no_years(tmp_path):
    folder = folder_of(tmp_path, minor(None))
    found = json.loads(run("study", "enficc", folder, "--format=json").stdout)["plants"]["plant"]
    assert (found["base_kwh_per_day"], found["years"], found["additional_energy"]) == (83_160, [], [])
    assert "83,160" in run("study", "enficc", folder).stdout


def with_evidence(path, blocks):
    """Enough for compute to settle each capacity and arc, on which ENFICC depends."""
    blocks = deepcopy(blocks)
    capacity_mw = sum(each["declared"]["net_capacity_mw"] for each in blocks["plants"])
    for each in blocks["plants"]:
        each["penstock_flows_m3s"] = [100]
    for each in blocks.get("conduits", ()):
        each["design_flow_m3s"] = 5
    (blocks.get("chains") or blocks["plants"])[0].update(metering="m.csv", connection_contract_mw=capacity_mw)
    folder = folder_of(path, blocks)
    (folder / "m.csv").write_text(hours({"2025-06-01 19:00": capacity_mw}))
    return folder


@pytest.mark.parametrize(
    ("blocks", "expected"),
    [
        (single(None), {"plant": 240_000}),
        (single(100), {}),
        (single(288_000, OLDER, 95), {}),
        (single(288_000), {}),  # it may be lawful
        (single(288_000, NEWER), {"plant": 240_000}),
        (single(None, rivers=[]), {}),
        (chain(None), {"chain": 360_000}),
        (minor(None), {"plant": 83_160}),
        (minor(None, 50), {"plant": 83_160}),  # more would await an auditor
        (minor(100_000, 50), {}),
        (minor(None, capacity_mw=20), {}),
        (tunnel(None, in_service_from="2026-01"), {"plant": 240_000}),
    ],
)
def test_compute_keeps_what_may_be_lawful_and_otherwise_gives_the_base(tmp_path, blocks, expected):
    values = compute(compliance.load(with_evidence(tmp_path, blocks)))
    key = "enficc_kwh_per_day"
    assert {id: own[key] for id, own in changes(values).items() if key in own} == expected
    assert [value.subject for value in values if value.key == key and value.status == "unsettled"] == []


def test_the_sample_has_all_that_the_audit_needs():
    report = compliance.check(SAMPLES / "compliant", bind="creg071")
    assert {result.status for result in report.results} == {"pass", "not_applicable"}
    assert all(entry.base_kwh_per_day for entry in report.firm_energy)


def test_compute_then_check_complies_with_a_chain_a_young_plant_and_a_minor_one(tmp_path):
    document = shutil.copytree(SAMPLES / "compliant", tmp_path / "sub") / "submission.yaml"
    text = re.sub(r",\s+(ihf_pct|enficc_kwh_per_day): [\d.]+", "", document.read_text("utf-8"))
    text = text.replace("name: Garza Baja", "in_operation_since: 2025-06-01")
    document.write_text(text.replace("name: La Ceiba", "centrally_dispatched: no"), "utf-8")
    assert run("compute", document.parent, "--out", tmp_path / "new").exit_code == 0
    report = compliance.check(tmp_path / "new", bind="creg071")
    declared = {entry.subject: entry.declared_kwh_per_day for entry in report.firm_energy}
    assert report.verdict == "compliant"
    assert [id for id, kwh in declared.items() if kwh] == ["central_turpial", "la_ceiba", "cadena_garzas"]
    assert declared["la_ceiba"] == 9 * 0.35 * 24_000
    assert result_of(report, "creg071.ihf", "garza_baja").declared == 15


@pytest.mark.parametrize(("until", "caveats"), [("2025-12", 1), ("2030-12", 1), ("2031-01", 0), (None, 0)])
def test_an_arc_that_soon_leaves_service_is_remarked(tmp_path, until, caveats):
    report, result = checked(tmp_path, tunnel(840_000, in_service_until=until))
    assert (result.status, [c.code for c in report.caveats].count("leaving_arc")) == ("pass", caveats)
