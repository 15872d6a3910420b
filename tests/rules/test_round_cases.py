"""Whole submissions and stored rulings, from `round_cases`. All are fictional."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import compliance
from tests.rules.world import wide
from tests.rulings.support import said
from tests.support import result_of, run

FOLDER = Path(__file__).parent / "round_cases"
AUDIT = ("audit", "round", "--out", "out", "--only", "cno512", "--jobs", 1)
PACKS = ["cno512", "creg071", "physics", "history"]


@pytest.fixture
def enter(tmp_path, monkeypatch):
    """Makes a whole copy of a case the working folder, and gives the path of one of its submissions."""

    def entered(name):
        case, _, submission = name.partition("/")
        monkeypatch.chdir(shutil.copytree(FOLDER / case, tmp_path / case))
        for document in Path().rglob("submission.yaml"):
            for table in FOLDER.glob("*.csv"):
                if table.name in document.read_text("utf-8") and not document.with_name(table.name).exists():
                    shutil.copy(table, document.parent)
        return Path(submission)

    return entered


def check(submission, only=PACKS, **settings):
    previous = "old" if Path("old").exists() else None
    return compliance.check(submission, only=only, bind=["creg071"], previous=previous, **settings)


def remarks(report):
    warned = [result.message for result in report.results if result.status == "warning"]
    return " ".join(warned + [caveat.message for caveat in report.caveats])


GAIN = "do not explain a gain of"


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("record_changed_since_last_round/cut", ["from 2004-01 to 2016-04", GAIN]),
        ("record_changed_since_last_round/inflated", ["from 2004-01 to 2024-12", GAIN]),
        # 5 m³/s at 2.4 MW for each, all day.
        ("links_changed_since_last_round/withdrawal_moved", ["lago → salida", f"{GAIN} 288,000"]),
        ("survey_grows_since_last_round/sub", ["holds more water", "115 → 260"]),
        ("factor_against_own_figures/sub", ["2.4 by the units", "2.4 → 4.8", GAIN]),
        ("factor_against_own_figures/no_test", ["2.4 by the units", "2.4 → 4.8", GAIN]),
        ("one_table_twice/river", ["the same table as that of rio_b"]),
        ("minor_series_three_times/sub", ["up to 3 times"]),
        ("minor_series_three_times/area_ratio", ["larger than its principal"]),
        ("small_pond", ["by 0.014 hm³"]),
        ("pond_that_refills", ["2.3 days to empty, and never fills"]),
    ],
)
def test_what_raises_a_figure_is_remarked(enter, name, words):
    found = remarks(check(enter(name)))
    assert [each for each in words if each not in found] == []


@pytest.mark.parametrize("name", ["sub", "no_test"])
def test_a_doubled_factor_is_remarked_without_last_rounds(enter, name):
    report = compliance.check(enter(f"factor_against_own_figures/{name}"), only=["physics"])
    assert "2.4 by the units" in remarks(report)


@pytest.mark.parametrize(
    ("name", "verdict", "rule", "status"),
    [
        ("flood_volume_token/sub", "non_compliant", "a4.flood_volume", "fail"),
        ("restriction_below_flood_level/sub", "compliant", "a4.flood_volume", "pass"),
        ("restriction_below_flood_level/levels_clipped", "incomplete", "a4.flood_volume", "not_evaluated"),
        ("restriction_below_flood_level/no_levels", "incomplete", "a4.flood_volume", "not_evaluated"),
        ("arc_from_factor_to_designer/sub", "compliant", "a7.unchanged", "pass"),
        ("arc_from_factor_to_designer/keeps_50", "non_compliant", "a7.generation_arc", "fail"),
        ("honest_text_as_filler/works", "compliant", "a7.unchanged", "pass"),
        ("honest_text_as_filler/return_source", "compliant", "a11.return_factor", "pass"),
    ],
)
def test_the_verdict(enter, name, verdict, rule, status):
    report = check(enter(name), PACKS[:2])
    assert report.verdict == verdict
    (result,) = [each for each in report.results if each.rule == f"cno512.{rule}"]
    assert result.status == status
    assert any(claim.doubt for claim in report.claims) == (verdict == "incomplete")


@pytest.mark.parametrize("name", ["agent_retyped/control", "restriction_below_flood_level/sub"])
def test_an_honest_plant_gets_no_warning(enter, name):
    assert [result.rule for result in check(enter(name)).results if result.status == "warning"] == []


def test_an_outage_just_short_awaits_an_auditor(enter):
    submission = enter("outage_just_short")
    days = pd.date_range("2020-12-01", "2025-11-30").strftime("%Y-%m-%d")
    rows = (f"{day},,SJLN,{'0,' * 19}{59_900 if day == '2024-06-12' else 44_925},0,0,0,0\n" for day in days)
    Path("metering_san_julian.csv").write_text(wide() + "".join(rows), encoding="utf-8")
    report = check(submission)
    result = result_of(report, "cno512.a1.metered", "San Julián")
    assert (report.verdict, result.status) == ("incomplete", "not_evaluated")
    assert "During an outage the remaining units had to reach 60 MW" in result.message
    assert [result.rule for result in report.results if result.status == "warning"] == []


def test_a_rejection_outlives_a_retyped_name(enter):
    report = check(enter("agent_retyped/sub"), ["cno512"], rulings="rulings.csv")
    assert [claim.decision for claim in report.claims] == ["rejected"]


def test_an_acceptance_lapses_at_a_second_doubt(enter):
    submission = enter("second_doubt/sub")
    assert (
        compliance.check(submission, only=["cno512"], rulings="rulings.csv").claims[0].decision == "accepted"
    )
    report = check(submission, ["cno512"], rulings="rulings.csv")
    (claim,) = report.claims
    assert (claim.decision, "has lapsed" in remarks(report)) == (None, True)
    assert ("has generation" in claim.doubt, "had it in operation" in claim.doubt) == (True, True)


@pytest.mark.parametrize(
    ("name", "rulings", "exit_code", "words"),
    [
        ("one_table_twice", [], 0, ["given more than once: alfa (central), beta (central)"]),
        ("ids_out_of_step", ["--rulings", "rulings.csv"], 2, ["rulings.csv:2", "rulings.csv:3"]),
        ("lost_in_second_workbook", ["--rulings", "out/rulings-2.xlsx"], 0, ["(lago, own_study: Rejected)"]),
    ],
)
def test_an_audit_says_so(enter, name, rulings, exit_code, words):
    enter(name)
    result = run(*AUDIT, *rulings)
    assert (result.exit_code, [each for each in words if each not in said(result)]) == (exit_code, [])
