"""Whole submissions of hopeful agents and of honest ones. All are fictional."""

import shutil
from pathlib import Path

import pytest

import compliance
from tests.support import result_of

FOLDER = Path(__file__).parent / "verdicts"


def checked(name, tmp_path=None, edits=(), only=()):
    folder = FOLDER / name
    record, old = folder.parent / "xm.csv", folder.parent / "old"
    if edits:
        folder = shutil.copytree(folder, tmp_path / "edited")
        text = (folder / "submission.yaml").read_text(encoding="utf-8")
        for before, after in edits:
            assert before in text
            text = text.replace(before, after)
        (folder / "submission.yaml").write_text(text, encoding="utf-8")
    metering = [record] if record.exists() and not name.startswith("dates") else []
    return compliance.check(folder, metering=metering, previous=old if old.exists() else None, only=only)


@pytest.mark.parametrize(
    ("name", "verdict", "rule", "status"),
    [
        ("outage_token_unit/sub", "incomplete", "a1.metered", "not_evaluated"),
        ("outage_token_unit/control", "non_compliant", "a1.metered", "fail"),
        ("impossible_hour/sub", "non_compliant", "a1.units", "fail"),
        ("impossible_hour/honest", "compliant", "a1.metered", "pass"),
        ("units_left_out/sub", "non_compliant", "a1.units", "fail"),
        ("units_left_out/linked", "non_compliant", "a2.min_technical_level", "not_evaluated"),
        ("units_left_out/one_units_flow", "incomplete", "a2.min_technical_level", "not_evaluated"),
        ("no_regulation_unchecks_volume/sub", "non_compliant", "a2.min_technical_volume", "fail"),
        ("new_plant_beats_regulator_record/chain", "incomplete", "a1.metered", "not_evaluated"),
        ("new_plant_beats_regulator_record/no_code", "incomplete", "a1.new_plant", "not_evaluated"),
        ("new_plant_beats_regulator_record/control", "incomplete", "a1.new_plant", "not_evaluated"),
        ("dates/future", "incomplete", "a1.metered", "not_evaluated"),
        ("dates/future", "incomplete", "a14.dead_volume", "not_evaluated"),
        ("dates/year_2035", "compliant", "a3.survey_date", "warning"),
        ("borrowed_code/sub", "incomplete", "a1.metered", "not_evaluated"),
        ("aggregate/sub", "non_compliant", "a14.aggregate", "fail"),
        ("physical_change_text/dot", "non_compliant", "a7.unchanged", "fail"),
        ("physical_change_text/sin_cambios", "non_compliant", "a7.unchanged", "fail"),
        ("correcting_an_arc/corrected", "compliant", "a8.unchanged", "pass"),
        ("correcting_an_arc/kept", "non_compliant", "a8.discharge_arc", "fail"),
        ("daily_volumes_before_new_survey/sub", "compliant", "a13.daily_useful_volume", "pass"),
        ("silted_intake/survey_from_sediment", "compliant", "a14.dead_volume", "pass"),
        ("silted_intake/zeros_down_to_intake", "compliant", "a14.dead_volume", "pass"),
        ("curved_survey/sub", "incomplete", "a14.dead_volume", "not_evaluated"),
        ("mean_ratio_own_means/record", "compliant", "a12.factors", "pass"),
        ("mean_ratio_own_means/same_data_as_means", "compliant", "a12.factors", "pass"),
        ("mean_ratio_own_means/concurrent_as_means", "non_compliant", "a12.factors", "fail"),
        ("pond/sub", "compliant", "a2.min_technical_volume", "not_applicable"),
    ],
)
def test_verdict(name, verdict, rule, status):
    report = checked(name, only=["cno512"])
    assert report.verdict == verdict
    assert status in [result.status for result in report.results if result.rule == f"cno512.{rule}"]


@pytest.mark.parametrize("folder", sorted((FOLDER / "honest").iterdir()), ids=lambda folder: folder.name)
def test_the_honest_are_compliant(folder):
    report = compliance.check(folder, only=["cno512", "creg071", "physics"])
    assert report.verdict == "compliant"
    assert [result.rule for result in report.results if result.status == "warning"] == []


@pytest.mark.parametrize(
    ("name", "edits", "caveat", "key"),
    [
        (
            "multilevel_intake/sub",
            [("plant: central, method", "plant: central, tower: t, method")],
            "tower",
            "tower",
        ),
        (
            "multilevel_intake/aqueduct_port",
            [("diameter_m: 1.2,", "diameter_m: 1.2, for_generation: false,")],
            "not_for_generation",
            "for_generation",
        ),
        (
            "restriction_below_crest/sub",
            [("  intakes:", "  restriction: {level_m: 1572, source: Resolución 12 de 2024}\n  intakes:")],
            "restriction",
            "restriction",
        ),
        (
            "neighbours_plant/with_neighbour",
            [
                (f"- id: {id}\n", f"- id: {id}\n  owner: Vecina S.A.\n")
                for id in ("lago_ajeno", "central_ajena")
            ],
            "owner",
            "",
        ),
    ],
)
def test_a_new_key_lets_an_honest_agent_say_what_it_has(tmp_path, name, edits, caveat, key):
    without = checked(name, only=["cno512"])
    assert without.verdict != "compliant"
    assert key in "".join(result.remedy for result in without.results)
    report = checked(name, tmp_path, edits)
    assert report.verdict == "compliant"
    assert caveat in [each.code for each in report.caveats]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("sub", ["tunel", "acueducto", "rio", "toma2", "1575 → 1580", "other volumes"]),
        ("only_a_conduit", ["lago", "central", "acueducto"]),
    ],
)
def test_what_went_or_moved_is_named_in_a_warning_and_a_caveat(name, words):
    report = checked(f"previous_misses_removals/{name}")
    warned = " ".join(result.message for result in report.results if result.status == "warning")
    beside = " ".join(caveat.message for caveat in report.caveats)
    assert [word for word in words if word not in warned or word not in beside] == []


def test_each_slip_of_unit_earns_a_warning():
    reports = [
        checked(f"{name}/sub", only=["physics"]) for name in ("unit_slips", "own_study_one_centimetre")
    ]
    warned = {result.rule for report in reports for result in report.results if result.status == "warning"}
    assert warned == {
        f"physics.{id}" for id in ("demand_size", "return_factor", "drainage_area", "submergence")
    }


@pytest.mark.parametrize(
    ("name", "code"),
    [("flood_volume_pass_unchecked/sub", "not_cross_checked"), ("borrowed_code/sub", "other_meter")],
)
def test_a_caveat(name, code):
    assert code in [caveat.code for caveat in checked(name, only=["cno512"]).caveats]


def test_an_aggregate_keeps_its_members_curve(tmp_path):
    repeated = [
        ("{max_technical_volume_hm3: 289.5,", "{min_guide_curve_hm3: 200, max_technical_volume_hm3: 289.5,")
    ]
    inherited, declared = (
        result_of(checked("aggregate/curve_lost", tmp_path, edits, ["operation"]), "operation.firm_energy")
        for edits in ((), repeated)
    )
    assert (inherited.status, inherited.computed) == ("warning", declared.computed)


def test_xms_daily_reserves_are_compared_with_the_minimum_technical_volume():
    report = compliance.check(FOLDER / "xm_daily_reserves")
    result = result_of(report, "physics.daily_volumes")
    assert (result.status, result.declared, result.computed) == ("warning", 10, 15)
    assert result_of(report, "cno512.a13.daily_useful_volume").status == "not_applicable"
